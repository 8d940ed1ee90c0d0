//! Stores passkeys: public keys, so nothing here is secret.

use picket_auth_types::{fill, security::PasskeyInfo};
use picket_base::{clock::now_ms, random};
use webauthn_rs::prelude::Passkey;

use super::{names, store::UserStore};
use crate::{
    db::from_row,
    error::{Error, Result},
};

const MAX_PER_USER: usize = 20;

pub struct StoredPasskey {
    pub user_id: String,
    pub info: PasskeyInfo,
    pub key: Passkey,
}

struct Row {
    id: String,
    user_id: String,
    name: String,
    credential: String,
    created_at: i64,
    last_used_at: Option<i64>,
}

from_row!(Row: id, user_id, name, credential, created_at, last_used_at);

impl TryFrom<Row> for StoredPasskey {
    type Error = Error;

    fn try_from(Row { id, user_id, name, credential, created_at, last_used_at }: Row) -> Result<Self> {
        let key = serde_json::from_str(&credential).map_err(Error::internal)?;
        Ok(Self { user_id, info: fill!(PasskeyInfo { id, name, created_at, last_used_at }), key })
    }
}

impl UserStore {
    pub async fn passkeys(&self, user_id: &str) -> Result<Vec<StoredPasskey>> {
        let query =
            sqlx::query_as::<_, Row>("SELECT * FROM auth_passkeys WHERE user_id = $1 ORDER BY created_at");
        query.bind(user_id).fetch_all(self.db.reader()).await?.into_iter().map(Row::try_into).collect()
    }

    pub async fn find_passkey(&self, credential_id: &[u8]) -> Result<Option<StoredPasskey>> {
        let query = sqlx::query_as::<_, Row>("SELECT * FROM auth_passkeys WHERE credential_id = $1");
        query
            .bind(hex::encode(credential_id))
            .fetch_optional(self.db.reader())
            .await?
            .map(Row::try_into)
            .transpose()
    }

    pub async fn add_passkey(&self, user_id: &str, name: &str, key: &Passkey) -> Result<PasskeyInfo> {
        let info = fill!(PasskeyInfo {
            id: random::id(),
            name: passkey_name(name)?,
            created_at: now_ms(),
            last_used_at: None,
        });
        if self.passkeys(user_id).await?.len() >= MAX_PER_USER {
            return Err(Error::Conflict(format!(
                "You have {MAX_PER_USER} passkeys, which is the limit. Remove one first"
            )));
        }
        let insert = sqlx::query(
            "INSERT INTO auth_passkeys (id, user_id, credential_id, name, credential, created_at)
             VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING",
        );
        let insert = insert.bind(&info.id).bind(user_id).bind(hex::encode(key.cred_id())).bind(&info.name);
        let insert = insert.bind(serde_json::to_string(key).map_err(Error::internal)?).bind(info.created_at);
        match insert.execute(self.db.writer()).await?.rows_affected() {
            0 => Err(Error::Conflict("That passkey is registered already".to_owned())),
            _ => Ok(info),
        }
    }

    /// Stores a passkey's new signature counter, by which a cloned authenticator is noticed.
    pub async fn note_passkey_use(&self, passkey: &StoredPasskey) -> Result<()> {
        let update = sqlx::query("UPDATE auth_passkeys SET credential = $1, last_used_at = $2 WHERE id = $3");
        let update = update.bind(serde_json::to_string(&passkey.key).map_err(Error::internal)?);
        update.bind(now_ms()).bind(&passkey.info.id).execute(self.db.writer()).await?;
        Ok(())
    }

    pub async fn rename_passkey(&self, user_id: &str, id: &str, name: &str) -> Result<PasskeyInfo> {
        let mut info = self.own_passkey(user_id, id).await?;
        info.name = passkey_name(name)?;
        sqlx::query("UPDATE auth_passkeys SET name = $1 WHERE id = $2")
            .bind(&info.name)
            .bind(id)
            .execute(self.db.writer())
            .await?;
        Ok(info)
    }

    pub async fn remove_passkey(&self, user_id: &str, id: &str) -> Result<PasskeyInfo> {
        let info = self.own_passkey(user_id, id).await?;
        sqlx::query("DELETE FROM auth_passkeys WHERE id = $1").bind(id).execute(self.db.writer()).await?;
        Ok(info)
    }

    async fn own_passkey(&self, user_id: &str, id: &str) -> Result<PasskeyInfo> {
        let own =
            self.passkeys(user_id).await?.into_iter().map(|passkey| passkey.info).find(|info| info.id == id);
        own.ok_or_else(|| Error::NotFound("There is no such passkey".to_owned()))
    }
}

fn passkey_name(text: &str) -> Result<String> {
    names::label("A passkey's name", text)
}
