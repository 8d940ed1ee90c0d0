//! One-time links, through which people choose their own password.

use picket_auth_types::{
    Admin,
    accounts::{AcceptInvitation, Invitation, NewAccount},
    auth::Secret,
    fill,
};
use picket_base::clock::{DAY, now_ms};
use sqlx::{AnyConnection, AnyExecutor};

use super::{
    editing,
    person::{CredentialOrigin, Person},
    store::UserStore,
};
use crate::{
    credentials::{
        identity::{Factor, Identity},
        password::PasswordHash,
        token::{TokenHash, new_token},
    },
    db::from_row,
    error::{Error, Result},
};

const INVITATION_LIFETIME: i64 = 7 * DAY;
/// Shorter, since these links take over an account that exists, or make an admin.
const RESET_LIFETIME: i64 = DAY;

struct Link {
    token_hash: String,
    user_id: Option<String>,
    /// The admin who made it, or `None` for the operator.
    made_by: Option<String>,
    by_second_factor: i64,
}

from_row!(Link: token_hash, user_id, made_by, by_second_factor);

impl UserStore {
    /// Whether the app still waits for its first admin.
    pub async fn needs_setup(&self) -> Result<bool> {
        self.awaits_first_admin(&mut *self.db.reader().acquire().await?).await
    }

    pub async fn invite_first_admin(&self) -> Result<Secret> {
        store(self.db.writer(), None, None, now_ms() + RESET_LIFETIME).await
    }

    /// Makes a one-time link, which replaces any earlier link of this user. Their password works until the link is
    /// used. The link works for as long as `creator` could make it again. `None` stands for the operator, who always
    /// could.
    pub async fn invite(&self, person: &Person, creator: Option<&Identity>) -> Result<Invitation> {
        person.must_be_local()?;
        let now = now_ms();
        let expires_at = now + if person.is_invited() { INVITATION_LIFETIME } else { RESET_LIFETIME };
        let mut transaction = self.db.begin().await?;
        let clear = sqlx::query("DELETE FROM auth_invitations WHERE user_id = $1 OR expires_at <= $2");
        clear.bind(&person.id).bind(now).execute(&mut *transaction).await?;
        let token = store(&mut *transaction, Some(&person.id), creator, expires_at).await?;
        transaction.commit().await?;
        Ok(fill!(Invitation { user: person.account(), token, expires_at }))
    }

    /// Returns the user whom a link is for, or `None` for the link that makes the first admin.
    pub async fn invitee(&self, token: &Secret) -> Result<Option<Person>> {
        let mut connection = self.db.reader().acquire().await?;
        let query =
            sqlx::query_as("SELECT * FROM auth_invitations WHERE token_hash = $1 AND expires_at > $2");
        let query = query.bind(TokenHash::of(token.expose()).as_str().to_owned()).bind(now_ms());
        let link: Link = query.fetch_optional(&mut *connection).await?.ok_or_else(invalid_link)?;
        let people = self.everyone(&mut connection).await?;
        match &link.user_id {
            Some(id) if self.is_link_valid(&link, &people) => {
                Ok(people.into_iter().find(|person| person.id == *id))
            }
            None if self.awaits_first_admin(&mut connection).await? => Ok(None),
            _ => Err(invalid_link()),
        }
    }

    /// Deletes the links that are no longer valid, so that enabling or promoting someone again brings none back.
    pub(super) async fn end_orphaned_links(&self, change: &mut AnyConnection) -> Result<()> {
        let links = sqlx::query_as("SELECT * FROM auth_invitations WHERE user_id IS NOT NULL");
        let links: Vec<Link> = links.fetch_all(&mut *change).await?;
        let people = self.everyone(change).await?;
        for link in links.iter().filter(|link| !self.is_link_valid(link, &people)) {
            let delete =
                sqlx::query("DELETE FROM auth_invitations WHERE token_hash = $1").bind(&link.token_hash);
            delete.execute(&mut *change).await?;
        }
        Ok(())
    }

