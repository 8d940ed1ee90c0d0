//! What `auth` needs to be told. Each mode carries its own settings, so none can start without them.

use ipnet::IpNet;
use openidconnect::{Audience, AuthType, ClientId, IssuerUrl, Scope};
use picket_api::auth::Secret;

use super::{
    PasswordHash, PasswordRules, Redis,
    audit::Retention,
    directory::{Doors, ProviderDoor},
};
use crate::{error::Result, site::Site};

pub const DEFAULT_ACCESS_KEY: &str = "change-me";

pub struct AuthSettings {
    pub mode: Mode,
    /// Works beside any mode.
    pub api_token: Option<Secret>,
    pub public_read: bool,
    pub attempts_per_minute: u32,
    pub password_rules: PasswordRules,
    pub recent_sign_in_seconds: u32,
    pub audit: Retention,
    pub trusted_proxies: Vec<IpNet>,
    pub site: Site,
    /// Holds the sessions in place of the database.
    pub redis: Option<Redis>,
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
    /// `accounts`, `oidc`, or both.
    Accounts(Box<AccountSettings>),
    Disabled,
}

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

/// Refuses a scope that cannot be read. Passed in, because `auth` does not know what scopes mean.
pub type ScopeCheck = fn(&str) -> Result<()>;

pub struct AccountSettings {
    /// Whether local users may sign in.
    pub passwords: bool,
    pub oidc: Option<OidcSettings>,
    pub session_seconds: u32,
    pub check_scope: ScopeCheck,
}

impl AccountSettings {
    pub fn doors(&self) -> Doors {
        let provider = self.oidc.as_ref().map(|oidc| ProviderDoor {
            issuer: oidc.issuer.to_string(),
            groups_claim: oidc.groups_claim.clone(),
            group_roles: oidc.group_roles.clone(),
        });
        Doors { passwords: self.passwords, provider }
    }
}

#[derive(Clone)]
pub struct OidcSettings {
    pub issuer: IssuerUrl,
    pub client_id: ClientId,
    pub client_secret: Option<Secret>,
    pub client_auth: AuthType,
    /// The public client that `picket login` uses.
    pub device_client_id: ClientId,
    pub scopes: Option<Vec<Scope>>,
    /// What an access token must be addressed to. Without it, none is accepted.
    pub audience: Option<String>,
    /// What an ID token may be addressed to besides the client.
    pub extra_audiences: Vec<Audience>,
    pub extra_roots: Vec<reqwest::Certificate>,
    pub groups_claim: String,
    /// Pairs of a group and a role.
    pub group_roles: Vec<(String, String)>,
}
