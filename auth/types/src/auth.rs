//! Signing in and out: the routes under `auth/`.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A header that counts as `Authorization` does, for where a proxy in front needs that one for itself.
pub const SPARE_AUTHORIZATION: &str = "app-authorization";

/// A password or token on the wire. `Debug` does not show it.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String, format = Password))]
pub struct Secret(String);

impl Secret {
    /// The text itself.
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl From<String> for Secret {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("[hidden]")
    }
}

/// A way of signing in, by its `AUTH_MODE` name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// One person, who trades a password for an HS256 JWT.
    #[default]
    Owner,
    /// One fixed bearer token.
    Token,
    /// One password, which the browser asks for.
    Basic,
    /// One shared key, and a session for each browser.
    AccessKey,
    /// Named people with roles.
    Accounts,
    /// Single sign-on.
    Oidc,
    /// A proxy in front signs people in, and names them in headers.
    Proxy,
    /// No sign-in: everyone may do everything.
    Disabled,
    /// One of the app's own. Also what a client makes of a mode that is newer than it is.
    #[serde(other)]
    Custom,
}

impl Method {
    /// Those that are built in.
    pub const ALL: &[Self] = &[
        Self::Owner,
        Self::Token,
        Self::Basic,
        Self::AccessKey,
        Self::Accounts,
        Self::Oidc,
        Self::Proxy,
        Self::Disabled,
    ];

    /// In settings, addresses and logs.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Owner => "owner",
            Self::Token => "token",
            Self::Basic => "basic",
            Self::AccessKey => "access-key",
            Self::Accounts => "accounts",
            Self::Oidc => "oidc",
            Self::Proxy => "proxy",
            Self::Disabled => "disabled",
            Self::Custom => "custom",
        }
    }
}

/// Who vouches for people: the app, another server, or nobody.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum IdpMode {
    /// The app itself.
    #[default]
    InternalIdp,
    /// An OIDC provider, or a proxy.
    ExternalIdp,
    /// No sign-in: everyone may do everything.
    Disabled,
}

/// The reply to `POST token`, in OAuth's shape.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TokenReply {
    /// The JWT.
    pub access_token: Secret,
    /// Always `bearer`.
    pub token_type: String,
    /// Seconds.
    pub expires_in: u64,
}

