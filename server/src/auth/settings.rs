//! What `auth` needs to be told. Each mode carries its own settings, so none can start without them.

use ipnet::IpNet;
use picket_api::auth::Secret;

use super::PasswordHash;
use crate::site::Site;

pub const DEFAULT_ACCESS_KEY: &str = "change-me";

pub struct AuthSettings {
    pub mode: Mode,
    /// Works beside any mode.
    pub api_token: Option<Secret>,
    pub public_read: bool,
    pub attempts_per_minute: u32,
    pub min_password_length: usize,
    pub trusted_proxies: Vec<IpNet>,
    pub site: Site,
    /// Holds the sessions in place of the database.
    pub redis: Option<redis::Client>,
    /// Others can reach the server, and the host has not waived the checks that follow from that.
    pub must_be_secure: bool,
}

pub enum Mode {
    Owner(OwnerSettings),
    /// The API token, and nothing else.
    Token,
    Basic(Secret),
    AccessKey {
        bootstrap: Secret,
        session_seconds: u32,
    },
    Disabled,
}

pub struct OwnerSettings {
    pub jwt_secret: Secret,
    pub token_seconds: u32,
    pub username: String,
    pub password: OwnerPassword,
}

#[derive(Clone)]
pub enum OwnerPassword {
    Plain(Secret),
    Hashed(PasswordHash),
}
