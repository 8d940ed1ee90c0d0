//! Users who are authenticated by an OIDC provider or a proxy. They are identified by issuer and subject, never by
//! name.
//!
//! The provider still authenticates a user who was removed here, so removals are remembered.

use picket_auth_types::{accounts::RemovedUser, fill, security::AuditEvent};
use picket_base::{clock::now_ms, random};
use sqlx::AnyConnection;

use super::{
    enabled_methods::{EnabledMethods, STORAGE_KEY},
    names::MAX_NAME_CHARS,
    person::{PROXY_ISSUER, Person},
    roles,
    store::UserStore,
};
use crate::{
    audit::{AuditUser, Auditor},
    db::set_value,
    error::{BlockReason, Error, Result},
    refusal,
    request::client::Client,
};

const MAX_EMAIL_CHARS: usize = 254;

/// A user as the provider or the proxy reported them.
#[derive(Clone)]
pub struct ExternalUser {
    pub issuer: String,
    pub subject: String,
    pub username: String,
    pub email: Option<String>,
    pub groups: Vec<String>,
    /// The names of all the claims or headers that were received.
    pub claim_names: Vec<String>,
}

impl ExternalUser {
    fn names(&self) -> (String, Option<String>) {
        let printable = |text: &str, most| text.chars().filter(|c| !c.is_control()).take(most).collect();
        (
            printable(&self.username, MAX_NAME_CHARS),
            self.email.as_deref().map(|email| printable(email, MAX_EMAIL_CHARS)),
        )
    }

    fn differs_from(&self, known: &Person) -> bool {
        self.names() != (known.username.clone(), known.email.clone())
            || known.groups.as_ref() != Some(&self.groups)
            || known.claim_names != self.claim_names
    }
}

impl UserStore {
    /// Adds the user, or updates what is stored about them. It fails with `Error::Blocked` if they may not sign in.
    pub async fn record_sign_in(&self, user: &ExternalUser, client: &Client) -> Result<Person> {
        let before = self.find_external(&user.issuer, &user.subject).await?;
        let mapped = self
            .enabled_methods
            .provider
            .as_ref()
            .map(|provider| provider.roles_of(&user.groups))
            .unwrap_or_default();
        // Check first without the write lock, since a refused user is not stored, and may come back with every request.
        if before.is_none() {
            let mut reader = self.db.reader().acquire().await?;
            must_not_be_removed(&mut reader, user).await?;
            let requires_role =
                self.enabled_methods.provider.as_ref().is_some_and(|provider| provider.requires_role);
            if requires_role && self.existing_roles(&mut reader, &mapped).await?.is_empty() {
                self.explain_lack_of_roles(user);
                return Err(Error::Blocked(BlockReason::NoRole));
            }
        }
        let mut transaction = self.db.begin().await?;
        must_not_be_removed(&mut transaction, user).await?;
        let held = self.existing_roles(&mut transaction, &mapped).await?;
        let new_id = random::id();
        let id = upsert(&mut transaction, &new_id, user).await?;
        // These are stored for backups, and for when this provider is turned off. Requests use the current mapping.
        roles::assign(self.app, &mut transaction, &id, &held, true).await?;
        transaction.commit().await?;

        let (person, audit) = (self.get(&id).await?, Auditor::new(&self.db, None, client.address));
        if id == new_id {
            let detail = format!("By single sign-on. {}", person.summary());
            audit.record_about(&person, AuditEvent::UserAdded, &detail).await;
        } else if let Some(before) = before.filter(|before| before.summary() != person.summary()) {
            let detail = format!("By their groups. {}", person.changes_since(&before));
            audit.record_about(&person, AuditEvent::UserChanged, &detail).await;
        }
        if person.roles.is_empty() {
            self.explain_lack_of_roles(user);
        }
        self.require_allowed(person)
    }

