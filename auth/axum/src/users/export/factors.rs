//! Exports and imports second factors. A restore that dropped them would let a password alone open an account.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::AnyConnection;

use crate::{
    db::from_row,
    error::{Error, Result},
};

/// An authenticator app whose enrolment was confirmed.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Authenticator {
    /// A user's id, or `owner`.
    user_id: String,
    secret: String,
    last_step: i64,
    recovery_code_hashes: Vec<String>,
}

from_row!(Authenticator: user_id, secret, last_step; skip recovery_code_hashes);

impl Authenticator {
    pub async fn export(db: &mut AnyConnection) -> Result<Vec<Self>> {
        let confirmed =
            sqlx::query_as("SELECT * FROM auth_second_factors WHERE confirmed = 1 ORDER BY user_id");
        let mut all: Vec<Self> = confirmed.fetch_all(&mut *db).await?;
        for one in &mut all {
            let codes =
                sqlx::query_scalar("SELECT code_hash FROM auth_recovery_codes WHERE user_id = $1 ORDER BY 1");
            one.recovery_code_hashes = codes.bind(&one.user_id).fetch_all(&mut *db).await?;
        }
        Ok(all)
    }

    pub async fn import(&self, db: &mut AnyConnection) -> Result<()> {
        // The owner may have enrolled in the empty app before this restore.
        sqlx::query("DELETE FROM auth_second_factors WHERE user_id = $1")
            .bind(&self.user_id)
            .execute(&mut *db)
            .await?;
        let insert = sqlx::query(
            "INSERT INTO auth_second_factors (user_id, secret, confirmed, last_step) VALUES ($1, $2, 1, $3)",
        );
        insert.bind(&self.user_id).bind(&self.secret).bind(self.last_step).execute(&mut *db).await?;
        for hash in &self.recovery_code_hashes {
            let insert = sqlx::query("INSERT INTO auth_recovery_codes (user_id, code_hash) VALUES ($1, $2)");
            insert.bind(&self.user_id).bind(hash).execute(&mut *db).await?;
        }
        Ok(())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Passkey {
    id: String,
    user_id: String,
    name: String,
    credential_id: String,
    /// The public key and counter, as webauthn-rs writes them.
    credential: Value,
    created_at: i64,
    last_used_at: Option<i64>,
}

impl Passkey {
    pub async fn export(db: &mut AnyConnection) -> Result<Vec<Self>> {
        let all = sqlx::query_as(
            "SELECT id, user_id, name, credential_id, credential, created_at, last_used_at
             FROM auth_passkeys ORDER BY created_at, id",
        );
        let read = |(id, user_id, name, credential_id, json, created_at, last_used_at): (
            _,
            _,
            _,
            _,
            String,
            _,
            _,
        )| {
            let credential = serde_json::from_str(&json).map_err(Error::internal)?;
            Ok(Self { id, user_id, name, credential_id, credential, created_at, last_used_at })
        };
        all.fetch_all(db).await?.into_iter().map(read).collect()
    }

    pub async fn import(&self, db: &mut AnyConnection) -> Result<()> {
        let insert = sqlx::query(
            "INSERT INTO auth_passkeys (id, user_id, name, credential_id, credential, created_at, last_used_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7)",
        );
        let insert = insert.bind(&self.id).bind(&self.user_id).bind(&self.name).bind(&self.credential_id);
        insert
            .bind(self.credential.to_string())
            .bind(self.created_at)
            .bind(self.last_used_at)
            .execute(db)
            .await?;
        Ok(())
    }
}
