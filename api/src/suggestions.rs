//! Search suggestions, for words that may not follow the search grammar.

wire_types! {
    /// A search that finds something, for words that may not be one.
    pub struct Suggestion {
        pub q: String,
        /// What it adds to the words before the last: a tag, a date or some text.
        pub label: String,
        pub kind: SuggestionKind,
        pub count: u64,
    }

    #[derive(Copy, Eq)]
    pub enum SuggestionKind {
        Tag,
        Date,
        Text,
    }

    #[derive(Default)]
    pub struct Nearest {
        /// Null if nothing like it finds anything.
        pub q: Option<String>,
        pub count: u64,
        /// True if it asks for each of the words, as they were spelled.
        pub faithful: bool,
    }
}

/// A search for exactly this tag.
pub fn as_term(tag: &str) -> String {
    if tag.starts_with(['-', '“', '”', '„']) || tag.contains([' ', '|', '*', ':']) {
        format!("\"{tag}\"")
    } else {
        tag.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_what_a_search_would_read_as_an_operator() {
        let terms = ["c++", "1/2", "-1", "a|b", "a*", "is:untagged"].map(as_term);
        assert_eq!(terms, ["c++", "1/2", "\"-1\"", "\"a|b\"", "\"a*\"", "\"is:untagged\""]);
    }
}
