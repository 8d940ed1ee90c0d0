//! People, roles, sessions and personal tokens: the routes under `/api/v1/account` and `/api/v1/admin`.

use crate::auth::{AuthType, Permission, Secret};

wire_types! {
    /// One signed-in browser.
    pub struct SessionInfo {
        pub id: String,
        /// Such as "Firefox on Linux".
        pub device: String,
        pub address: String,
        pub created_at: i64,
        pub last_used_at: i64,
        /// Whether this very request came from it.
        pub current: bool,
    }

    pub struct PersonalToken {
        pub id: String,
        pub name: String,
        pub permissions: Vec<Permission>,
        pub created_at: i64,
        pub expires_at: Option<i64>,
        pub last_used_at: Option<i64>,
    }

    pub struct NewPersonalToken {
        pub name: String,
        pub permissions: Vec<Permission>,
        /// Leave it out for a token that never expires.
        #[serde(default)]
        pub expires_in_seconds: Option<u32>,
    }

    pub struct CreatedPersonalToken {
        /// Shown this once; the server keeps only its hash.
        pub token: Secret,
        pub details: PersonalToken,
    }

    /// A person, as admins see them.
    pub struct Account {
        pub id: String,
        pub username: String,
        pub email: Option<String>,
        pub auth_type: AuthType,
        pub roles: Vec<String>,
        /// Those of `roles` that come from OIDC groups, and change only at the provider.
        pub group_roles: Vec<String>,
        pub disabled: bool,
        /// True until they choose a password through their one-time link.
        pub invited: bool,
        /// Whether their password alone cannot sign them in: they have an authenticator app.
        pub second_factor: bool,
        /// A passkey is another way in, beside the password.
        pub has_passkey: bool,
        pub created_at: i64,
    }

    /// Someone from an OIDC provider who was removed, and is kept out.
    pub struct RemovedUser {
        pub id: String,
        pub username: String,
        pub removed_at: i64,
    }

    pub struct NewAccount {
        pub username: String,
        #[serde(default)]
        pub email: Option<String>,
        #[serde(default)]
        pub roles: Vec<String>,
    }

    /// What is left out stays as it is.
    #[derive(Default)]
    pub struct AccountChange {
        /// Replaces the roles given by admins. Roles from OIDC groups stay.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub roles: Option<Vec<String>>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub disabled: Option<bool>,
    }

    /// A one-time link, which a person opens as `/invite#<token>` to choose a password.
    pub struct Invitation {
        pub user: Account,
        pub token: Secret,
        pub expires_at: i64,
    }

    pub struct InvitationToken {
        pub token: Secret,
    }

    pub struct InvitationDetails {
        /// Null for the link that makes the first admin, who picks a name.
        pub username: Option<String>,
    }

    pub struct AcceptInvitation {
        pub token: Secret,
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
    }

    pub struct Role {
        pub name: String,
        pub permissions: Vec<Permission>,
        /// A search query. Empty means everything.
        pub scope: String,
        /// Built-in roles cannot be changed or removed.
        pub built_in: bool,
        /// If so, a local user has this role only with an authenticator app, or when signed in by passkey.
        pub requires_second_factor: bool,
    }

    pub struct RoleDefinition {
        pub permissions: Vec<Permission>,
        #[serde(default)]
        pub scope: String,
    }
}
