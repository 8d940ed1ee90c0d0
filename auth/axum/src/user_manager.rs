//! What the host can do from a command, with the server running or stopped.

mod users;

use picket_auth_types::auth::Method;
use picket_auth_types::auth::Secret;
use picket_auth_types::security::AuditEvent;
use picket_base::db::Db;
use sqlx::AnyConnection;

use crate::audit::Auditor;
use crate::audit::Party;
use crate::users::Directory;
use crate::users::Doors;
use crate::users::export::People;
use crate::error::AuthError;
use crate::providers::access_key::Key;
use crate::providers::owner;
use crate::sessions;
use crate::settings::Settings;
use crate::settings::modes::Mode;
use crate::settings::table::AUTH_MODE;
use crate::settings::table::FOR_COMMANDS;
use crate::settings::table::TRUSTED_PROXIES;
use crate::credentials::totp::SecondFactors;

type Result<T> = std::result::Result<T, AuthError>;

/// For your app's commands: it works on the database itself, asks nobody's permission, and writes to the audit log.
pub struct Host {
    settings: Settings,
    db: Db,
    directory: Directory,
    audit: Auditor,
}

impl Settings {
    /// It needs none of a mode's own settings. Where those are missing, it goes by what the server last started with.
    pub async fn host(&self) -> Result<Host> {
        self.must_suit_commands()?;
        let opens_doors = |name: &str| {
            name == AUTH_MODE
                || name == TRUSTED_PROXIES
                || name.starts_with("OIDC_")
                || name.starts_with("PROXY_")
        };
        let knows_doors = !self.problems().iter().any(|(name, _)| opens_doors(name));
        let db = self.open_database().await.map_err(AuthError::internal)?;
        let doors = match &self.parsed.mode {
            Mode::Accounts(accounts) if knows_doors => accounts.doors(),
            _ => Doors::last_served(&db).await?.unwrap_or_default(),
        };
        let store = sessions::open_store(&db, self.parsed.redis.as_ref());
        let directory = Directory::new(self.app, db.clone(), store, self.passwords(), doors);
        Ok(Host { settings: self.clone(), audit: Auditor::on_the_host(&db), db, directory })
    }

    /// A value for `OWNER_PASSWORD_HASH`. A password that is too weak, for the owner called `name`, is refused.
    pub async fn hash_password(&self, name: &str, password: &Secret) -> Result<Secret> {
        self.must_suit_commands()?;
        Ok(self.passwords().hash_new(password, &[name]).await?.expose().to_owned().into())
    }

    /// Tries Redis and the OIDC provider, where they are set, and gives each one's name and how it went.
    pub async fn try_services(&self) -> Vec<(&'static str, Result<()>)> {
        let mut outcomes = Vec::new();
        if let Some(redis) = &self.parsed.redis {
            outcomes.push(("Redis", redis.rehearse().await.map_err(AuthError)));
        }
        #[cfg(feature = "oidc")]
        if let Mode::Accounts(accounts) = &self.parsed.mode
            && let Some(oidc) = &accounts.oidc
        {
            let outcome = crate::providers::oidc::rehearse(oidc, self.site(), self.app);
            outcomes.push(("OIDC provider", outcome.await.map_err(AuthError::internal)));
        }
        outcomes
    }

    fn must_suit_commands(&self) -> Result<()> {
        self.must_be_sound(|name| FOR_COMMANDS.contains(&name)).map_err(AuthError::internal)
    }
}

impl Host {
    /// Ends the owner's tokens and turns off their authenticator app, telling whether they had one. A running server
    /// issues no more tokens until it restarts, since it knows only the old password.
    /// `has_new_password` is for the audit log.
    pub async fn reset_owner(&self, has_new_password: bool) -> Result<bool> {
        let name = if let Mode::Owner(owner) = &self.settings.parsed.mode { &owner.username } else { "" };
        let owner = Party { id: Method::Owner.name().to_owned(), name: name.to_owned() };
        if has_new_password {
            self.audit.record_about(owner.clone(), AuditEvent::PasswordChanged, "").await;
        }
        owner::shut_out_until_restart(&self.db).await?;
        self.remove_authenticator(owner).await
    }

    /// For someone of a [`SignInMode`](crate::SignInMode), by an id such as `ldap:42`: ends their sessions, and turns
    /// off their authenticator app. Call it when their password is reset, or their id is given to someone else.
    pub async fn reset_member(&self, id: &str) -> Result<()> {
        self.directory.end_sessions(id, None).await?;
        self.remove_authenticator(Party { id: id.to_owned(), name: id.to_owned() }).await.map(drop)
    }

    /// Replaces the access key, and signs every device out.
    pub async fn set_access_key(&self, new: &Secret) -> Result<()> {
        let key = Key::new(self.db.clone(), self.settings.parsed.redis.clone(), self.settings.passwords());
        key.replace(new, None).await?;
        self.audit.record(AuditEvent::PasswordChanged, "Access key").await;
        Ok(key.end_sessions(None).await?)
    }

    /// Reads everyone through `connection`, which can be the transaction that reads the rest of your backup.
    pub async fn export(&self, connection: &mut AnyConnection) -> Result<People> {
        Ok(People::export(self.settings.app, connection).await?)
    }

    /// Whether there are no users and no roles, as [`Self::import`] requires.
    pub async fn is_empty(&self) -> Result<bool> {
        let mut connection = self.db.reader().acquire().await.map_err(crate::error::Error::from)?;
        Ok(People::are_absent(&mut connection).await?)
    }

    /// Adds `people` within your `transaction`, and ends every credential from before. A JWT says only the second
    /// of its issue, so one from the rest of this second is refused too.
    ///
    /// A password hash must be Argon2 or bcrypt. Any other is refused, and the error names its user.
    pub async fn import(&self, transaction: &mut AnyConnection, people: &People) -> Result<()> {
        Ok(people.import(self.settings.app, transaction).await?)
    }

    /// Tells whether they had one.
    async fn remove_authenticator(&self, holder: Party) -> Result<bool> {
        let had_one = SecondFactors(&self.db).remove(&holder.id).await?;
        if had_one {
            self.audit.record_about(holder, AuditEvent::FactorRemoved, "Authenticator app").await;
        }
        Ok(had_one)
    }
}