wire_types! {
    /// Who vouches for one person.
    #[derive(Copy, Eq)]
    pub enum AuthType {
        /// The app itself.
        #[default]
        Internal,
        /// An OIDC provider, or a proxy.
        External,
    }

    /// All that a client needs to draw a login page.
    pub struct AuthConfig {
        /// Who vouches for people.
        pub mode: IdpMode,
        /// The active modes. `token` comes last: beside another mode, it is meant for scripts.
        pub methods: Vec<Method>,
        /// Whether visitors have the role `visitor`.
        pub public_read: bool,
        /// Whether a command can sign in by the provider's device flow.
        pub supports_device_flow: bool,
        /// The fewest characters in a new password.
        pub min_password_length: usize,
        /// True while `accounts` mode waits for its first admin.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub needs_setup: bool,
        /// True where `accounts` was built without passkeys.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub lacks_passkeys: bool,
        /// The OIDC provider.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub issuer: Option<String>,
        /// The public client for the device flow.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub client_id: Option<String>,
        /// What an access token must be addressed to.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub audience: Option<String>,
        /// What the device flow asks for, where the host has said.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub scopes: Option<Vec<String>>,
        /// Whether a sign-in may ask to be remembered.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub can_remember: bool,
        /// True where a proxy signs people in, and the host has not said where it signs them out.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub lacks_sign_out: bool,
        /// In the modes with bearer tokens, if there is anything to tell.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub browser: Option<BrowserFacts>,
    }

    /// What a browser sent by itself, which its pages cannot see.
    #[derive(Copy)]
    pub struct BrowserFacts {
        /// The cookie for `POST auth/refresh`, good or not.
        pub is_remembered: bool,
        /// The cookie that opens media, good or not.
        pub has_media_cookie: bool,
        /// A password for a proxy, so that a bearer token has to go in [`SPARE_AUTHORIZATION`].
        pub sends_basic: bool,
    }

    /// Someone who is signed in.
    pub struct User {
        /// Names it in routes.
        pub id: String,
        /// The name that is shown, and signed in with.
        pub username: String,
        /// Their e-mail address, or null if none is known. It signs in as well as the name does. No mail is sent to it.
        pub email: Option<String>,
        /// Who vouches for them.
        pub auth_type: AuthType,
        /// Their names, for showing. A token, or the want of a second factor, may hold some back.
        pub roles: Vec<String>,
        /// What the OIDC provider or the proxy said.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub groups: Option<Vec<String>>,
        /// The provider's `sub`, or the name that the proxy gives.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub subject: Option<String>,
    }

    /// The reply to `GET auth/whoami`.
    pub struct WhoAmI {
        /// Who it is about.
        pub user: User,
        /// How this request was signed in.
        pub method: Method,
        /// What the caller may do, in at least some scope.
        pub permissions: Vec<String>,
        /// Null for what never expires.
        pub expires_at: Option<i64>,
        /// Lets a client count down without trusting its own clock.
        pub server_time: i64,
        /// True if this sign-in asked to be remembered.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remembered: bool,
        /// True while a role of theirs is withheld for want of a second factor.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub needs_second_factor: bool,
        /// True while the access key is `change-me`.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub used_default_password: bool,
    }

    /// The reply to `GET auth/status`.
    pub struct Status {
        /// Whether the request had a good credential.
        pub authenticated: bool,
        /// Told only to someone signed in.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub used_default_password: Option<bool>,
    }

    /// What a login form sends.
    pub struct Credentials {
        /// A user name or e-mail address. The access key needs none.
        #[serde(default)]
        pub username: String,
        /// Exactly as it was typed.
        pub password: Secret,
        /// A code from the authenticator app, or a recovery code. Only for someone who has set one up.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub otp: Option<Secret>,
        /// "Keep me signed in".
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remember: bool,
    }

    /// The reply to a sign-in that sets a session cookie.
    pub struct LoginReply {
        /// Always true.
        pub success: bool,
        /// Who it is about.
        pub user: User,
        /// When it stops working.
        pub expires_at: i64,
        /// True while the access key is `change-me`.
        pub used_default_password: bool,
    }

    /// The reply to `POST auth/logout`.
    pub struct LogoutReply {
        /// Always true.
        pub success: bool,
        /// Where a browser goes to sign out at the OIDC provider or the proxy too.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub redirect_url: Option<String>,
    }

    /// The body of `POST auth/change-password`.
    pub struct ChangePassword {
        /// The one that is being replaced.
        pub current_password: Secret,
        /// Its replacement.
        pub new_password: Secret,
        /// Whether to end the caller's other sessions.
        #[serde(default)]
        pub sign_out_others: bool,
    }

    /// The reply to `POST auth/change-password`.
    pub struct ChangePasswordReply {
        /// Always true.
        pub success: bool,
        /// Words for a person.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub message: Option<String>,
    }
}

/// Why single sign-on sent the browser back to `/login?error=<name>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SsoFailure {
    /// The person cancelled, or the provider said no.
    Denied,
    /// The attempt is too old, was used already, or began in another browser.
    Stale,
    /// The provider or the session store cannot be reached.
    Unavailable,
    /// An admin has disabled or removed the account.
    Disabled,
    /// Their groups give no role, and the host lets in only those who have one.
    NoRole,
    /// The provider's answer did not check out; the server's log says why.
    Failed,
}

impl SsoFailure {
    /// Those that are built in.
    pub const ALL: &[Self] =
        &[Self::Denied, Self::Stale, Self::Unavailable, Self::Disabled, Self::NoRole, Self::Failed];

    /// In settings, addresses and logs.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Denied => "denied",
            Self::Stale => "stale",
            Self::Unavailable => "unavailable",
            Self::Disabled => "disabled",
            Self::NoRole => "no-role",
            Self::Failed => "failed",
        }
    }
}
