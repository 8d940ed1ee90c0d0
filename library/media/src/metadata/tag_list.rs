//! A sidecar that lists tags as text.

use std::collections::BTreeSet;

use super::{Description, privacy};
use crate::library::tag::{PRIVATE, Tag};

/// Far more than the tags of one picture can come to.
const MAX_BYTES: usize = 1 << 20;
/// Spreadsheets put tabs between cells, and Chinese and Japanese have commas of their own.
const SEPARATORS: [char; 5] = [',', '\t', '，', '、', '､'];

/// `a.jpg.txt` `is_surely_a_list`. `a.txt` may be notes, and is passed over if it is.
pub fn read(bytes: &[u8], is_surely_a_list: bool, description: &mut Description) -> Result<(), String> {
    if bytes.len() > MAX_BYTES {
        return Err("it is not a text file of at most 1 MiB".into());
    }
    let text = picket_base::text::decode(bytes).map_err(|cause| cause.to_string())?;
    let (mut tags, may_be_private) = match parse(&text) {
        Ok(tags) => (tags, text.lines().any(may_hide_private)),
        Err(cause) if is_surely_a_list => return Err(cause),
        Err(cause) => {
            description.warnings.push(format!("The text file beside it is not taken for tags: {cause}"));
            (BTreeSet::new(), privacy::is_a_word_in(&text))
        }
    };
    if may_be_private && tags.insert(Tag::private()) {
        description
            .warnings
            .push("Its sidecar has the word private, so it is private. Put commas between tags".into());
    }
    description.tags.append(&mut tags);
    Ok(())
}

fn parse(text: &str) -> Result<BTreeSet<Tag>, String> {
    let mut tags = BTreeSet::new();
    for (line, number) in text.lines().zip(1..) {
        // Windows lists tags as `cat; private`, but `steins;gate` is one tag.
        let parts_two_words =
            |cell: &str| cell.split([';', '；']).filter(|part| !part.trim().is_empty()).count() > 1;
        if outside_quotes(line).split(SEPARATORS).any(parts_two_words) {
            return Err(
                "its tags seem to have ; between them. Use commas, or put quotes around a tag that holds one"
                    .into(),
            );
        }
        // Boorus put spaces between tags, and underscores within them.
        let is_by_spaces = line.contains('_') && !line.contains(SEPARATORS) && !line.contains('"');
        let to_commas = |(index, part): (usize, &str)| match index % 2 {
            0 if is_by_spaces => part.replace(char::is_whitespace, ","),
            0 => part.replace(SEPARATORS, ","),
            _ => part.to_owned(),
        };
        let list: String = line.split('"').enumerate().map(to_commas).collect();
        tags.extend(Tag::parse_list(&list).map_err(|cause| format!("line {number}: {cause}"))?);
    }
    Ok(tags)
}

/// With no comma on it, `beach private` could be one tag or two.
pub fn may_hide_private(line: &str) -> bool {
    let bare = outside_quotes(line);
    let is_marked =
        |cell: &str| cell.trim().trim_matches(['#', '\'', '.', '[', ']']).eq_ignore_ascii_case(PRIVATE);
    privacy::is_listed_in(&bare)
        || bare.split(SEPARATORS).any(is_marked)
        || (!bare.contains(SEPARATORS) && privacy::is_a_word_in(&bare))
}

/// What is in quotes counts as one word.
fn outside_quotes(line: &str) -> String {
    Vec::from_iter(line.split('"').step_by(2)).join("word")
}
