//! One-time links, through which people choose their own password.

use picket_api::{
    accounts::{AcceptInvitation, Invitation, NewAccount},
    auth::Secret,
};
use sqlx::{AnyConnection, AnyExecutor};

use super::{Directory, Person, last_admin::is_working_admin, people, users};
use crate::{
    auth::{
        PasswordHash,
        identity::ADMIN,
        token::{TokenHash, new_token},
    },
    clock::{DAY, now_ms},
    error::{Error, Result},
};

const INVITATION_LIFETIME: i64 = 7 * DAY;
/// Shorter, since these links take over an account that exists, or make an admin.
const RESET_LIFETIME: i64 = DAY;

impl Directory {
    /// Whether the library still waits for its first admin.
    pub async fn needs_setup(&self) -> Result<bool> {
        needs_setup(&mut *self.db.reader().acquire().await?).await
    }

    pub async fn invite_first_admin(&self) -> Result<Secret> {
        store(self.db.writer(), None, now_ms() + RESET_LIFETIME).await
    }

    /// Replaces any earlier link of theirs. A password they have works until the link is used.
    pub async fn invite(&self, person: &Person) -> Result<Invitation> {
        person.must_be_local()?;
        let now = now_ms();
        let expires_at = now + if person.is_invited() { INVITATION_LIFETIME } else { RESET_LIFETIME };
        let mut transaction = self.db.begin().await?;
        let clear = sqlx::query("DELETE FROM invitations WHERE user_id = $1 OR expires_at <= $2");
        clear.bind(&person.id).bind(now).execute(&mut *transaction).await?;
        let token = store(&mut *transaction, Some(&person.id), expires_at).await?;
        transaction.commit().await?;
        Ok(Invitation { user: person.account(), token, expires_at })
    }

    /// Whom a link is for; `None` for the link that makes the first admin.
    pub async fn invitee(&self, token: &Secret) -> Result<Option<Person>> {
        let query =
            sqlx::query_scalar("SELECT user_id FROM invitations WHERE token_hash = $1 AND expires_at > $2");
        let hash = TokenHash::of(token.expose());
        let user_id: Option<Option<String>> =
            query.bind(hash.as_str()).bind(now_ms()).fetch_optional(self.db.reader()).await?;
        match user_id.ok_or_else(dead_link)? {
            Some(id) => {
                self.find(&id).await?.filter(|person| !person.disabled).map(Some).ok_or_else(dead_link)
            }
            None if self.needs_setup().await? => Ok(None),
            None => Err(dead_link()),
        }
    }

    /// Judges and hashes the password that someone chose through a link.
    pub async fn hash_for(
        &self,
        invitee: Option<&Person>,
        acceptance: &AcceptInvitation,
    ) -> Result<PasswordHash> {
        let picked =
            [&acceptance.username, &acceptance.email].map(|name| name.as_deref().unwrap_or_default());
        self.passwords.hash_new(&acceptance.password, &invitee.map_or(picked, Person::names)).await
    }

    /// Sets the password and uses up the link, or does neither.
    pub async fn accept(&self, acceptance: &AcceptInvitation, hash: PasswordHash) -> Result<Person> {
        let invitee = self.invitee(&acceptance.token).await?;
        self.sessions.ping().await?;

        let mut transaction = self.db.begin().await?;
        let use_up = sqlx::query("DELETE FROM invitations WHERE token_hash = $1");
        let used =
            use_up.bind(TokenHash::of(acceptance.token.expose()).as_str()).execute(&mut *transaction).await?;
        if used.rows_affected() == 0 {
            return Err(dead_link());
        }
        let id = match invitee {
            Some(person) => {
                users::store_password(&mut transaction, &person.id, &hash).await.map(|()| person.id)?
            }
            None if needs_setup(&mut transaction).await? => {
                let username = acceptance.username.clone().unwrap_or_default();
                let admin = NewAccount {
                    username,
                    email: acceptance.email.clone(),
                    roles: vec![ADMIN.name.to_owned()],
                };
                users::insert(&mut transaction, &admin, Some(&hash)).await?
            }
            None => return Err(dead_link()),
        };
        transaction.commit().await?;
        self.end_sessions(&id, None).await?;
        self.get(&id).await
    }
}

/// Someone who merely came in by single sign-on does not count, or they could use up the host's link.
async fn needs_setup(connection: &mut AnyConnection) -> Result<bool> {
    let local = sqlx::query("SELECT id FROM users WHERE issuer IS NULL LIMIT 1")
        .fetch_optional(&mut *connection)
        .await?;
    Ok(local.is_none() && !people::everyone(connection).await?.iter().any(is_working_admin))
}

async fn store(executor: impl AnyExecutor<'_>, user_id: Option<&str>, expires_at: i64) -> Result<Secret> {
    let token = new_token();
    let insert = sqlx::query("INSERT INTO invitations (token_hash, user_id, expires_at) VALUES ($1, $2, $3)");
    insert
        .bind(TokenHash::of(token.expose()).as_str())
        .bind(user_id)
        .bind(expires_at)
        .execute(executor)
        .await?;
    Ok(token)
}

fn dead_link() -> Error {
    Error::NotFound("This link has been used or has expired. Ask an admin for a new one".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        auth::{PasswordRules, Passwords, sessions},
        db::Db,
    };

    #[tokio::test]
    async fn a_link_stops_working_when_it_expires() {
        let (db, _folder) = Db::temporary().await;
        let directory = Directory::new(
            db.clone(),
            sessions::open_store(&db, None),
            Passwords::new(PasswordRules::default()),
        );
        for (expires_at, works) in [(now_ms() + DAY, true), (now_ms(), false)] {
            let token = store(db.writer(), None, expires_at).await.unwrap();
            assert_eq!(directory.invitee(&token).await.is_ok(), works);
        }
    }
}
