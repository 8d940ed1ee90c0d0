//! Finds and completes the tag that is being typed, in a search or in a comma-separated list. The server does the
//! real parsing.

use picket_api::suggestions::as_term;

#[derive(Clone, Copy)]
pub enum Syntax {
    /// `cat -"golden retriever"`
    Search,
    /// `cat, golden retriever`
    List,
}

impl Syntax {
    /// Returns the partly typed tag at the end of `text`.
    pub fn unfinished(self, text: &str) -> &str {
        text[self.start_of_last(text)..].trim_start().trim_matches('"')
    }

    /// `text`, with `tag` in place of the unfinished one.
    pub fn complete(self, text: &str, tag: &str) -> String {
        let head = &text[..self.start_of_last(text)];
        match self {
            Self::Search => format!("{head}{} ", as_term(tag)),
            Self::List => format!("{head}{}{tag}, ", if head.is_empty() { "" } else { " " }),
        }
    }

    fn start_of_last(self, text: &str) -> usize {
        let (mut start, mut is_quoted) = (0, false);
        for (index, character) in text.char_indices() {
            let ends_a_term = match (self, character) {
                (Self::List, _) => character == ',',
                (Self::Search, '"') => {
                    is_quoted = !is_quoted;
                    false
                }
                (Self::Search, '-') => index == start,
                (Self::Search, _) => !is_quoted && (character.is_whitespace() || character == '|'),
            };
            if ends_a_term {
                start = index + character.len_utf8();
            }
        }
        start
    }
}

pub fn split_tags(list: &str) -> Vec<String> {
    list.split([',', '，']).map(str::trim).filter(|tag| !tag.is_empty()).map(str::to_owned).collect()
}

/// Appends to the `first` list the tags that only the `second` has.
pub fn join_tags(first: &str, second: &str) -> String {
    let known = split_tags(first);
    let new = split_tags(second).into_iter().filter(|tag| !known.contains(tag));
    new.fold(first.to_owned(), |list, tag| if list.is_empty() { tag } else { format!("{list}, {tag}") })
}

#[cfg(test)]
mod tests {
    use super::{Syntax::*, *};

    #[test]
    fn completes_the_last_tag_and_keeps_the_rest() {
        for (syntax, text, unfinished, tag, completed) in [
            (Search, "ca", "ca", "cat", "cat "),
            (Search, "cat -go", "go", "golden retriever", "cat -\"golden retriever\" "),
            (Search, "cat|\"golden r", "golden r", "golden retriever", "cat|\"golden retriever\" "),
            (Search, "写真\u{3000}t-sh", "t-sh", "t-shirt", "写真\u{3000}t-shirt "),
            (Search, "cat ", "", "dog", "cat dog "),
            (List, "golden r", "golden r", "golden retriever", "golden retriever, "),
            (List, "cat,  -d", "-d", "-dog", "cat, -dog, "),
        ] {
            assert_eq!(syntax.unfinished(text), unfinished);
            assert_eq!(syntax.complete(text, tag), completed);
        }
    }

    #[test]
    fn a_list_may_have_stray_commas() {
        assert_eq!(split_tags(" cat,, golden retriever , "), ["cat", "golden retriever"]);
    }
}
