//! What the app keeps of the server's answer to `whoami`.

use picket_auth_types::auth::{Method, User, WhoAmI};

#[derive(Clone, Debug, PartialEq)]
pub struct Session {
    pub identity: Identity,
    /// By this device's clock, however wrong that is. `None` for what never expires.
    pub ends_at: Option<i64>,
}

/// Someone who is signed in. It stays equal while nothing about them changes, so views can depend on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Identity {
    /// Who they are.
    pub user: User,
    /// How they signed in.
    pub method: Method,
    /// What they may do, in at least some scope.
    pub permissions: Vec<String>,
    /// The access key is still the one that everybody knows.
    pub used_default_password: bool,
    /// A role of theirs is withheld until they show a second factor.
    pub needs_second_factor: bool,
    /// They asked to be kept signed in.
    pub remembered: bool,
}

impl Identity {
    pub(crate) fn has(&self, permission: &str) -> bool {
        self.permissions.iter().any(|held| held == permission)
    }
}

impl Session {
    /// Whether its token is replaced when it runs out.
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