    /// Returns the holder of an access token, with the token's groups in place of those of their last sign-in. Only a
    /// new user is stored, since a token often has fewer claims than a sign-in.
    #[cfg(feature = "oidc")]
    pub async fn token_holder(&self, user: &ExternalUser, client: &Client) -> Result<Person> {
        let Some(known) = self.find_external(&user.issuer, &user.subject).await? else {
            return self.record_sign_in(user, client).await;
        };
        let person = self.with_group_roles(Person { groups: Some(user.groups.clone()), ..known }).await?;
        if person.roles.is_empty() {
            refusal::warn_throttled(
                "an access token gives no role. The provider must put the claim of OIDC_GROUPS_CLAIM in its access \
                 tokens too, with a group from OIDC_GROUP_ROLES",
                &describe_claims(user),
            );
        }
        self.require_allowed(person)
    }

    /// Stores what a proxy reports about a user, but only if it has changed, since the proxy repeats it with each
    /// request.
    pub async fn record_if_changed(&self, user: &ExternalUser, client: &Client) -> Result<Person> {
        let Some(known) = self.find_external(&user.issuer, &user.subject).await? else {
            return self.record_sign_in(user, client).await;
        };
        let description = format!("what the proxy said of the user {}", known.id);
        // An earlier report that is still waiting must be replaced, or it would later give back what this one took away.
        if !user.differs_from(&known) && !self.db.has_background_write(&description) {
            return self.require_allowed(known);
        }
        // This request uses what the proxy reported, whether or not the database can store it just now.
        let (user_store, reported, client) = (self.clone(), user.clone(), client.clone());
        let write = move || async move {
            // Requests keep replacing this write while it waits, so a repeat must cost no more than a read.
            let stored = user_store.find_external(&reported.issuer, &reported.subject).await?;
            if stored.is_some_and(|stored| !reported.differs_from(&stored)) {
                return Ok(());
            }
            match user_store.record_sign_in(&reported, &client).await {
                Err(Error::Blocked(_)) => Ok(()),
                outcome => outcome.map(drop),
            }
        };
        self.db.write_in_background(description, write).wait_briefly().await;
        let (username, email) = user.names();
        self.require_allowed(
            self.with_group_roles(Person { username, email, groups: Some(user.groups.clone()), ..known })
                .await?,
        )
    }

    pub async fn removed_users(&self) -> Result<Vec<RemovedUser>> {
        let query =
            sqlx::query_as("SELECT id, username, removed_at FROM auth_removed_users ORDER BY removed_at, id");
        let rows: Vec<(String, String, i64)> = query.fetch_all(self.db.reader()).await?;
        Ok(rows
            .into_iter()
            .map(|(id, username, removed_at)| fill!(RemovedUser { id, username, removed_at }))
            .collect())
    }

    /// Unblocks a removed user. Their next sign-in creates a new account.
    pub async fn let_back_in(&self, id: &str) -> Result<AuditUser> {
        let user = self.removed_users().await?.into_iter().find(|user| user.id == id);
        let user = user.ok_or_else(|| Error::NotFound("There is no such removed user".to_owned()))?;
        sqlx::query("DELETE FROM auth_removed_users WHERE id = $1")
            .bind(id)
            .execute(self.db.writer())
            .await?;
        Ok(AuditUser { id: user.id, name: user.username })
    }

    /// Stores the enabled methods when a server starts, and discards the groups and links that they make invalid.
    pub async fn apply_enabled_methods(&self) -> Result<()> {
        let before =
            EnabledMethods::stored(&self.db).await?.and_then(|enabled_methods| enabled_methods.provider);
        let mut transaction = self.db.begin().await?;
        // Groups that were read from another claim mean nothing under this one.
        if let Some(now) = &self.enabled_methods.provider
            && before.is_some_and(|before| before.groups_claim != now.groups_claim)
        {
            sqlx::query("UPDATE auth_users SET group_names = '[]' WHERE issuer = $1")
                .bind(&now.issuer)
                .execute(&mut *transaction)
                .await?;
        }
        self.end_orphaned_links(&mut transaction).await?;
        let json = serde_json::to_string(&*self.enabled_methods).map_err(Error::internal)?;
        set_value(&mut transaction, STORAGE_KEY, &json).await?;
        transaction.commit().await?;
        self.warn_of_unknown_roles().await
    }

