//! People, roles, sessions and personal tokens: the routes under `account/` and `admin/`.

use crate::auth::{AuthType, Secret};

wire_types! {
    /// One signed-in browser.
    pub struct SessionInfo {
        /// The session's id, for `DELETE account/sessions/{id}`.
        pub id: String,
        /// A description of the browser, such as "Firefox on Linux".
        pub device: String,
        /// The IP address from which the session was last used.
        pub address: String,
        /// When the session began.
        pub created_at: i64,
        /// When the session was last used.
        pub last_used_at: i64,
        /// Whether this is the session of the current request.
        pub current: bool,
        /// Whether the user chose "Keep me signed in".
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remembered: bool,
    }

    /// A token that someone made for a script.
    pub struct PersonalToken {
        /// The token's id, for `DELETE account/tokens/{id}`. It is not the secret.
        pub id: String,
        /// The name that the user gave the token.
        pub name: String,
        /// The names of the token's permissions.
        pub permissions: Vec<String>,
        /// When the token was created.
        pub created_at: i64,
        /// When the token expires, or null if it never does.
        pub expires_at: Option<i64>,
        /// When the token was last used, or null if it never was.
        pub last_used_at: Option<i64>,
    }

    /// The body of `POST account/tokens`.
    pub struct NewPersonalToken {
        /// The name that the user gave the token.
        pub name: String,
        /// The names of the token's permissions.
        pub permissions: Vec<String>,
        /// The token's lifetime in seconds. Leave it out for a token that never expires.
        #[serde(default)]
        pub expires_in_seconds: Option<u32>,
    }

    /// The reply to `POST account/tokens`.
    pub struct CreatedPersonalToken {
        /// The secret token. It is shown only this once, since the server keeps only its hash.
        pub token: Secret,
        /// The token's name, permissions and times.
        pub details: PersonalToken,
    }

    /// A user, as admins see them.
    pub struct Account {
        /// The user's id. It never changes, so use it as the key in your own tables.
        pub id: String,
        /// The user's name, which is displayed and used to sign in.
        pub username: String,
        /// The user's e-mail address, which can be used to sign in too. No mail is sent to it.
        pub email: Option<String>,
        /// Whether the app itself or an external provider authenticates the user.
        pub auth_type: AuthType,
        /// The names of the user's roles.
        pub roles: Vec<String>,
        /// The roles in `roles` that come from the user's groups, and can be changed only at the provider.
        pub group_roles: Vec<String>,
        /// Whether the account is disabled, so that the user cannot sign in.
        pub disabled: bool,
        /// True until they choose a password through their one-time link.
        pub invited: bool,
        /// Whether the user has an authenticator app, so that their password alone cannot sign them in.
        pub second_factor: bool,
        /// Whether the user has a passkey, with which they can sign in without their password.
        pub has_passkey: bool,
        /// When the account was created.
        pub created_at: i64,
        /// What an OIDC provider or a proxy last reported about the user. It is absent for a local user.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub last_said: Option<Statement>,
        /// A version that changes with the user's roles and `disabled`. Send it as `ifVersion` to have a stale save
        /// refused.
        #[serde(default)]
        pub version: String,
    }

    /// What an OIDC provider or a proxy last reported about a user.
    pub struct Statement {
        /// The user's id at the provider, or their name at the proxy.
        pub subject: String,
        /// The user's groups, as far as they could be read.
        pub groups: Vec<String>,
        /// The names of the claims or headers that were received. Empty until the first sign-in after an upgrade or a
        /// restore.
        pub claims: Vec<String>,
        /// When the user last signed in, or when the proxy last reported a change.
        pub at: Option<i64>,
    }

    /// A user from an OIDC provider who was removed, and is blocked from returning.
    pub struct RemovedUser {
        /// The id that the user had, for `DELETE admin/removed-users/{id}`.
        pub id: String,
        /// The name that the user had.
        pub username: String,
        /// When the user was removed.
        pub removed_at: i64,
    }

    /// The body of `POST admin/users`.
    pub struct NewAccount {
        /// The user's name, which is displayed and used to sign in.
        pub username: String,
        /// The user's e-mail address, which can be used to sign in too. No mail is sent to it.
        #[serde(default)]
        pub email: Option<String>,
        /// The names of the user's roles.
        #[serde(default)]
        pub roles: Vec<String>,
    }

    /// The body of `PATCH admin/users/{id}`. A field that is left out stays as it is.
    pub struct AccountChange {
        /// Replaces the roles given by admins. Roles from OIDC groups stay.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub roles: Option<Vec<String>>,
        /// Whether the account is disabled, so that the user cannot sign in.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub disabled: Option<bool>,
    }

    /// A one-time link, which a person opens as `/invite#<token>` to choose a password.
    pub struct Invitation {
        /// The user whom the link is for.
        pub user: Account,
        /// The link's token, which follows `#` in its URL.
        pub token: Secret,
        /// When the link expires.
        pub expires_at: i64,
    }

    /// The body of `POST auth/invitation/inspect`.
    pub struct InvitationToken {
        /// The link's token, which follows `#` in its URL.
        pub token: Secret,
    }

    /// Whom a one-time link is for.
    pub struct InvitationDetails {
        /// The user's name. It is null for the link that makes the first admin, who picks a name.
        pub username: Option<String>,
    }

    /// The body of `POST auth/invitation/accept`.
    pub struct AcceptInvitation {
        /// The link's token, which follows `#` in its URL.
        pub token: Secret,
        /// The new password, exactly as it was typed.
        pub password: Secret,
        /// A code from the authenticator app, or a recovery code. Only for someone who has set one up.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub otp: Option<Secret>,
        /// The name that the first admin chooses. Other links ignore it.
        #[serde(default)]
        pub username: Option<String>,
        /// The first admin's e-mail address. Other links ignore it.
        #[serde(default)]
        pub email: Option<String>,
        /// Whether the user chose "Keep me signed in".
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remember: bool,
    }

    /// A named set of permissions, and the scope in which they apply.
    pub struct Role {
        /// The role's name.
        pub name: String,
        /// The names of the role's permissions.
        pub permissions: Vec<String>,
        /// Where the permissions apply, as text that only the app interprets. Empty means everywhere.
        pub scope: String,
        /// Whether the role is defined in code. Such a role cannot be changed or removed.
        pub built_in: bool,
        /// Whether a local user has this role only with an authenticator app, or when signed in by passkey.
        pub requires_second_factor: bool,
        /// A version that changes with any other field. Send it as `ifVersion` to have a stale save refused.
        #[serde(default)]
        pub version: String,
    }

    /// The body of `PUT admin/roles/{name}`.
    pub struct RoleDefinition {
        /// The names of the role's permissions.
        pub permissions: Vec<String>,
        /// Where the permissions apply, as text that only the app interprets. Empty means everywhere.
        #[serde(default)]
        pub scope: String,
        /// Sets the role's second-factor rule in the same change. Left out, the rule stays as it is.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub requires_second_factor: Option<bool>,
    }
}
