//! Signing in and out: the routes under `auth/`.

use std::fmt;

use serde::{Deserialize, Serialize};

/// An alternative to the `Authorization` header, for when a proxy in front needs that header for itself.
pub const SPARE_AUTHORIZATION: &str = "app-authorization";

/// A password or token on the wire. `Debug` does not show it.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String, format = Password))]
pub struct Secret(String);

impl Secret {
    /// Returns the secret text.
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
    /// One person, who exchanges a password for an HS256 JWT.
    #[default]
    Owner,
    /// One fixed bearer token.
    Token,
    /// HTTP Basic with one password, which the browser asks for.
    Basic,
    /// One shared key, and a session for each browser.
    AccessKey,
    /// User accounts with roles.
    Accounts,
    /// Single sign-on by OpenID Connect.
    Oidc,
    /// A proxy in front signs people in, and names them in headers.
    Proxy,
    /// No sign-in: everyone may do everything.
    Disabled,
    /// A custom mode of the app. A client also reads any mode that it does not know as this.
    #[serde(other)]
    Custom,
}

impl Method {
    /// All the built-in modes.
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

    /// Returns the mode's name, as used in `AUTH_MODE` and in logs.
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

/// Which identity provider authenticates users: the app, another server, or none.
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
    /// The token's lifetime in seconds.
    pub expires_in: u64,
}

wire_types! {
    /// Which identity provider authenticates one user.
    #[derive(Copy, Eq)]
    pub enum AuthType {
        /// The app itself.
        #[default]
        Internal,
        /// An OIDC provider, or a proxy.
        External,
    }

    /// The reply to `GET auth/config`: all that a client needs to draw a login page.
    pub struct AuthConfig {
        /// Which identity provider authenticates users.
        pub mode: IdpMode,
        /// The active modes. `token` comes last: beside another mode, it is meant for scripts.
        pub methods: Vec<Method>,
        /// Whether visitors have the role `visitor`.
        pub public_read: bool,
        /// Whether a command can sign in by the provider's device flow.
        pub supports_device_flow: bool,
        /// The minimum number of characters in a new password.
        pub min_password_length: usize,
        /// True while `accounts` mode waits for its first admin.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub needs_setup: bool,
        /// True where `accounts` was built without passkeys.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub lacks_passkeys: bool,
        /// The OIDC provider's issuer URL.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub issuer: Option<String>,
        /// The id of the public client for the device flow.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub client_id: Option<String>,
        /// The audience that an access token must have.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub audience: Option<String>,
        /// The OAuth scopes that the device flow asks for, if the operator has set them.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub scopes: Option<Vec<String>>,
        /// Whether a sign-in may ask to be remembered.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub can_remember: bool,
        /// True if a proxy signs users in, and the operator has set no URL at which it signs them out.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub lacks_sign_out: bool,
        /// The credentials that the browser attached by itself. It is set only in the bearer-token modes, and only if
        /// there are any.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub browser: Option<BrowserFacts>,
    }

    /// The credentials that a browser attached to a request by itself, which its scripts cannot see.
    #[derive(Copy)]
    pub struct BrowserFacts {
        /// Whether it sent the cookie for `POST auth/refresh`, valid or not.
        pub is_remembered: bool,
        /// Whether it sent the media cookie, valid or not.
        pub has_media_cookie: bool,
        /// Whether it sent HTTP Basic credentials for a proxy. If so, a bearer token must go in
        /// [`SPARE_AUTHORIZATION`].
        pub sends_basic: bool,
    }

    /// Someone who is signed in.
    pub struct User {
        /// The user's id. It never changes, so use it as the key in your own tables.
        pub id: String,
        /// The user's name, which is displayed and used to sign in.
        pub username: String,
        /// The user's e-mail address, or null if none is known. It can be used to sign in too. No mail is sent to it.
        pub email: Option<String>,
        /// Whether the app itself or an external provider authenticates the user.
        pub auth_type: AuthType,
        /// The names of the user's roles, for display only. A personal token or a missing second factor may limit what
        /// they allow.
        pub roles: Vec<String>,
        /// The groups that the OIDC provider or the proxy reported.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub groups: Option<Vec<String>>,
        /// The provider's `sub`, or the name that the proxy gives.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub subject: Option<String>,
    }

    /// The reply to `GET auth/whoami`.
    pub struct WhoAmI {
        /// The signed-in user.
        pub user: User,
        /// How this request was signed in.
        pub method: Method,
        /// What the caller may do, in at least some scope.
        pub permissions: Vec<String>,
        /// When the credential expires, or null if it never does.
        pub expires_at: Option<i64>,
        /// The server's current time, so that a client can count down without trusting its own clock.
        pub server_time: i64,
        /// True if this sign-in asked to be remembered.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remembered: bool,
        /// True while one of the user's roles is withheld because it needs a second factor.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub needs_second_factor: bool,
        /// True while the access key is `change-me`.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub used_default_password: bool,
    }

    /// The reply to `GET auth/status`.
    pub struct Status {
        /// Whether the request had a valid credential.
        pub authenticated: bool,
        /// Whether the access key is still `change-me`. Only a signed-in caller is told.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub used_default_password: Option<bool>,
    }

    /// What a login form sends.
    pub struct Credentials {
        /// A user name or e-mail address. The access key needs none.
        #[serde(default)]
        pub username: String,
        /// The password, exactly as it was typed.
        pub password: Secret,
        /// A code from the authenticator app, or a recovery code. Only for someone who has set one up.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub otp: Option<Secret>,
        /// Whether the user chose "Keep me signed in".
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remember: bool,
    }

    /// The reply to a sign-in that sets a session cookie.
    pub struct LoginReply {
        /// Always true.
        pub success: bool,
        /// The signed-in user.
        pub user: User,
        /// When the session expires.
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
        /// The password that is being replaced.
        pub current_password: Secret,
        /// The new password.
        pub new_password: Secret,
        /// Whether to end the caller's other sessions.
        #[serde(default)]
        pub sign_out_others: bool,
    }

    /// The reply to `POST auth/change-password`.
    pub struct ChangePasswordReply {
        /// Always true.
        pub success: bool,
        /// A message to show the user.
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
    /// The user's groups give no role, and the operator requires one.
    NoRole,
    /// The provider's response was invalid. The server's log says why.
    Failed,
}

impl SsoFailure {
    /// All the kinds of failure.
    pub const ALL: &[Self] =
        &[Self::Denied, Self::Stale, Self::Unavailable, Self::Disabled, Self::NoRole, Self::Failed];

    /// Returns the failure's name, as used in the `error` query parameter.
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