    async fn warn_of_unknown_roles(&self) -> Result<()> {
        let Some(provider) = &self.enabled_methods.provider else { return Ok(()) };
        let roles = self.roles().await?;
        for (_, role) in
            provider.group_roles.iter().filter(|(_, name)| roles.iter().all(|role| role.name != *name))
        {
            let setting =
                if provider.issuer == PROXY_ISSUER { "PROXY_GROUP_ROLES" } else { "OIDC_GROUP_ROLES" };
            tracing::warn!(role, "{setting} names a role that does not exist yet");
        }
        Ok(())
    }

    async fn existing_roles(&self, db: &mut AnyConnection, roles: &[&str]) -> Result<Vec<String>> {
        let known = roles::all(self.app, db).await?.into_iter().map(|role| role.name);
        Ok(known.filter(|name| roles.contains(&name.as_str())).collect())
    }

    fn require_allowed(&self, person: Person) -> Result<Person> {
        match self.enabled_methods.allow_sign_in(&person) {
            true => Ok(person),
            false => {
                Err(Error::Blocked(if person.disabled { BlockReason::Disabled } else { BlockReason::NoRole }))
            }
        }
    }

    fn explain_lack_of_roles(&self, user: &ExternalUser) {
        let cause = match (user.issuer == PROXY_ISSUER, user.groups.is_empty()) {
            (true, true) => "no groups came, so they give no role. See PROXY_GROUPS_HEADER",
            (true, false) => "none of these groups gives a role. See PROXY_GROUP_ROLES",
            (false, true) => "no groups came, so they give no role. See OIDC_GROUPS_CLAIM and OIDC_SCOPES",
            (false, false) => "none of these groups gives a role. See OIDC_GROUP_ROLES",
        };
        refusal::warn_throttled(cause, &describe_claims(user));
    }
}

fn describe_claims(user: &ExternalUser) -> String {
    format!(
        "{} with the groups [{}], among [{}]",
        user.names().0,
        user.groups.join(", "),
        user.claim_names.join(", ")
    )
}

/// Inserts or updates the user, and returns their id, which is `new_id` for a new user.
async fn upsert(db: &mut AnyConnection, new_id: &str, user: &ExternalUser) -> Result<String> {
    let upsert = sqlx::query_scalar(
        "INSERT INTO auth_users (id, username, email, issuer, subject, group_names, claim_names, created_at, vouched_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $8)
         ON CONFLICT (issuer, subject) DO UPDATE
         SET username = excluded.username, email = excluded.email, group_names = excluded.group_names,
             claim_names = excluded.claim_names, vouched_at = excluded.vouched_at
         RETURNING id",
    );
    let (json, (username, email)) =
        (|names| serde_json::to_string(names).map_err(Error::internal), user.names());
    let upsert = upsert.bind(new_id).bind(username).bind(email).bind(&user.issuer).bind(&user.subject);
    Ok(upsert.bind(json(&user.groups)?).bind(json(&user.claim_names)?).bind(now_ms()).fetch_one(db).await?)
}

async fn must_not_be_removed(db: &mut AnyConnection, user: &ExternalUser) -> Result<()> {
    let query = sqlx::query("SELECT id FROM auth_removed_users WHERE issuer = $1 AND subject = $2");
    let removed = query.bind(&user.issuer).bind(&user.subject).fetch_optional(db).await?;
    removed.map_or(Ok(()), |_| Err(Error::Blocked(BlockReason::Removed)))
}

/// Blocks an external user who is being removed from returning. It does nothing for a local user.
pub async fn remember_removal(db: &mut AnyConnection, user_id: &str) -> Result<()> {
    let insert = sqlx::query(
        "INSERT INTO auth_removed_users (id, username, issuer, subject, removed_at)
         SELECT id, username, issuer, subject, $1 FROM auth_users WHERE id = $2 AND issuer IS NOT NULL",
    );
    Ok(insert.bind(now_ms()).bind(user_id).execute(db).await.map(drop)?)
}
