//! API tokens that people make for their own scripts.

use picket_auth_types::{
    Admin, Permission,
    accounts::{CreatedPersonalToken, NewPersonalToken, PersonalToken},
    auth::Secret,
    fill,
};
use picket_base::{
    clock::{MINUTE, SECOND, now_ms},
    random,
};

use super::{names, person::CredentialOrigin, roles::join_permissions, store::UserStore};
use crate::{
    credentials::{
        identity::{Factor, Identity},
        token::{TokenHash, new_token},
    },
    db::from_row,
    error::{Error, Result},
};

const MAX_PER_USER: usize = 100;

struct Row {
    id: String,
    user_id: String,
    name: String,
    permissions: String,
    created_at: i64,
    expires_at: Option<i64>,
    last_used_at: Option<i64>,
    by_second_factor: i64,
}

from_row!(Row: id, user_id, name, permissions, created_at, expires_at, last_used_at, by_second_factor);

/// A token that exists and has not expired. Its owner must still be checked.
pub struct LiveToken {
    pub user_id: String,
    pub origin: CredentialOrigin,
    pub details: PersonalToken,
}

impl From<Row> for PersonalToken {
    fn from(Row { id, name, permissions, created_at, expires_at, last_used_at, .. }: Row) -> Self {
        let permissions = permissions.split(',').map(String::from).collect();
        fill!(Self { id, name, permissions, created_at, expires_at, last_used_at })
    }
}

impl UserStore {
    /// Whether `text` has the prefix of a personal token. The prefix also lets a secret scanner find leaked ones.
    pub fn is_token(&self, text: &str) -> bool {
        text.strip_prefix(&self.app.short_name).is_some_and(|rest| rest.starts_with('_'))
    }

    pub async fn tokens(&self, user_id: &str) -> Result<Vec<PersonalToken>> {
        let query =
            sqlx::query_as("SELECT * FROM auth_personal_tokens WHERE user_id = $1 ORDER BY created_at DESC");
        let unsaved = self.unsaved_token_uses.lock().clone();
        let rows: Vec<Row> = query.bind(user_id).fetch_all(self.db.reader()).await?;
        let with_use =
            |row: Row| Row { last_used_at: row.last_used_at.max(unsaved.get(&row.id).copied()), ..row };
        Ok(rows.into_iter().map(with_use).map(PersonalToken::from).collect())
    }

    /// Creates a token. `held` lists the user's current permissions, which the token cannot exceed.
    pub async fn add_token(
        &self,
        creator: &Identity,
        held: &[String],
        new: &NewPersonalToken,
    ) -> Result<CreatedPersonalToken> {
        let permissions = join_permissions(self.app, &new.permissions)?;
        check(new, held)?;
        let user_id = &creator.user.id;
        if self.tokens(user_id).await?.len() >= MAX_PER_USER {
            return Err(Error::Conflict(format!(
                "You have {MAX_PER_USER} tokens, which is the limit. Revoke one first"
            )));
        }
        let (token, now) =
            (Secret::from(format!("{}_{}", self.app.short_name, new_token().expose())), now_ms());
        let insert = sqlx::query_as(
            "INSERT INTO auth_personal_tokens
                 (id, user_id, name, token_hash, permissions, created_at, expires_at, by_second_factor)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING *",
        );
        let mut transaction = self.db.begin().await?;
        let row: Row = insert
            .bind(random::id())
            .bind(user_id)
            .bind(names::label("A token's name", &new.name)?)
            .bind(TokenHash::of(token.expose()).as_str())
            .bind(permissions)
            .bind(now)
            .bind(new.expires_in_seconds.map(|seconds| now + i64::from(seconds) * SECOND))
            .bind(i64::from(creator.factor == Factor::Shown))
            .fetch_one(&mut *transaction)
            .await?;
        transaction.commit().await?;
        Ok(fill!(CreatedPersonalToken { token, details: row.into() }))
    }

    /// Looks up a token, and records its use in the background, at most once a minute.
    pub async fn use_token(&self, hash: &TokenHash, now: i64) -> Result<Option<LiveToken>> {
        let query =
            sqlx::query_as("SELECT * FROM auth_personal_tokens WHERE token_hash = $1").bind(hash.as_str());
        let row: Option<Row> = query.fetch_optional(self.db.reader()).await?;
        let Some(row) = row.filter(|row| row.expires_at.is_none_or(|expiry| now < expiry)) else {
            return Ok(None);
        };
        if row.last_used_at.is_none_or(|then| now - then >= MINUTE) {
            self.note_token_use(row.id.clone(), now);
        }
        let origin = CredentialOrigin::Issued { by_second_factor: row.by_second_factor == 1 };
        Ok(Some(LiveToken { user_id: row.user_id.clone(), origin, details: row.into() }))
    }

    fn note_token_use(&self, id: String, now: i64) {
        let (db, unsaved) = (self.db.clone(), self.unsaved_token_uses.clone());
        unsaved.lock().insert(id.clone(), now);
        self.db.write_in_background(format!("the use of the personal token {id}"), move || async move {
            let update = sqlx::query("UPDATE auth_personal_tokens SET last_used_at = $1 WHERE id = $2");
            update.bind(now).bind(&id).execute(db.writer()).await?;
            unsaved.lock().remove(&id);
            Ok::<(), sqlx::Error>(())
        });
    }

    pub async fn revoke_token(&self, user_id: &str, id: &str) -> Result<PersonalToken> {
        let token = self.tokens(user_id).await?.into_iter().find(|token| token.id == id);
        let token = token.ok_or_else(|| Error::NotFound("There is no such token".to_owned()))?;
        sqlx::query("DELETE FROM auth_personal_tokens WHERE id = $1")
            .bind(id)
            .execute(self.db.writer())
            .await?;
        Ok(token)
    }
}

fn check(new: &NewPersonalToken, held: &[String]) -> Result<()> {
    let invalid = |detail: &str| Err(Error::InvalidRequest(detail.to_owned()));
    if new.permissions.is_empty() {
        return invalid("A token needs at least one permission");
    }
    if new.permissions.iter().any(|name| name == Admin.name()) {
        return invalid("A token cannot have the admin permission");
    }
    if new.expires_in_seconds == Some(0) {
        return invalid("expiresInSeconds must be 1 or more; leave it out for a token that never expires");
    }
    match new.permissions.iter().find(|wanted| !held.contains(wanted)) {
        Some(wanted) => Err(Error::Forbidden(format!("You do not have the {wanted} permission to give"))),
        None => Ok(()),
    }
}
