//! What the operator can do from a command, with the server running or stopped.

use picket_auth_types::{
    accounts::{Account, AccountChange, NewAccount, RemovedUser},
    auth::{Method, Secret},
    security::AuditEvent,
};
use picket_base::{db::Db, version::Precondition};
use sqlx::AnyConnection;

use crate::{
    audit::{AuditUser, Auditor},
    credentials::totp::SecondFactors,
    error::AuthError,
    providers::{access_key::Key, owner},
    sessions,
    settings::{
        Settings,
        table::{AUTH_MODE, FOR_COMMANDS, TRUSTED_PROXIES},
        values::Mode,
    },
    users::{EnabledMethods, Person, UserStore, export::UserExport, name_key},
};

type Result<T> = std::result::Result<T, AuthError>;

/// Manages users and credentials from your app's commands. It works directly on the database, checks no permissions,
/// and writes to the audit log. [`Settings::user_manager`] creates one.
pub struct UserManager {
    settings: Settings,
    db: Db,
    user_store: UserStore,
    audit: Auditor,
}

impl Settings {
    /// Opens the database, and returns a [`UserManager`]. It needs none of a mode's own settings: where those are
    /// missing, it uses the modes that the server last started with.
    pub async fn user_manager(&self) -> Result<UserManager> {
        self.validate_for_commands()?;
        let affects_methods = |name: &str| {
            name == AUTH_MODE.name
                || name == TRUSTED_PROXIES.name
                || name.starts_with("OIDC_")
                || name.starts_with("PROXY_")
        };
        let knows_methods = !self.problems().iter().any(|(name, _)| affects_methods(name));
        let db = self.open_database().await.map_err(AuthError::internal)?;
        let enabled_methods = match &self.parsed.mode {
            Mode::Accounts(accounts) if knows_methods => accounts.enabled_methods(),
            _ => EnabledMethods::stored(&db).await?.unwrap_or_default(),
        };
        let store = sessions::open_store(&db, self.parsed.redis.as_ref());
        let user_store = UserStore::new(self.app, db.clone(), store, self.passwords(), enabled_methods);
        Ok(UserManager { settings: self.clone(), audit: Auditor::for_command_line(&db), db, user_store })
    }

    /// Hashes a password for `OWNER_PASSWORD_HASH`. It refuses one that is too weak for an owner called `name`.
    pub async fn hash_password(&self, name: &str, password: &Secret) -> Result<Secret> {
        self.validate_for_commands()?;
        Ok(self.passwords().hash_new(password, &[name]).await?.expose().to_owned().into())
    }

    /// Tests the connections to Redis and the OIDC provider, where they are set, and returns each one's name and
    /// result.
    pub async fn try_services(&self) -> Vec<(&'static str, Result<()>)> {
        let mut outcomes = Vec::new();
        if let Some(redis) = &self.parsed.redis {
            outcomes.push(("Redis", redis.check_connection().await.map_err(AuthError)));
        }
        #[cfg(feature = "oidc")]
        if let Mode::Accounts(accounts) = &self.parsed.mode
            && let Some(oidc) = &accounts.oidc
        {
            let outcome = crate::providers::oidc::check_connection(oidc, self.site(), self.app);
            outcomes.push(("OIDC provider", outcome.await.map_err(AuthError::internal)));
        }
        outcomes
    }

    fn validate_for_commands(&self) -> Result<()> {
        self.validate(|name| FOR_COMMANDS.iter().any(|setting| setting.name == name))
            .map_err(AuthError::internal)
    }
}

impl UserManager {
    /// Revokes the owner's tokens and turns off their authenticator app, and returns whether they had one.
    ///
    /// A running server issues no more tokens until it restarts, since it knows only the old password.
    /// `has_new_password` only adds an entry to the audit log.
    pub async fn reset_owner(&self, has_new_password: bool) -> Result<bool> {
        let name = if let Mode::Owner(owner) = &self.settings.parsed.mode { &owner.username } else { "" };
        let owner = AuditUser { id: Method::Owner.name().to_owned(), name: name.to_owned() };
        if has_new_password {
            self.audit.record_about(owner.clone(), AuditEvent::PasswordChanged, "").await;
        }
        owner::block_until_restart(&self.db).await?;
        self.remove_authenticator(owner).await
    }

    /// Ends the sessions and turns off the authenticator app of a [`SignInMode`](crate::SignInMode)'s member, whose
    /// `id` is like `ldap:42`. Call it when their password is reset, or their id is given to someone else.
    pub async fn reset_member(&self, id: &str) -> Result<()> {
        self.user_store.end_sessions(id, None).await?;
        self.remove_authenticator(AuditUser { id: id.to_owned(), name: id.to_owned() }).await.map(drop)
    }

    /// Replaces the access key, and signs every device out.
    pub async fn set_access_key(&self, new: &Secret) -> Result<()> {
        let key = Key::new(self.db.clone(), self.settings.parsed.redis.clone(), self.settings.passwords());
        key.replace(new, None).await?;
        self.audit.record(AuditEvent::PasswordChanged, "Access key").await;
        Ok(key.end_sessions(None).await?)
    }

