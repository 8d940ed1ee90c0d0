//! People of an OIDC provider who were removed here. It still vouches for them, so they must be remembered.

use picket_auth_types::accounts::RemovedUser;
use picket_auth_types::fill;
use picket_base::clock::now_ms;
use sqlx::AnyConnection;

use crate::users::Directory;
use crate::audit::Party;
use crate::error::Error;
use crate::error::Result;

impl Directory {
    pub async fn removed_users(&self) -> Result<Vec<RemovedUser>> {
        let query =
            sqlx::query_as("SELECT id, username, removed_at FROM auth_removed_users ORDER BY removed_at, id");
        let rows: Vec<(String, String, i64)> = query.fetch_all(self.db.reader()).await?;
        Ok(rows
            .into_iter()
            .map(|(id, username, removed_at)| fill!(RemovedUser { id, username, removed_at }))
            .collect())
    }

    /// Their next sign-in makes them a new account.
    pub async fn let_back_in(&self, id: &str) -> Result<Party> {
        let user = self.removed_users().await?.into_iter().find(|user| user.id == id);
        let user = user.ok_or_else(|| Error::NotFound("There is no such removed user".to_owned()))?;
        sqlx::query("DELETE FROM auth_removed_users WHERE id = $1")
            .bind(id)
            .execute(self.db.writer())
            .await?;
        Ok(Party { id: user.id, name: user.username })
    }
}

/// Part of removing a user. It does nothing for a local one.
pub async fn remember(db: &mut AnyConnection, user_id: &str) -> Result<()> {
    let insert = sqlx::query(
        "INSERT INTO auth_removed_users (id, username, issuer, subject, removed_at)
         SELECT id, username, issuer, subject, $1 FROM auth_users WHERE id = $2 AND issuer IS NOT NULL",
    );
    Ok(insert.bind(now_ms()).bind(user_id).execute(db).await.map(drop)?)
}
