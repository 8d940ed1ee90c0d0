//! Tags, in the one spelling in which they are stored and compared.

use std::{borrow::Borrow, collections::BTreeSet};

use crate::{
    error::{Error, Result},
    normalize::fold,
};

const MAX_CHARACTERS: usize = 64;
pub const MAX_TAGS_PER_IMAGE: usize = 200;
/// The tag that hides an image from visitors.
pub const PRIVATE: &str = "private";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tag(String);

impl Tag {
    pub fn parse(text: &str) -> Result<Self> {
        Self::check(text).map_err(|rule| {
            let start: String = text.trim().chars().take(MAX_CHARACTERS + 1).collect();
            Error::InvalidTag(format!("{start:?} cannot be a tag: {rule}"))
        })
    }

    /// The tag, or the rule that `text` breaks.
    pub fn check(text: &str) -> Result<Self, &'static str> {
        let name = fold(text);
        if !(1..=MAX_CHARACTERS).contains(&name.chars().count()) {
            Err("a tag has 1 to 64 characters")
        } else if name.contains([',', '"']) {
            Err("a tag holds no comma or double quote")
        } else if name.contains(char::is_control) {
            Err("a tag holds no control character")
        } else {
            Ok(Self(name))
        }
    }

    pub fn parse_all(texts: impl IntoIterator<Item: AsRef<str>>) -> Result<BTreeSet<Self>> {
        let tags =
            texts.into_iter().map(|text| Self::parse(text.as_ref())).collect::<Result<BTreeSet<_>>>()?;
        if tags.len() > MAX_TAGS_PER_IMAGE { Err(too_many_tags()) } else { Ok(tags) }
    }

    /// Reads `a, b,,c`, passing over the blanks.
    pub fn parse_list(list: &str) -> Result<BTreeSet<Self>> {
        Self::parse_all(list.split(',').filter(|text| !text.trim().is_empty()))
    }

    pub fn private() -> Self {
        Self(PRIVATE.to_owned())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Tag {
    fn borrow(&self) -> &str {
        &self.0
    }
}

pub fn too_many_tags() -> Error {
    Error::InvalidTag(format!("An image can have at most {MAX_TAGS_PER_IMAGE} tags"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_word_are_one_tag() {
        let tags =
            Tag::parse_list("Ökonomie, ökonomie ,O\u{308}KONOMIE,, Golden \t\u{a0}Retriever,").unwrap();
        assert_eq!(tags.iter().map(Tag::as_str).collect::<Vec<_>>(), ["golden retriever", "ökonomie"]);
    }

    #[test]
    fn length_is_counted_in_characters() {
        assert!(Tag::parse(&"写".repeat(64)).is_ok());
        assert_eq!(Tag::check(&"写".repeat(65)), Err("a tag has 1 to 64 characters"));
    }

    #[test]
    fn refuses_what_could_not_be_typed_in_a_list_or_a_search() {
        for text in ["", " \n", "a,b", "a\"b", "a\0b", "\u{1b}[31m"] {
            assert!(matches!(Tag::parse(text), Err(Error::InvalidTag(_))), "{text:?}");
        }
    }
}