    /// Exports all users and roles through `connection`, which can be the transaction that reads the rest of your
    /// backup.
    pub async fn export(&self, connection: &mut AnyConnection) -> Result<UserExport> {
        Ok(UserExport::export(self.settings.app, connection).await?)
    }

    /// Returns whether there are no users and no roles, as [`Self::import`] requires.
    pub async fn is_empty(&self) -> Result<bool> {
        let mut connection = self.db.reader().acquire().await.map_err(crate::error::Error::from)?;
        Ok(UserExport::database_is_empty(&mut connection).await?)
    }

    /// Imports `people` within your `transaction`, and ends every earlier credential. A JWT's time of issue is in whole
    /// seconds, so one from the rest of this second is refused too.
    ///
    /// A password hash must be Argon2 or bcrypt. Any other is refused, and the error names its user.
    pub async fn import(&self, transaction: &mut AnyConnection, people: &UserExport) -> Result<()> {
        Ok(people.import(self.settings.app, transaction).await?)
    }

    /// Removes a user's authenticator app, and returns whether they had one.
    async fn remove_authenticator(&self, holder: AuditUser) -> Result<bool> {
        let had_one = SecondFactors(&self.db).remove(&holder.id).await?;
        if had_one {
            self.audit.record_about(holder, AuditEvent::FactorRemoved, "Authenticator app").await;
        }
        Ok(had_one)
    }

    /// Lists all users, oldest first.
    pub async fn users(&self) -> Result<Vec<Account>> {
        Ok(self.user_store.people().await?.iter().map(Person::account).collect())
    }

    /// Finds the users with this id, or with this name or e-mail address in any letter case. There may be several,
    /// since names from a provider need not be unique.
    pub async fn find_users(&self, text: &str) -> Result<Vec<Account>> {
        let is_called = |name: &String| name_key(name) == name_key(text);
        let mut users = self.users().await?;
        users.retain(|user| user.id == text || is_called(&user.username) || user.email.iter().any(is_called));
        Ok(users)
    }

    /// Returns whether a user can sign in. They cannot if they are disabled, their mode is off, or they lack a required
    /// role.
    pub async fn can_sign_in(&self, id: &str) -> Result<bool> {
        Ok(self.user_store.enabled_methods.allow_sign_in(&self.user_store.get(id).await?))
    }

    /// Adds a user. Without a password, they cannot sign in until they follow a [`Self::password_link`].
    pub async fn add_user(&self, new: &NewAccount, password: Option<&Secret>) -> Result<Account> {
        let person = self.user_store.add_user(new, password, &Precondition::default()).await?;
        self.audit.record_about(&person, AuditEvent::UserAdded, &person.summary()).await;
        Ok(person.account())
    }

    /// Changes a user's roles, or disables or enables them. It fails if that would leave no admin who can sign in.
    pub async fn change_user(&self, id: &str, change: &AccountChange) -> Result<Account> {
        let before = self.user_store.get(id).await?;
        let person = self.user_store.change_user(id, change, &Precondition::default()).await?;
        self.audit.record_about(&person, AuditEvent::UserChanged, &person.changes_since(&before)).await;
        Ok(person.account())
    }

    /// Returns the URL of a one-time link, through which the user chooses a password.
    pub async fn password_link(&self, id: &str) -> Result<Secret> {
        let (person, settings) = (self.user_store.get(id).await?, &self.settings);
        let token = self.user_store.invite(&person, None).await?.token;
        self.audit.record_about(&person, AuditEvent::LinkMade, "").await;
        Ok(settings.site().link(settings.listening, settings.app.invite_page, &token).into())
    }

    /// Sets a user's password, and ends their sessions.
    pub async fn set_password(&self, id: &str, password: &Secret) -> Result<()> {
        let person = self.user_store.get(id).await?;
        self.user_store.set_password(&person, password).await?;
        self.audit.record_about(&person, AuditEvent::PasswordChanged, "").await;
        Ok(self.user_store.end_sessions(id, None).await?)
    }

    /// Removes a user's authenticator app and passkeys, and ends their sessions.
    pub async fn remove_factors(&self, id: &str) -> Result<()> {
        let person = self.user_store.get(id).await?;
        self.user_store.end_sessions(id, None).await?;
        self.user_store.remove_factors(id).await?;
        self.audit.record_about(&person, AuditEvent::FactorRemoved, "All of them").await;
        Ok(())
    }

    /// Lists the users from an OIDC provider who were removed, and are blocked from returning.
    pub async fn removed_users(&self) -> Result<Vec<RemovedUser>> {
        Ok(self.user_store.removed_users().await?)
    }

    /// Unblocks a removed user. Their next sign-in creates a new account.
    pub async fn let_back_in(&self, id: &str) -> Result<()> {
        let user = self.user_store.let_back_in(id).await?;
        self.audit.record_about(user, AuditEvent::UserChanged, "Let back in").await;
        Ok(())
    }
}
