//! Typed text, which need not follow the grammar.

use picket_api::timeline::MONTHS;
use picket_query::{Day, begins_with_keyword};

/// Each costs a few searches.
pub const MAX_WORDS: usize = 8;
/// What is typed is compared with every tag, so a longer text gets no help.
pub const MAX_BYTES: usize = 500;

/// Split at spaces and commas, but not within quotes or around `|`. The last quote may still be open.
pub fn words(text: &str) -> Vec<String> {
    let (mut words, mut is_quoted, mut is_ended) = (Vec::<String>::new(), false, true);
    for letter in text.replace(['“', '”', '„'], "\"").chars() {
        is_quoted ^= letter == '"';
        match words.last_mut() {
            _ if !is_quoted && (letter.is_whitespace() || letter == ',') => is_ended = true,
            Some(word) if !is_ended || letter == '|' || word.ends_with('|') => {
                word.push(letter);
                is_ended = false;
            }
            _ => {
                words.push(letter.into());
                is_ended = false;
            }
        }
    }
    words
}

/// Whoever typed it knows the grammar, and means just that.
pub fn is_exact(word: &str) -> bool {
    word.starts_with('-') || word.contains(['|', '*', '"']) || begins_with_keyword(word)
}

pub fn as_text_term(words: &str) -> String {
    if words.contains([' ', '|', '*']) { format!("text:\"{words}\"") } else { format!("text:{words}") }
}

/// For `2019`, `2019-07`, `2019-07-04`, `July 2019` or `2019 jul`: what would follow `taken:`.
pub fn as_date(words: &[String]) -> Option<String> {
    let month = |word: &str| {
        let word = word.to_ascii_lowercase();
        MONTHS.iter().position(|name| word.len() >= 3 && name.to_ascii_lowercase().starts_with(&word))
    };
    let date = match words {
        [date] => date.replace('/', "-"),
        [one, other] => {
            let (month, year) =
                month(one).map(|month| (month, other)).or(month(other).map(|month| (month, one)))?;
            format!("{year}-{:02}", month + 1)
        }
        _ => return None,
    };
    Day::parse_range(&date).map(|_| date)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_keep_their_quotes_and_choices() {
        assert_eq!(words(" a,b  -“c d” e | f \"g h"), ["a", "b", "-\"c d\"", "e|f", "\"g h"]);
    }

    #[test]
    fn dates_are_read_as_people_write_them() {
        let dates = ["2019", "2019/07", "July 2019", "2019 sept", "ma 2019", "19", "may june", "2019-13"];
        let read = dates.map(|text| as_date(&words(text)).unwrap_or_default());
        assert_eq!(read, ["2019", "2019-07", "2019-07", "2019-09", "", "", "", ""]);
    }
}
