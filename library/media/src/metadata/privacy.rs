//! Finds the word `private` in a list that was not split as its writer meant, or in data that cannot be
//! parsed. Missing the word would publish a picture, so these checks err towards finding it.

use picket_query::{PRIVATE, fold_accents};

/// Whether `private` is an entry of a list with any common separator.
pub fn is_listed_in(text: &str) -> bool {
    fold_accents(&text.replace(['\n', '\r', '\t'], ","))
        .split([',', '、', ';', '|'])
        .any(|entry| entry.trim() == PRIVATE)
}

/// Whether `private` is a word of its own. `semi-private` and `private_jet` do not count.
pub fn is_a_word_in(text: &str) -> bool {
    let is_separator = |letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '-');
    fold_accents(text).split(is_separator).any(|word| word == PRIVATE)
}

/// Whether `private` occurs in UTF-16 or in any ASCII-compatible encoding. The byte before it is ignored,
/// since in a binary format that may be its length.
pub fn may_be_in_bytes(bytes: &[u8]) -> bool {
    [1, 2].into_iter().any(|step| {
        let (word, length) = (PRIVATE.as_bytes(), PRIVATE.len() * step);
        memchr::memchr2_iter(b'p', b'P', bytes).any(|start| {
            let letters = bytes[start..].iter().step_by(step).take(word.len()).map(u8::to_ascii_lowercase);
            letters.eq(word.iter().copied())
                && !bytes.get(start + length).is_some_and(u8::is_ascii_alphabetic)
        })
    })
}
