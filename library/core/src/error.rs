//! Every way in which the library can fail. `http::error` turns these into replies.

use std::{io, time::Duration};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The strings are words for the caller. Of `Unavailable` they see the outermost context only,
/// and of `Internal` nothing; the causes go to the log.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Forbidden(String),
    #[error("{0}")]
    NotFound(String),
    #[error("This route does not take that method")]
    MethodNotAllowed,
    #[error("Nothing more of the request arrived for {} seconds", after.as_secs())]
    Stalled { after: Duration },
    #[error("{0}")]
    Conflict(String),
    #[error("The file is not the version that If-Match names")]
    PreconditionFailed,
    #[error("{0}")]
    TooLarge(String),
    #[error("{0}")]
    UnsupportedType(String),
    #[error("The range lies outside the file, which has {length} bytes")]
    RangeNotSatisfiable { length: u64 },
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
