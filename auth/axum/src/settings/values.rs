//! The parsed settings. Each mode carries its own, so none can start without them.

use ipnet::IpNet;
use picket_auth_types::auth::Secret;

use crate::{
    audit::Retention,
    credentials::password::{PasswordHash, PasswordRules},
    db::Redis,
    site::Site,
    users::EnabledMethods,
};

pub const DEFAULT_ACCESS_KEY: &str = "change-me";

#[derive(Clone)]
pub struct Parsed {
    pub database_url: Option<Secret>,
    pub mode: Mode,
    /// Works beside any mode.
    pub api_token: Option<Secret>,
    pub public_read: bool,
    pub attempts_per_minute: u32,
    pub password_rules: PasswordRules,
    pub recent_sign_in_seconds: u32,
    /// `None` in the modes that take no password, and 0 if the operator has turned it off.
    pub remember_seconds: Option<u32>,
    pub audit: Retention,
    pub trusted_proxies: Vec<IpNet>,
    pub site: Site,
    /// Holds the sessions in place of the database.
    pub redis: Option<Redis>,
    pub allows_insecure: bool,
}

#[derive(Clone)]
pub enum Mode {
    Owner(OwnerSettings),
    /// The API token, and nothing else.
    Token,
    Basic(Secret),
    AccessKey {
        bootstrap: Secret,
        session_seconds: u32,
    },
    /// `accounts`, `oidc`, both, or `proxy`.
    Accounts(Box<AccountSettings>),
    Disabled,
    /// The app's own mode of this name, if it has one.
    Custom {
        name: String,
        session_seconds: u32,
    },
}

#[derive(Clone)]
pub struct OwnerSettings {
    pub jwt_secret: Secret,
    /// The secret before this one, and for how many seconds after its first start it is still accepted.
    pub previous_secret: Option<(Secret, u32)>,
    pub token_seconds: u32,
    pub username: String,
    pub password: OwnerPassword,
}

#[derive(Clone)]
pub enum OwnerPassword {
    Plain(Secret),
    Hashed(PasswordHash),
}

#[derive(Clone)]
pub struct AccountSettings {
    /// Whether local users may sign in.
    pub passwords: bool,
    #[cfg(feature = "oidc")]
    pub oidc: Option<super::oidc::OidcSettings>,
    pub proxy: Option<super::proxy::ProxySettings>,
    pub session_seconds: u32,
}

impl AccountSettings {
    pub fn enabled_methods(&self) -> EnabledMethods {
        let provider = self.proxy.as_ref().map(|proxy| proxy.external_provider.clone());
        #[cfg(feature = "oidc")]
        let provider = provider.or_else(|| Some(self.oidc.as_ref()?.external_provider.clone()));
        EnabledMethods { passwords: self.passwords, provider }
    }
}