    fn is_link_valid(&self, link: &Link, people: &[Person]) -> bool {
        let person = |id: &Option<String>| people.iter().find(|person| Some(&person.id) == id.as_ref());
        let origin = CredentialOrigin::Issued { by_second_factor: link.by_second_factor == 1 };
        let is_admin = |creator: &Person| {
            self.enabled_methods.allow_sign_in(creator) && creator.identity(origin).may(Admin)
        };
        person(&link.user_id).is_some_and(|invitee| !invitee.disabled)
            && (link.made_by.is_none() || person(&link.made_by).is_some_and(is_admin))
    }

    /// A user who merely signed in by single sign-on does not count, or they could invalidate the operator's link.
    async fn awaits_first_admin(&self, connection: &mut AnyConnection) -> Result<bool> {
        let local = sqlx::query("SELECT id FROM auth_users WHERE issuer IS NULL LIMIT 1");
        Ok(local.fetch_optional(&mut *connection).await?.is_none() && !self.finds_admin(connection).await?)
    }

    /// Checks and hashes the password that someone chose through a link.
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
        let consume = sqlx::query("DELETE FROM auth_invitations WHERE token_hash = $1");
        let used = consume
            .bind(TokenHash::of(acceptance.token.expose()).as_str())
            .execute(&mut *transaction)
            .await?;
        if used.rows_affected() == 0 {
            return Err(invalid_link());
        }
        let id = match invitee {
            Some(person) => {
                editing::store_password(&mut transaction, &person.id, &hash).await.map(|()| person.id)?
            }
            None if self.awaits_first_admin(&mut transaction).await? => {
                // Each start of the server printed another such link.
                sqlx::query("DELETE FROM auth_invitations WHERE user_id IS NULL")
                    .execute(&mut *transaction)
                    .await?;
                let username = acceptance.username.clone().unwrap_or_default();
                let admin = fill!(NewAccount {
                    username,
                    email: acceptance.email.clone(),
                    roles: vec![self.app.roles[0].name.to_owned()],
                });
                editing::insert(self.app, &mut transaction, &admin, Some(&hash)).await?
            }
            None => return Err(invalid_link()),
        };
        transaction.commit().await?;
        self.end_sessions(&id, None).await?;
        self.get(&id).await
    }
}

async fn store(
    executor: impl AnyExecutor<'_>,
    user_id: Option<&str>,
    creator: Option<&Identity>,
    expires_at: i64,
) -> Result<Secret> {
    let token = new_token();
    let insert = sqlx::query(
        "INSERT INTO auth_invitations (token_hash, user_id, expires_at, made_by, by_second_factor) VALUES ($1, $2, $3, $4, $5)",
    );
    insert
        .bind(TokenHash::of(token.expose()).as_str())
        .bind(user_id)
        .bind(expires_at)
        .bind(creator.map(|creator| creator.user.id.as_str()))
        .bind(i64::from(creator.is_some_and(|creator| creator.factor == Factor::Shown)))
        .execute(executor)
        .await?;
    Ok(token)
}

fn invalid_link() -> Error {
    Error::NotFound(
        "This link has been used, has expired or was withdrawn. Ask an admin for a new one".to_owned(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        credentials::password::{PasswordRules, Passwords},
        sessions,
    };

    #[tokio::test]
    async fn a_link_stops_working_when_it_expires() {
        let (db, _folder) = crate::db::temporary().await;
        let app = Box::leak(Box::new(picket_auth_types::App::new("Test")));
        let passwords = Passwords::new(app, PasswordRules::default());
        let user_store =
            UserStore::new(app, db.clone(), sessions::open_store(&db, None), passwords, Default::default());
        for (expires_at, works) in [(now_ms() + DAY, true), (now_ms(), false)] {
            let token = store(db.writer(), None, None, expires_at).await.unwrap();
            assert_eq!(user_store.invitee(&token).await.is_ok(), works);
        }
    }
}
