//! Exports and imports users, each with the roles that they hold.

use picket_auth_types::App;
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use crate::{
    credentials::password::PasswordHash,
    db::from_row,
    error::{Error, Result},
    users::{names, roles},
};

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

from_row!(UserRow: id, username, email, password_hash, issuer, subject, group_names, disabled, created_at);

impl User {
    pub async fn export(db: &mut AnyConnection) -> Result<Vec<Self>> {
        let mut users = Vec::new();
        for row in
            sqlx::query_as("SELECT * FROM auth_users ORDER BY created_at, id").fetch_all(&mut *db).await?
        {
            users.push(Self::with_roles(db, row).await?);
        }
        Ok(users)
    }

    async fn with_roles(db: &mut AnyConnection, row: UserRow) -> Result<Self> {
        let held =
            sqlx::query_as("SELECT role, from_group FROM auth_user_roles WHERE user_id = $1 ORDER BY role");
        let held: Vec<(String, i64)> = held.bind(&row.id).fetch_all(db).await?;
        let roles = |from_group: i64| {
            held.iter().filter(|held| held.1 == from_group).map(|held| held.0.clone()).collect()
        };
        Ok(Self {
            id: row.id,
            username: row.username,
            email: row.email,
            // A damaged hash is left out: it matches no password, and an import would refuse it.
            password_hash: row.password_hash.filter(|hash| PasswordHash::parse(hash).is_some()),
            issuer: row.issuer,
            subject: row.subject,
            groups: row.group_names.map(|json| serde_json::from_str(&json).unwrap_or_default()),
            roles: roles(0),
            group_roles: roles(1),
            disabled: row.disabled != 0,
            created_at: row.created_at,
        })
    }

    pub async fn import(&self, app: &App, db: &mut AnyConnection) -> Result<()> {
        if self.password_hash.as_deref().is_some_and(|hash| PasswordHash::parse(hash).is_none()) {
            return Err(Error::InvalidRequest(format!(
                "the password hash of the user {:?} is neither Argon2 nor bcrypt. Set it to null, and give them a new password",
                self.username
            )));
        }
        // Only a local user is found by name or e-mail.
        let key = |name: Option<&str>| name.filter(|_| self.issuer.is_none()).map(names::key);
        let groups = self.groups.as_ref().map(serde_json::to_string).transpose().map_err(Error::internal)?;
        let insert = sqlx::query(
            "INSERT INTO auth_users (id, username, email, username_key, email_key, password_hash, issuer, subject,
                                group_names, disabled, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
        );
        let insert = insert.bind(&self.id).bind(&self.username).bind(self.email.as_deref());
        let insert = insert.bind(key(Some(&self.username))).bind(key(self.email.as_deref()));
        let insert = insert.bind(self.password_hash.as_deref()).bind(self.issuer.as_deref());
        let insert = insert.bind(self.subject.as_deref()).bind(groups);
        insert.bind(i64::from(self.disabled)).bind(self.created_at).execute(&mut *db).await?;
        roles::assign(app, db, &self.id, &self.roles, false).await?;
        roles::assign(app, db, &self.id, &self.group_roles, true).await
    }
}

/// A user from an OIDC provider who was removed, and is blocked from returning.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Removed {
    id: String,
    username: String,
    issuer: String,
    subject: String,
    removed_at: i64,
}

from_row!(Removed: id, username, issuer, subject, removed_at);

impl Removed {
    pub async fn export(db: &mut AnyConnection) -> Result<Vec<Self>> {
        Ok(sqlx::query_as("SELECT * FROM auth_removed_users ORDER BY removed_at, id").fetch_all(db).await?)
    }

    pub async fn import(&self, db: &mut AnyConnection) -> Result<()> {
        let insert = sqlx::query(
            "INSERT INTO auth_removed_users (id, username, issuer, subject, removed_at) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT DO NOTHING",
        );
        let insert = insert.bind(&self.id).bind(&self.username).bind(&self.issuer).bind(&self.subject);
        Ok(insert.bind(self.removed_at).execute(db).await.map(drop)?)
    }
}
