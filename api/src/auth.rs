//! Signing in and out: the routes under `/api/v1/auth`.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A password or token on the wire. `Debug` does not show it.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String, format = Password))]
pub struct Secret(String);

impl Secret {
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Owner,
    Token,
    Basic,
    AccessKey,
    Accounts,
    Oidc,
    Disabled,
}

impl Method {
    pub const ALL: [Self; 7] =
        [Self::Owner, Self::Token, Self::Basic, Self::AccessKey, Self::Accounts, Self::Oidc, Self::Disabled];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Owner => "owner",
            Self::Token => "token",
            Self::Basic => "basic",
            Self::AccessKey => "access-key",
            Self::Accounts => "accounts",
            Self::Oidc => "oidc",
            Self::Disabled => "disabled",
        }
    }
}

/// Who vouches for people: Picket, another server, or nobody.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
pub enum IdpMode {
    InternalIdp,
    ExternalIdp,
    Disabled,
}

/// The reply to `POST token`, in OAuth's shape.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct TokenReply {
    pub access_token: Secret,
    pub token_type: String,
    /// Seconds.
    pub expires_in: u64,
}

wire_types! {
    #[derive(Copy, Eq, PartialOrd, Ord)]
    pub enum Permission {
        Read,
        Upload,
        Edit,
        Delete,
        Admin,
    }

    #[derive(Copy, Eq)]
    pub enum AuthType {
        Internal,
        External,
    }

    /// All that a client needs to draw a login page.
    pub struct AuthConfig {
        pub mode: IdpMode,
        /// The active modes. `token` comes last: beside another mode, it is meant for scripts.
        pub methods: Vec<Method>,
        pub public_read: bool,
        pub supports_device_flow: bool,
        /// The fewest characters in a new password.
        pub min_password_length: usize,
        /// True while `accounts` mode waits for its first admin.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub needs_setup: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub issuer: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub client_id: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub audience: Option<String>,
    }

    pub struct User {
        pub id: String,
        pub username: String,
        pub email: Option<String>,
        pub auth_type: AuthType,
        pub roles: Vec<String>,
        /// What the OIDC provider said at sign-in.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub groups: Option<Vec<String>>,
    }

    pub struct WhoAmI {
        pub user: User,
        /// How this request was signed in.
        pub method: Method,
        /// What the caller may do to at least some images.
        pub permissions: Vec<Permission>,
        /// Null for what never expires.
        pub expires_at: Option<i64>,
        /// Lets a client count down without trusting its own clock.
        pub server_time: i64,
        /// True while a role of theirs is withheld for want of a second factor.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub needs_second_factor: bool,
        /// True while the access key is `change-me`.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub used_default_password: bool,
    }

    pub struct Status {
        pub authenticated: bool,
        /// Told only to someone signed in.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub used_default_password: Option<bool>,
    }

    pub struct Credentials {
        /// A user name or e-mail address. The access key needs none.
        #[serde(default)]
        pub username: String,
        pub password: Secret,
        /// A code from the authenticator app, or a recovery code. Only for someone who has set one up.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub otp: Option<Secret>,
    }

    pub struct LoginReply {
        pub success: bool,
        pub user: User,
        pub expires_at: i64,
        pub used_default_password: bool,
    }

    pub struct LogoutReply {
        pub success: bool,
        /// Where a browser goes to sign out at the OIDC provider too.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub redirect_url: Option<String>,
    }

    pub struct ChangePassword {
        pub current_password: Secret,
        pub new_password: Secret,
        #[serde(default)]
        pub sign_out_others: bool,
    }

    pub struct ChangePasswordReply {
        pub success: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub message: Option<String>,
    }
}

impl Permission {
    pub const ALL: [Self; 5] = [Self::Read, Self::Upload, Self::Edit, Self::Delete, Self::Admin];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Upload => "upload",
            Self::Edit => "edit",
            Self::Delete => "delete",
            Self::Admin => "admin",
        }
    }
}

/// Why single sign-on sent the browser back to `/login?error=<name>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SsoFailure {
    /// The person cancelled, or the provider said no.
    Denied,
    /// The attempt is too old, was used already, or began in another browser.
    Stale,
    /// The provider or the session store cannot be reached.
    Unavailable,
    /// An admin has disabled or removed the account.
    Disabled,
    /// The provider's answer did not check out; the server's log says why.
    Failed,
}

impl SsoFailure {
    pub const ALL: [Self; 5] = [Self::Denied, Self::Stale, Self::Unavailable, Self::Disabled, Self::Failed];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Denied => "denied",
            Self::Stale => "stale",
            Self::Unavailable => "unavailable",
            Self::Disabled => "disabled",
            Self::Failed => "failed",
        }
    }
}
