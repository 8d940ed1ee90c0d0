//! Users and roles as a backup holds them. This shape is a published format, apart from the tables' own.
//!
//! Sessions and one-time links are left out, since they are short-lived. So are personal tokens:
//! a restore would revive any that had been revoked since the backup.

mod factors;
mod users;

use picket_api::auth::Permission;
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use self::{
    factors::{Authenticator, Passkey},
    users::{Removed, User},
};
use super::{names, roles};
use crate::{
    auth::{providers::access_key::ACCESS_KEY_HASH, revocations::Revocations, sessions},
    db::set_value,
    error::{Error, Result},
};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct People {
    pub roles: Vec<Role>,
    /// Built-in ones too.
    #[serde(default)]
    roles_requiring_second_factor: Vec<String>,
    pub users: Vec<User>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    removed_users: Vec<Removed>,
    #[serde(default)]
    authenticators: Vec<Authenticator>,
    #[serde(default)]
    passkeys: Vec<Passkey>,
    /// Without it, a restored library would open to the bootstrap key.
    access_key_hash: Option<String>,
}

/// One that is not built in.
#[derive(Serialize, Deserialize)]
pub struct Role {
    pub name: String,
    permissions: Vec<Permission>,
    pub scope: String,
}

impl People {
    pub async fn export(db: &mut AnyConnection) -> Result<Self> {
        let own_roles = roles::all(&mut *db).await?.into_iter().filter(|role| !role.built_in);
        let roles =
            own_roles.map(|role| Role { name: role.name, permissions: role.permissions, scope: role.scope });
        let key =
            sqlx::query_scalar("SELECT value FROM instance_values WHERE name = $1").bind(ACCESS_KEY_HASH);
        let strict = sqlx::query_scalar("SELECT role FROM role_rules ORDER BY role");
        Ok(Self {
            roles: roles.collect(),
            roles_requiring_second_factor: strict.fetch_all(&mut *db).await?,
            users: User::export(db).await?,
            removed_users: Removed::export(db).await?,
            authenticators: Authenticator::export(db).await?,
            passkeys: Passkey::export(db).await?,
            access_key_hash: key.fetch_optional(db).await?,
        })
    }

    pub async fn must_be_absent(db: &mut AnyConnection) -> Result<()> {
        let count = sqlx::query_scalar("SELECT (SELECT COUNT(*) FROM users) + (SELECT COUNT(*) FROM roles)");
        match count.fetch_one(db).await? {
            0_i64 => Ok(()),
            _ => Err(Error::Conflict("it has users or roles already".to_owned())),
        }
    }

    pub async fn import(&self, db: &mut AnyConnection) -> Result<()> {
        Self::must_be_absent(db).await?;
        for role in &self.roles {
            let insert = sqlx::query("INSERT INTO roles (name, permissions, scope) VALUES ($1, $2, $3)");
            let insert =
                insert.bind(names::role(&role.name)?).bind(roles::join_permissions(&role.permissions));
            insert.bind(&role.scope).execute(&mut *db).await?;
        }
        for user in &self.users {
            user.import(db).await?;
        }
        for removed in &self.removed_users {
            removed.import(db).await?;
        }
        for role in &self.roles_requiring_second_factor {
            let insert = sqlx::query("INSERT INTO role_rules (role) VALUES ($1) ON CONFLICT DO NOTHING");
            insert.bind(role).execute(&mut *db).await?;
        }
        for authenticator in &self.authenticators {
            authenticator.import(db).await?;
        }
        for passkey in &self.passkeys {
            passkey.import(db).await?;
        }
        if let Some(hash) = &self.access_key_hash {
            set_value(db, ACCESS_KEY_HASH, hash).await?;
        }
        // The empty library may have let people in, by its bootstrap key or its link for a first admin.
        sqlx::query("DELETE FROM invitations").execute(&mut *db).await?;
        sessions::end_all(db).await?;
        Revocations::note_restore(db).await
    }
}
