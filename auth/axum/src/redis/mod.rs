//! Redis, which sessions, the guess limits and the access key share.

#[cfg(feature = "redis")]
mod connection;
#[cfg(feature = "redis")]
mod url;

#[cfg(feature = "redis")]
pub use self::connection::Redis;

/// Without the feature there can be none, so an `Option<Redis>` is always `None`.
#[cfg(not(feature = "redis"))]
#[derive(Clone)]
pub enum Redis {}

#[cfg(not(feature = "redis"))]
impl Redis {
    pub async fn get(&self, _: &str) -> crate::error::Result<Option<String>> {
        match *self {}
    }

    pub async fn set(&self, _: &str, _: &str) -> crate::error::Result<()> {
        match *self {}
    }

    pub async fn rehearse(&self) -> crate::error::Result<()> {
        match *self {}
    }
}
