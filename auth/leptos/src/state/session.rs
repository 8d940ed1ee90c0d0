//! The signed-in user and their session, taken from the server's reply to `whoami`.

use picket_auth_types::auth::{Method, User, WhoAmI};

#[derive(Clone, Debug, PartialEq)]
pub struct Session {
    pub identity: Identity,
    /// When the session expires, by this device's clock even if that is wrong. It is `None` if it never does.
    pub ends_at: Option<i64>,
}

/// The signed-in user, with their permissions. It leaves out the expiry time, so a renewed session does not redraw
/// the views that depend on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Identity {
    /// The user's id, name and roles.
    pub user: User,
    /// The method with which the user signed in.
    pub method: Method,
    /// The names of the permissions that the user holds in at least one scope.
    pub permissions: Vec<String>,
    /// Whether the access key is still the publicly known default.
    pub used_default_password: bool,
    /// Whether one of the user's roles is withheld until they sign in with a second factor.
    pub needs_second_factor: bool,
    /// Whether the user chose "Keep me signed in".
    pub remembered: bool,
}

impl Identity {
    pub(crate) fn has(&self, permission: &str) -> bool {
        self.permissions.iter().any(|held| held == permission)
    }
}

impl Session {
    /// Returns whether the token is renewed when it expires.
    pub fn is_renewable(&self) -> bool {
        self.identity.remembered && self.identity.method == Method::Owner
    }

    pub fn new(reply: WhoAmI, device_time: i64) -> Self {
        Self {
            identity: Identity {
                user: reply.user,
                method: reply.method,
                permissions: reply.permissions,
                used_default_password: reply.used_default_password,
                needs_second_factor: reply.needs_second_factor,
                remembered: reply.remembered,
            },
            // Only a difference of server times is used, so the two clocks need not agree.
            ends_at: reply.expires_at.map(|expires_at| device_time + (expires_at - reply.server_time)),
        }
    }
}
