//! An image's public id. It is random, so it tells nothing about other images.

use std::fmt;

use picket_base::{db::Value, random};
use picket_query::IdBytes;

use crate::error::Error;

const LENGTH: usize = 2 * size_of::<IdBytes>();

/// Lower-case hex, and so safe in a URL, and in a file's name on any disk.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ImageId(String);

impl ImageId {
    pub fn random() -> Self {
        Self::from_bytes(random::bytes())
    }

    pub fn from_bytes(bytes: IdBytes) -> Self {
        Self(hex::encode(bytes))
    }

    pub fn to_bytes(&self) -> IdBytes {
        let mut bytes = IdBytes::default();
        // It has the right digits, and the right number of them.
        let _ = hex::decode_to_slice(&self.0, &mut bytes);
        bytes
    }

    pub fn parse(text: &str) -> Result<Self, Error> {
        if is_hex(text, LENGTH) { Ok(Self(text.to_owned())) } else { Err(no_such_image()) }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for ImageId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl From<&ImageId> for Value {
    fn from(id: &ImageId) -> Self {
        id.as_str().into()
    }
}

/// Whether `text` is exactly `length` lower-case hex digits.
pub fn is_hex(text: &str, length: usize) -> bool {
    text.len() == length && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

/// The one answer for an image that is hidden, gone, or never was.
pub fn no_such_image() -> Error {
    Error::NotFound("There is no such image".into())
}
