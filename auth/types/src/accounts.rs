//! People, roles, sessions and personal tokens: the routes under `account/` and `admin/`.

use crate::auth::{AuthType, Secret};

wire_types! {
    /// One signed-in browser.
    pub struct SessionInfo {
        /// Names it in routes.
        pub id: String,
        /// Such as "Firefox on Linux".
        pub device: String,
        /// The IP address that it came from.
        pub address: String,
        /// When it was made.
        pub created_at: i64,
        /// When it was last used.
        pub last_used_at: i64,
        /// Whether this very request came from it.
        pub current: bool,
        /// Whether it asked to be kept signed in.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remembered: bool,
    }

    /// A token that someone made for a script.
    pub struct PersonalToken {
        /// Names it in routes.
        pub id: String,
        /// What it is called.
        pub name: String,
        /// Their names.
        pub permissions: Vec<String>,
        /// When it was made.
        pub created_at: i64,
        /// When it stops working.
        pub expires_at: Option<i64>,
        /// When it was last used.
        pub last_used_at: Option<i64>,
    }

    /// The body of `POST account/tokens`.
    pub struct NewPersonalToken {
        /// What it is called.
        pub name: String,
        /// Their names.
        pub permissions: Vec<String>,
        /// Leave it out for a token that never expires.
        #[serde(default)]
        pub expires_in_seconds: Option<u32>,
    }

    /// The reply to `POST account/tokens`.
    pub struct CreatedPersonalToken {
        /// Shown this once; the server keeps only its hash.
        pub token: Secret,
        /// All but the token itself.
        pub details: PersonalToken,
    }

    /// A person, as admins see them.
    pub struct Account {
        /// Names it in routes.
        pub id: String,
        /// The name that is shown, and signed in with.
        pub username: String,
        /// Signs in as well as the name does. No mail is sent to it.
        pub email: Option<String>,
        /// Who vouches for them.
        pub auth_type: AuthType,
        /// Their names.
        pub roles: Vec<String>,
        /// Those of `roles` that come from OIDC groups, and change only at the provider.
        pub group_roles: Vec<String>,
        /// Whether they are shut out.
        pub disabled: bool,
        /// True until they choose a password through their one-time link.
        pub invited: bool,
        /// Whether their password alone cannot sign them in: they have an authenticator app.
        pub second_factor: bool,
        /// A passkey is another way in, beside the password.
        pub has_passkey: bool,
        /// When it was made.
        pub created_at: i64,
        /// For someone from an OIDC provider or a proxy.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub last_said: Option<Statement>,
        /// Changes when their roles or `disabled` do. Send it as `ifVersion` to have a stale save refused.
        #[serde(default)]
        pub version: String,
    }

    /// What an OIDC provider or a proxy last said of someone.
    pub struct Statement {
        /// What it knows them by.
        pub subject: String,
        /// As far as they could be read.
        pub groups: Vec<String>,
        /// The names of the claims or headers that came. Empty until their first sign-in after an upgrade or a restore.
        pub claims: Vec<String>,
        /// Their last sign-in, or when a proxy last said something new.
        pub at: Option<i64>,
    }

    /// Someone from an OIDC provider who was removed, and is kept out.
    pub struct RemovedUser {
        /// Names it in routes.
        pub id: String,
        /// The name that is shown, and signed in with.
        pub username: String,
        /// When that was.
        pub removed_at: i64,
    }

    /// The body of `POST admin/users`.
    pub struct NewAccount {
        /// The name that is shown, and signed in with.
        pub username: String,
        /// Signs in as well as the name does. No mail is sent to it.
        #[serde(default)]
        pub email: Option<String>,
        /// Their names.
        #[serde(default)]
        pub roles: Vec<String>,
    }

    /// What is left out stays as it is.
    pub struct AccountChange {
        /// Replaces the roles given by admins. Roles from OIDC groups stay.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub roles: Option<Vec<String>>,
        /// Whether they are shut out.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub disabled: Option<bool>,
    }

    /// A one-time link, which a person opens as `/invite#<token>` to choose a password.
    pub struct Invitation {
        /// Who it is about.
        pub user: Account,
        /// What follows `#` in the link.
        pub token: Secret,
        /// When it stops working.
        pub expires_at: i64,
    }

    /// The body of `POST auth/invitation/inspect`.
    pub struct InvitationToken {
        /// What follows `#` in the link.
        pub token: Secret,
    }

    /// Whom a one-time link is for.
    pub struct InvitationDetails {
        /// Null for the link that makes the first admin, who picks a name.
        pub username: Option<String>,
    }

    /// The body of `POST auth/invitation/accept`.
    pub struct AcceptInvitation {
        /// What follows `#` in the link.
        pub token: Secret,
        /// Exactly as it was typed.
        pub password: Secret,
        /// A code from the authenticator app, or a recovery code. Only for someone who has set one up.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub otp: Option<Secret>,
        /// For the first admin only.
        #[serde(default)]
        pub username: Option<String>,
        /// For the first admin only.
        #[serde(default)]
        pub email: Option<String>,
        /// "Keep me signed in".
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remember: bool,
    }

    /// Permissions, and where they hold.
    pub struct Role {
        /// What it is called.
        pub name: String,
        /// Their names.
        pub permissions: Vec<String>,
        /// Text that only the app reads. Empty means everything.
        pub scope: String,
        /// Built-in roles cannot be changed or removed.
        pub built_in: bool,
        /// If so, a local user has this role only with an authenticator app, or when signed in by passkey.
        pub requires_second_factor: bool,
        /// Changes when any other field does. Send it as `ifVersion` to have a stale save refused.
        #[serde(default)]
        pub version: String,
    }

    /// The body of `PUT admin/roles/{name}`.
    pub struct RoleDefinition {
        /// Their names.
        pub permissions: Vec<String>,
        /// Text that only the app reads. Empty means everything.
        #[serde(default)]
        pub scope: String,
        /// Sets the role's second-factor rule in the same change. Left out, the rule stays as it is.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub requires_second_factor: Option<bool>,
    }
}
