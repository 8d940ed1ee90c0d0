//! Unguessable values, from the operating system.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};

pub fn bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the operating system provides random bytes");
    bytes
}

/// Sixteen URL-safe characters that tell nothing of order or count.
pub fn id() -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes::<12>())
}
