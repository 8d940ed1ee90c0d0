//! Users and roles as a backup holds them. This shape is a published format, apart from the tables' own.
//!
//! Sessions and one-time links are left out, since they are short-lived. So are personal tokens:
//! a restore would revive any that had been revoked since the backup.

use picket_api::auth::Permission;
use serde::{Deserialize, Serialize};
use sqlx::{AnyConnection, FromRow};

use super::{names, roles};
use crate::error::{Error, Result};

/// Its name in `instance_values`.
const ACCESS_KEY_HASH: &str = "access_key_hash";

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct People {
    pub roles: Vec<Role>,
    pub users: Vec<User>,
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

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct User {
    id: String,
    username: String,
    email: Option<String>,
    password_hash: Option<String>,
    /// Set for someone who signs in by OIDC, as are `subject` and `groups`.
    issuer: Option<String>,
    subject: Option<String>,
    groups: Option<Vec<String>>,
    roles: Vec<String>,
    group_roles: Vec<String>,
    disabled: bool,
    created_at: i64,
}

#[derive(FromRow)]
struct UserRow {
    id: String,
    username: String,
    email: Option<String>,
    password_hash: Option<String>,
    issuer: Option<String>,
    subject: Option<String>,
    group_names: Option<String>,
    disabled: i64,
    created_at: i64,
}

impl People {
    pub async fn export(db: &mut AnyConnection) -> Result<Self> {
        let own_roles = roles::all(&mut *db).await?.into_iter().filter(|role| !role.built_in);
        let roles =
            own_roles.map(|role| Role { name: role.name, permissions: role.permissions, scope: role.scope });
        let rows: Vec<UserRow> =
            sqlx::query_as("SELECT * FROM users ORDER BY created_at, id").fetch_all(&mut *db).await?;
        let mut users = Vec::new();
        for row in rows {
            users.push(User::export(db, row).await?);
        }
        let key =
            sqlx::query_scalar("SELECT value FROM instance_values WHERE name = $1").bind(ACCESS_KEY_HASH);
        Ok(Self { roles: roles.collect(), users, access_key_hash: key.fetch_optional(db).await? })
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
        if let Some(hash) = &self.access_key_hash {
            let upsert = sqlx::query(
                "INSERT INTO instance_values (name, value) VALUES ($1, $2)
                 ON CONFLICT (name) DO UPDATE SET value = excluded.value",
            );
            upsert.bind(ACCESS_KEY_HASH).bind(hash).execute(&mut *db).await?;
        }
        // The empty library may have let people in, by its bootstrap key or its link for a first admin.
        for clear in ["DELETE FROM sessions", "DELETE FROM invitations"] {
            sqlx::query(clear).execute(&mut *db).await?;
        }
        Ok(())
    }
}

impl User {
    async fn export(db: &mut AnyConnection, row: UserRow) -> Result<Self> {
        let held = sqlx::query_as("SELECT role, from_group FROM user_roles WHERE user_id = $1 ORDER BY role");
        let held: Vec<(String, i64)> = held.bind(&row.id).fetch_all(db).await?;
        let roles = |from_group: i64| {
            held.iter().filter(|held| held.1 == from_group).map(|held| held.0.clone()).collect()
        };
        Ok(Self {
            id: row.id,
            username: row.username,
            email: row.email,
            password_hash: row.password_hash,
            issuer: row.issuer,
            subject: row.subject,
            groups: row
                .group_names
                .as_deref()
                .map(serde_json::from_str)
                .transpose()
                .map_err(Error::internal)?,
            roles: roles(0),
            group_roles: roles(1),
            disabled: row.disabled != 0,
            created_at: row.created_at,
        })
    }

    async fn import(&self, db: &mut AnyConnection) -> Result<()> {
        // Only a local user is found by name or e-mail.
        let key = |name: Option<&str>| name.filter(|_| self.issuer.is_none()).map(names::key);
        let groups = self.groups.as_ref().map(serde_json::to_string).transpose().map_err(Error::internal)?;
        let insert = sqlx::query(
            "INSERT INTO users (id, username, email, username_key, email_key, password_hash, issuer, subject,
                                group_names, disabled, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
        );
        let insert = insert.bind(&self.id).bind(&self.username).bind(self.email.as_deref());
        let insert = insert.bind(key(Some(&self.username))).bind(key(self.email.as_deref()));
        let insert = insert.bind(self.password_hash.as_deref()).bind(self.issuer.as_deref());
        let insert = insert.bind(self.subject.as_deref()).bind(groups);
        insert.bind(i64::from(self.disabled)).bind(self.created_at).execute(&mut *db).await?;
        roles::assign(db, &self.id, &self.roles, false).await?;
        roles::assign(db, &self.id, &self.group_roles, true).await
    }
}
