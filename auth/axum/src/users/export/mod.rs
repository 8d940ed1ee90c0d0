//! Exports and imports users and roles for backups. The JSON is a published format, independent of the tables.
//!
//! Sessions and one-time links are left out, since they are short-lived. So are personal tokens:
//! a restore would revive any that had been revoked since the backup.

mod factors;
mod users;

use picket_auth_types::App;
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use self::{
    factors::{Authenticator, Passkey},
    users::{Removed, User},
};
use super::{names, roles};
use crate::{
    credentials::{password::PasswordHash, revocations::Revocations},
    db::{ACCESS_KEY_HASH, set_value},
    error::{Error, Result},
    sessions,
};

/// All users, roles and second factors, for your app's backups. It holds password hashes and TOTP secrets. Its JSON is
/// a stable format, which later versions read. [`UserManager`](crate::UserManager) exports and imports it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct UserExport {
    roles: Vec<Role>,
    /// This includes built-in roles.
    #[serde(default)]
    roles_requiring_second_factor: Vec<String>,
    users: Vec<User>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    removed_users: Vec<Removed>,
    #[serde(default)]
    authenticators: Vec<Authenticator>,
    #[serde(default)]
    passkeys: Vec<Passkey>,
    /// Without it, the bootstrap key would work again after a restore.
    access_key_hash: Option<String>,
}

/// A role that is not built in.
#[derive(Serialize, Deserialize)]
struct Role {
    name: String,
    permissions: Vec<String>,
    scope: String,
}

impl UserExport {
    /// Returns how many users the export holds.
    pub fn user_count(&self) -> usize {
        self.users.len()
    }

    /// Returns the name and scope of each role that is not built in.
    pub fn roles(&self) -> impl Iterator<Item = (&str, &str)> {
        self.roles.iter().map(|role| (role.name.as_str(), role.scope.as_str()))
    }

    pub(crate) async fn export(app: &App, db: &mut AnyConnection) -> Result<Self> {
        let own_roles = roles::all(app, &mut *db).await?.into_iter().filter(|role| !role.built_in);
        let roles =
            own_roles.map(|role| Role { name: role.name, permissions: role.permissions, scope: role.scope });
        let key = sqlx::query_scalar("SELECT value FROM auth_values WHERE name = $1").bind(ACCESS_KEY_HASH);
        let second_factor_roles = sqlx::query_scalar("SELECT role FROM auth_role_rules ORDER BY role");
        Ok(Self {
            roles: roles.collect(),
            roles_requiring_second_factor: second_factor_roles.fetch_all(&mut *db).await?,
            users: User::export(db).await?,
            removed_users: Removed::export(db).await?,
            authenticators: Authenticator::export(db).await?,
            passkeys: Passkey::export(db).await?,
            access_key_hash: key.fetch_optional(db).await?,
        })
    }

    pub(crate) async fn database_is_empty(db: &mut AnyConnection) -> Result<bool> {
        let count = sqlx::query_scalar(
            "SELECT (SELECT COUNT(*) FROM auth_users) + (SELECT COUNT(*) FROM auth_roles)",
        );
        Ok(matches!(count.fetch_one(db).await?, 0_i64))
    }

    pub(crate) async fn import(&self, app: &App, db: &mut AnyConnection) -> Result<()> {
        if !Self::database_is_empty(db).await? {
            return Err(Error::Conflict("it has users or roles already".to_owned()));
        }
        for role in &self.roles {
            let insert = sqlx::query("INSERT INTO auth_roles (name, permissions, scope) VALUES ($1, $2, $3)");
            let insert =
                insert.bind(names::role(&role.name)?).bind(roles::join_permissions(app, &role.permissions)?);
            insert.bind(&role.scope).execute(&mut *db).await?;
        }
        for user in &self.users {
            user.import(app, db).await?;
        }
        for removed in &self.removed_users {
            removed.import(db).await?;
        }
        for role in &self.roles_requiring_second_factor {
            let insert = sqlx::query("INSERT INTO auth_role_rules (role) VALUES ($1) ON CONFLICT DO NOTHING");
            insert.bind(role).execute(&mut *db).await?;
        }
        for authenticator in &self.authenticators {
            authenticator.import(db).await?;
        }
        for passkey in &self.passkeys {
            passkey.import(db).await?;
        }
        if let Some(hash) = &self.access_key_hash {
            let unknown =
                || Error::InvalidRequest("the access key's hash is neither Argon2 nor bcrypt".to_owned());
            PasswordHash::parse(hash).ok_or_else(unknown)?;
            set_value(db, ACCESS_KEY_HASH, hash).await?;
        }
        // Before the restore, someone may have signed in with the bootstrap key or the link for a first admin.
        sqlx::query("DELETE FROM auth_invitations").execute(&mut *db).await?;
        sessions::end_all(db).await?;
        Revocations::note_restore(db).await
    }
}
