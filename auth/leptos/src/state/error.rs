//! The error of a failed sign-in or an ended session, with its messages.

use std::fmt;

use picket_auth_types::auth::Method;
use picket_base_ui::format;

/// The reason why a sign-in failed or a session ended. It displays as a message for the user.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AuthError {
    /// The name, password, key or token is wrong.
    WrongCredentials(Method),
    /// The server did not accept the passkey.
    UnknownPasskey,
    /// The password was right, but a one-time code must be sent with it.
    CodeRequired,
    /// The rate limit on failed sign-ins has been reached.
    RateLimited {
        /// How long to wait before trying again, if the server said.
        seconds: Option<u32>,
    },
    /// The session expired, or was ended elsewhere.
    SessionExpired,
    /// The password was right, but the browser did not keep the session cookie.
    CookieRefused,
    /// The operator changed the sign-in mode while the form was open.
    MethodChanged,
    /// A reverse proxy refused the call, which never reached the server.
    ProxyRefused,
    /// The server cannot be reached, or had an internal error.
    Outage,
    /// The server refused for another reason. This holds its message.
    Other(String),
}

impl fmt::Display for AuthError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::WrongCredentials(Method::Token) => "Invalid API token",
            Self::WrongCredentials(Method::AccessKey) => "Invalid access key",
            Self::WrongCredentials(_) => "Invalid username or password",
            Self::UnknownPasskey => "That passkey was not accepted. It may have been removed.",
            Self::CodeRequired => "Enter the code from your authenticator app, or a recovery code.",
            Self::RateLimited { seconds: Some(seconds) } => {
                let wait = format::count(u64::from(*seconds), "second");
                return write!(formatter, "Too many attempts. Try again in {wait}.");
            }
            Self::RateLimited { seconds: None } => "Too many attempts. Try again in a minute.",
            Self::SessionExpired => "Session expired. Please log in again.",
            Self::CookieRefused => {
                "Your browser did not keep the sign-in cookie. Allow cookies for this site, \
                 and use its https address if it has one."
            }
            Self::MethodChanged => "The way to sign in has changed. Please try again.",
            Self::ProxyRefused => {
                "A proxy in front of this site wants its own sign-in first. Reload the page to give it."
            }
            Self::Outage => "The server is not available right now. Try again in a moment.",
            Self::Other(detail) => detail,
        })
    }
}
