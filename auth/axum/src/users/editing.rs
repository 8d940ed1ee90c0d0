//! Adds, changes and removes users.

use picket_auth_types::{
    App,
    accounts::{AccountChange, NewAccount},
    auth::Secret,
};
use picket_base::{clock::now_ms, random, version::Precondition};
use sqlx::AnyConnection;

use super::{external, last_admin::LastAdminGuard, names, person::Person, roles, store::UserStore};
use crate::{
    credentials::{password::PasswordHash, token::TokenHash, totp::SecondFactors},
    error::{Error, Result},
};

impl UserStore {
    /// Adds a user. Without a password, they cannot sign in until they follow an invitation.
    pub async fn add_user(
        &self,
        new: &NewAccount,
        password: Option<&Secret>,
        precondition: &Precondition,
    ) -> Result<Person> {
        let hash = match password {
            Some(password) => Some(
                self.passwords
                    .hash_new(password, &[&new.username, new.email.as_deref().unwrap_or_default()])
                    .await?,
            ),
            None => None,
        };
        let mut transaction = self.db.begin().await?;
        self.check_versions(&mut transaction, None, precondition).await?;
        let id = insert(self.app, &mut transaction, new, hash.as_ref()).await?;
        transaction.commit().await?;
        self.get(&id).await
    }

    /// Changes a user's roles, or disables or enables them. It takes effect at their next request.
    pub async fn change_user(
        &self,
        id: &str,
        change: &AccountChange,
        precondition: &Precondition,
    ) -> Result<Person> {
        self.get(id).await?;
        let mut transaction = LastAdminGuard::begin(self).await?;
        self.check_versions(transaction.connection(), Some(id), precondition).await?;
        if let Some(roles) = &change.roles {
            roles::assign(self.app, transaction.connection(), id, roles, false).await?;
        }
        if let Some(disabled) = change.disabled {
            let update = sqlx::query("UPDATE auth_users SET disabled = $1 WHERE id = $2");
            update.bind(i64::from(disabled)).bind(id).execute(transaction.connection()).await?;
        }
        transaction.commit().await?;
        // Otherwise enabling them again would revive all their sessions.
        if change.disabled == Some(true) {
            self.sessions.remove_all(id, None).await?;
        }
        self.get(id).await
    }

    pub async fn delete_user(&self, id: &str, precondition: &Precondition) -> Result<Person> {
        let person = self.get(id).await?;
        let mut transaction = LastAdminGuard::begin(self).await?;
        self.check_versions(transaction.connection(), Some(id), precondition).await?;
        external::remember_removal(transaction.connection(), id).await?;
        sqlx::query("DELETE FROM auth_users WHERE id = $1")
            .bind(id)
            .execute(transaction.connection())
            .await?;
        transaction.commit().await?;
        self.remove_factors(id).await?;
        self.sessions.remove_all(id, None).await?;
        Ok(person)
    }

    /// Refuses a stale save. Assigning a role grants whatever it allows now, so `precondition` may name roles as well
    /// as the user.
    async fn check_versions(
        &self,
        change: &mut AnyConnection,
        user_id: Option<&str>,
        precondition: &Precondition,
    ) -> Result<()> {
        if !precondition.is_given() {
            return Ok(());
        }
        let user = self.everyone(change).await?.into_iter().find(|person| Some(&*person.id) == user_id);
        let roles = roles::all(self.app, change).await?.into_iter().map(|role| role.version);
        if precondition.holds(&Vec::from_iter(roles.chain(user.map(|user| user.version())))) {
            return Ok(());
        }
        let what = if user_id.is_some() { "this account or one of its roles" } else { "one of these roles" };
        Err(Error::Conflict(format!("Someone has changed {what} in the meantime, so nothing was saved")))
    }

    pub async fn set_password(&self, person: &Person, password: &Secret) -> Result<()> {
        person.must_be_local()?;
        let hash = self.passwords.hash_new(password, &person.names()).await?;
        let mut transaction = self.db.begin().await?;
        // Check that the password is unchanged, or a change that was allowed by the old one could undo a reset.
        let stored =
            sqlx::query_scalar("SELECT password_hash FROM auth_users WHERE id = $1").bind(&person.id);
        let stored: Option<String> = stored.fetch_optional(&mut *transaction).await?.flatten();
        if stored.as_deref() != person.password.as_ref().map(PasswordHash::expose) {
            return Err(Error::Conflict("The password has just been changed by someone else".to_owned()));
        }
        store_password(&mut transaction, &person.id, &hash).await?;
        Ok(transaction.commit().await?)
    }

    /// Removes the user's authenticator app, recovery codes and passkeys.
    pub async fn remove_factors(&self, user_id: &str) -> Result<()> {
        sqlx::query("DELETE FROM auth_passkeys WHERE user_id = $1")
            .bind(user_id)
            .execute(self.db.writer())
            .await?;
        SecondFactors(&self.db).remove(user_id).await.map(drop)
    }

    pub async fn end_sessions(&self, id: &str, except: Option<&TokenHash>) -> Result<()> {
        self.sessions.remove_all(id, except).await
    }
}

pub(super) async fn insert(
    app: &App,
    connection: &mut AnyConnection,
    new: &NewAccount,
    hash: Option<&PasswordHash>,
) -> Result<String> {
    let (id, username, email) =
        (random::id(), names::username(&new.username)?, names::email(new.email.as_deref())?);
    let insert = sqlx::query(
        "INSERT INTO auth_users (id, username, email, username_key, email_key, password_hash, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING",
    );
    let insert = insert.bind(&id).bind(&username).bind(email.as_deref());
    let insert = insert.bind(names::key(&username)).bind(email.as_deref().map(names::key));
    let inserted =
        insert.bind(hash.map(PasswordHash::expose)).bind(now_ms()).execute(&mut *connection).await?;
    if inserted.rows_affected() == 0 {
        return Err(Error::Conflict("Someone has that user name or e-mail address already".to_owned()));
    }
    roles::assign(app, connection, &id, &new.roles, false).await?;
    Ok(id)
}

/// Stores a password hash, and deletes the user's one-time links, which must not outlive the old password.
pub(super) async fn store_password(
    connection: &mut AnyConnection,
    id: &str,
    hash: &PasswordHash,
) -> Result<()> {
    let update = sqlx::query("UPDATE auth_users SET password_hash = $1 WHERE id = $2");
    update.bind(hash.expose()).bind(id).execute(&mut *connection).await?;
    sqlx::query("DELETE FROM auth_invitations WHERE user_id = $1").bind(id).execute(connection).await?;
    Ok(())
}
