//! The host's commands for the users of `accounts` and `oidc`.

use picket_auth_types::accounts::Account;
use picket_auth_types::accounts::AccountChange;
use picket_auth_types::accounts::NewAccount;
use picket_auth_types::accounts::RemovedUser;
use picket_auth_types::auth::Secret;
use picket_auth_types::security::AuditEvent;
use picket_base::version::Precondition;

use crate::user_manager::Host;
use crate::user_manager::Result;
use crate::users::Person;
use crate::users::name_key;

impl Host {
    /// Oldest first.
    pub async fn users(&self) -> Result<Vec<Account>> {
        Ok(self.directory.people().await?.iter().map(Person::account).collect())
    }

    /// Those with this id, or this name or e-mail address in any letter case. Names from a provider need not be unique.
    pub async fn find_users(&self, text: &str) -> Result<Vec<Account>> {
        let is_called = |name: &String| name_key(name) == name_key(text);
        let mut users = self.users().await?;
        users.retain(|user| user.id == text || is_called(&user.username) || user.email.iter().any(is_called));
        Ok(users)
    }

    /// False for someone who is disabled, or of a mode that is off.
    pub async fn can_sign_in(&self, id: &str) -> Result<bool> {
        Ok(self.directory.doors.admit(&self.directory.get(id).await?))
    }

    /// Without a password, they can do nothing until they follow a [`Self::password_link`].
    pub async fn add_user(&self, new: &NewAccount, password: Option<&Secret>) -> Result<Account> {
        let person = self.directory.add_user(new, password, &Precondition::default()).await?;
        self.audit.record_about(&person, AuditEvent::UserAdded, &person.summary()).await;
        Ok(person.account())
    }

    /// It is refused if it would leave no admin who can sign in.
    pub async fn change_user(&self, id: &str, change: &AccountChange) -> Result<Account> {
        let before = self.directory.get(id).await?;
        let person = self.directory.change_user(id, change, &Precondition::default()).await?;
        self.audit.record_about(&person, AuditEvent::UserChanged, &person.changes_since(&before)).await;
        Ok(person.account())
    }

    /// The address of a one-time link, through which they choose a password.
    pub async fn password_link(&self, id: &str) -> Result<Secret> {
        let (person, settings) = (self.directory.get(id).await?, &self.settings);
        let token = self.directory.invite(&person, None).await?.token;
        self.audit.record_about(&person, AuditEvent::LinkMade, "").await;
        Ok(settings.site().link(settings.listening, settings.app.invite_page, &token).into())
    }

    /// It also ends their sessions.
    pub async fn set_password(&self, id: &str, password: &Secret) -> Result<()> {
        let person = self.directory.get(id).await?;
        self.directory.set_password(&person, password).await?;
        self.audit.record_about(&person, AuditEvent::PasswordChanged, "").await;
        Ok(self.directory.end_sessions(id, None).await?)
    }

    /// Removes their authenticator app and passkeys, and ends their sessions.
    pub async fn remove_factors(&self, id: &str) -> Result<()> {
        let person = self.directory.get(id).await?;
        self.directory.end_sessions(id, None).await?;
        self.directory.remove_factors(id).await?;
        self.audit.record_about(&person, AuditEvent::FactorRemoved, "All of them").await;
        Ok(())
    }

    /// People of an OIDC provider who were removed, and are kept out.
    pub async fn removed_users(&self) -> Result<Vec<RemovedUser>> {
        Ok(self.directory.removed_users().await?)
    }

    /// Stops keeping one of those out. Their next sign-in makes them a new account.
    pub async fn let_back_in(&self, id: &str) -> Result<()> {
        let user = self.directory.let_back_in(id).await?;
        self.audit.record_about(user, AuditEvent::UserChanged, "Let back in").await;
        Ok(())
    }
}
