//! Every way in which the library can fail.

use std::io;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Each string is a message for the caller. Of `Unavailable` they see the outermost context only,
/// and of `Internal` nothing; the causes go to the log.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Forbidden(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    Conflict(String),
    #[error("{0}")]
    TooLarge(String),
    #[error("{0}")]
    UnsupportedType(String),
    #[error("{0}")]
    InvalidRequest(String),
    #[error("{0}")]
    InvalidImage(String),
    #[error("{0}")]
    InvalidTag(String),
    #[error("{0}")]
    InvalidQuery(String),
    #[error("{0:#}")]
    Unavailable(anyhow::Error),
    #[error("{0:#}")]
    Internal(anyhow::Error),
}

impl Error {
    pub fn internal(cause: impl Into<anyhow::Error>) -> Self {
        Self::Internal(cause.into())
    }

    pub fn unavailable(service: &'static str, cause: impl Into<anyhow::Error>) -> Self {
        Self::Unavailable(cause.into().context(format!("{service} is unavailable")))
    }
}

impl From<picket_query::Error> for Error {
    fn from(cause: picket_query::Error) -> Self {
        match cause {
            picket_query::Error::InvalidTag(message) => Self::InvalidTag(message),
            picket_query::Error::InvalidQuery(message) => Self::InvalidQuery(message),
        }
    }
}

impl From<picket_media::Error> for Error {
    fn from(cause: picket_media::Error) -> Self {
        match cause {
            picket_media::Error::InvalidImage(message) => Self::InvalidImage(message),
            picket_media::Error::TooLarge(message) => Self::TooLarge(message),
            picket_media::Error::UnsupportedType(message) => Self::UnsupportedType(message),
            picket_media::Error::InvalidRequest(message) => Self::InvalidRequest(message),
            picket_media::Error::Io(cause) => cause.into(),
            picket_media::Error::Internal(cause) => Self::Internal(cause),
        }
    }
}

impl From<sqlx::Error> for Error {
    fn from(cause: sqlx::Error) -> Self {
        if picket_base::db::is_outage(&cause) {
            let words = picket_base::db::describe_outage(&cause);
            Self::Unavailable(anyhow::Error::new(cause).context(words))
        } else {
            Self::internal(cause)
        }
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(cause: tokio::task::JoinError) -> Self {
        Self::internal(cause)
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        use io::ErrorKind::{QuotaExceeded, ReadOnlyFilesystem, StorageFull};
        match cause.kind() {
            StorageFull | QuotaExceeded => {
                Self::Unavailable(anyhow::Error::new(cause).context("The disk is full"))
            }
            ReadOnlyFilesystem => Self::unavailable("The disk", cause),
            _ => Self::internal(cause),
        }
    }
}
