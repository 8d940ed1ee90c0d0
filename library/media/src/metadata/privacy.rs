//! Finding the word `private` where a list was not split as its writer meant, or cannot be read at all.

use crate::library::{tag::PRIVATE, words::plain};

/// As one of a list whose separators are not commas.
pub fn is_listed_in(text: &str) -> bool {
    plain(&text.replace(['\n', '\r', '\t'], ","))
        .split([',', '、', ';', '|'])
        .any(|entry| entry.trim() == PRIVATE)
}

/// As a word of its own. `semi-private` and `private_jet` are others.
pub fn is_a_word_in(text: &str) -> bool {
    let parts_words = |letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '-');
    plain(text).split(parts_words).any(|word| word == PRIVATE)
}

/// In any encoding that writes those letters as ASCII does, or as UTF-16 does. What comes before it
/// is not looked at, since in a binary format that may be its length.
pub fn may_be_in(bytes: &[u8]) -> bool {
    [1, 2].into_iter().any(|step| {
        let (word, length) = (PRIVATE.as_bytes(), PRIVATE.len() * step);
        memchr::memchr2_iter(b'p', b'P', bytes).any(|start| {
            let letters = bytes[start..].iter().step_by(step).take(word.len()).map(u8::to_ascii_lowercase);
            letters.eq(word.iter().copied())
                && !bytes.get(start + length).is_some_and(u8::is_ascii_alphabetic)
        })
    })
}
