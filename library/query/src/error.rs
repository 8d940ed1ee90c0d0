//! Why a tag or a search cannot be read.

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Each variant holds a message for the person who typed the text.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    InvalidTag(String),
    #[error("{0}")]
    InvalidQuery(String),
}
