//! People whom an OIDC provider vouches for.

use picket_auth_types::security::AuditEvent;
use picket_base::{clock::now_ms, random};
use sqlx::AnyConnection;

use super::{Directory, Person, names::MAX_NAME_CHARS, roles};
use crate::{
    audit::Auditor,
    client::Client,
    error::{Error, Result},
};

/// What the provider said.
pub struct ExternalUser {
    pub issuer: String,
    pub subject: String,
    pub username: String,
    pub email: Option<String>,
    pub groups: Vec<String>,
}

impl Directory {
    /// Adds them, or refreshes their name, e-mail address and groups. `None` if they were removed.
    pub async fn record_sign_in(&self, user: &ExternalUser, client: &Client) -> Result<Option<Person>> {
        let upsert = sqlx::query_scalar(
            "INSERT INTO auth_users (id, username, email, issuer, subject, group_names, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7)
             ON CONFLICT (issuer, subject) DO UPDATE
             SET username = excluded.username, email = excluded.email, group_names = excluded.group_names
             RETURNING id",
        );
        let mut transaction = self.db.begin().await?;
        if was_removed(&mut transaction, user).await? {
            return Ok(None);
        }
        let new_id = random::id();
        let id: String = upsert
            .bind(&new_id)
            .bind(printable(&user.username, MAX_NAME_CHARS))
            .bind(user.email.as_deref().map(|email| printable(email, 254)))
            .bind(&user.issuer)
            .bind(&user.subject)
            .bind(serde_json::to_string(&user.groups).map_err(Error::internal)?)
            .bind(now_ms())
            .fetch_one(&mut *transaction)
            .await?;
        // Kept for backups, and for while this provider is turned off. Requests go by the mapping itself.
        let mapped = self.doors.provider.as_ref().map(|door| door.roles_of(&user.groups)).unwrap_or_default();
        let known = roles::all(self.app, &mut transaction).await?.into_iter().map(|role| role.name);
        let held = Vec::from_iter(known.filter(|name| mapped.contains(&name.as_str())));
        roles::assign(self.app, &mut transaction, &id, &held, true).await?;
        transaction.commit().await?;

        let person = self.get(&id).await?;
        if id == new_id {
            let detail = format!("By single sign-on. {}", person.summary());
            Auditor::new(&self.db, None, client.address)
                .record_about(&person, AuditEvent::UserAdded, &detail)
                .await;
        }
        Ok(Some(person))
    }

    /// The holder of an access token, with the token's groups in place of those of their last sign-in.
    /// Only a newcomer is written down: a token often says less than a sign-in does.
    pub async fn token_holder(&self, user: &ExternalUser, client: &Client) -> Result<Option<Person>> {
        match self.find_external(&user.issuer, &user.subject).await? {
            Some(known) => {
                self.with_group_roles(Person { groups: Some(user.groups.clone()), ..known }).await.map(Some)
            }
            None => self.record_sign_in(user, client).await,
        }
    }
}

fn printable(text: &str, max_chars: usize) -> String {
    text.chars().filter(|c| !c.is_control()).take(max_chars).collect()
}

async fn was_removed(db: &mut AnyConnection, user: &ExternalUser) -> Result<bool> {
    let query = sqlx::query("SELECT id FROM auth_removed_users WHERE issuer = $1 AND subject = $2");
    Ok(query.bind(&user.issuer).bind(&user.subject).fetch_optional(db).await?.is_some())
}
