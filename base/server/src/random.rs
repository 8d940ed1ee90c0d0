//! Unguessable values, from the operating system.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};

pub fn bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the operating system provides random bytes");
    bytes
}

/// 32 bytes, as 64 hex digits.
pub fn token() -> String {
    bytes::<32>().map(|byte| format!("{byte:02x}")).concat()
}

/// Sixteen URL-safe characters that tell nothing of order or count.
pub fn id() -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes::<12>())
}

/// Groups of five characters, 25 bits each, that are easy to copy by hand: no letter looks like a digit.
pub fn typeable(groups: usize) -> String {
    const ALPHABET: &[u8; 32] = b"23456789abcdefghijkmnpqrstuvwxyz";
    let group = |_| String::from_iter(bytes::<5>().map(|byte| char::from(ALPHABET[usize::from(byte % 32)])));
    (0..groups).map(group).collect::<Vec<_>>().join("-")
}
