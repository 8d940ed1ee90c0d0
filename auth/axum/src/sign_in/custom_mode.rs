//! The trait for a sign-in mode of the app's own.

use async_trait::async_trait;
use axum::http::HeaderMap;
use picket_auth_types::auth::Secret;

use crate::error::AuthError;

/// A custom sign-in mode, such as LDAP. Add one with [`Settings::mode`](crate::Settings::mode).
///
/// A mode only identifies the user. The crate calls it in the course of its own sign-in, so a password cannot skip the
/// rate limits, the second factor, the logs or the session. An error means an outage: it signs nobody out, and does not
/// count against the rate limits. So a wrong password must be `Ok(None)`.
///
/// Implement `check_password` and `find` for a login form, or `credential` and `check_credential` for a token that
/// comes with every request.
///
/// ```
/// use picket_auth::{Error, Member, Secret, SignInMode, async_trait};
/// # struct Entry { id: String, name: String }
/// # async fn id_if_right(_: &str, _: &Secret) -> std::io::Result<Option<String>> { Ok(None) }
/// # async fn look_up(_: &str) -> std::io::Result<Option<Entry>> { Ok(None) }
///
/// struct Directory;
///
/// #[async_trait]
/// impl SignInMode for Directory {
///     async fn check_password(&self, name: &str, password: &Secret) -> Result<Option<Member>, Error> {
///         match id_if_right(name, password).await.map_err(outage)? {
///             Some(id) => self.find(&id).await,
///             None => Ok(None),
///         }
///     }
///
///     async fn find(&self, id: &str) -> Result<Option<Member>, Error> {
///         let entry = look_up(id).await.map_err(outage)?;
///         Ok(entry.map(|entry| Member::new(entry.id, entry.name).with_role("reader")))
///     }
/// }
///
/// fn outage(cause: std::io::Error) -> Error {
///     Error::unavailable("The directory", cause)
/// }
/// ```
#[async_trait]
pub trait SignInMode: Send + Sync + 'static {
    /// Returns the member who has this name and password, which were sent to `POST auth/login`. Return `None` if they
    /// are wrong. The password is never empty.
    async fn check_password(&self, _name: &str, _password: &Secret) -> Result<Option<Member>, AuthError> {
        Ok(None)
    }

    /// Returns the member with this id, as they are now. It is called at each request of a session, and `None` ends the
    /// session.
    async fn find(&self, _id: &str) -> Result<Option<Member>, AuthError> {
        Ok(None)
    }

    /// Returns this mode's credential, if the request has one. Without one, the caller may still have a session or be a
    /// visitor.
    fn credential(&self, _headers: &HeaderMap) -> Option<Secret> {
        None
    }

    /// Returns the member whose credential this is. `None` gives a 401, and counts against the rate limits.
    ///
    /// No second factor is asked for here. So accept only a dedicated secret, and never a password or a bare name,
    /// which any caller could send.
    async fn check_credential(&self, _credential: &Secret) -> Result<Option<Member>, AuthError> {
        Ok(None)
    }
}

/// A user of a custom [`SignInMode`].
#[derive(Clone, Debug)]
pub struct Member {
    pub(crate) id: String,
    pub(crate) username: String,
    pub(crate) roles: Vec<String>,
}

impl Member {
    /// Creates a member with no roles. `id` must be permanent and have one spelling, since their second factor is
    /// stored under it. So do not use the name as it was typed. Handlers see it after the mode's name, as in `ldap:42`.
    pub fn new(id: impl Into<String>, username: impl Into<String>) -> Self {
        Self { id: id.into(), username: username.into(), roles: Vec::new() }
    }

    /// Adds one of the app's built-in roles. Any other name grants nothing.
    pub fn with_role(mut self, name: impl Into<String>) -> Self {
        self.roles.push(name.into());
        self
    }
}
