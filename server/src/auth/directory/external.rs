//! People whom an OIDC provider vouches for.

use super::{Directory, Person, names::MAX_NAME_CHARS, person::HeldRole, roles};
use crate::{
    auth::identity::Grant,
    clock::now_ms,
    error::{Error, Result},
    random,
};

/// What the provider said, and the roles that their groups map to.
pub struct ExternalUser {
    pub issuer: String,
    pub subject: String,
    pub username: String,
    pub email: Option<String>,
    pub groups: Vec<String>,
    pub roles: Vec<String>,
}

impl Directory {
    /// Adds them, or refreshes their name, e-mail address, groups and the roles from those.
    pub async fn record_sign_in(&self, user: &ExternalUser) -> Result<Person> {
        let roles: Vec<String> = self.group_roles(user).await?.into_iter().map(|role| role.name).collect();
        let upsert = sqlx::query_scalar(
            "INSERT INTO users (id, username, email, issuer, subject, group_names, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7)
             ON CONFLICT (issuer, subject) DO UPDATE
             SET username = excluded.username, email = excluded.email, group_names = excluded.group_names
             RETURNING id",
        );
        let mut transaction = self.db.begin().await?;
        let id: String = upsert
            .bind(random::id())
            .bind(printable(&user.username, MAX_NAME_CHARS))
            .bind(user.email.as_deref().map(|email| printable(email, 254)))
            .bind(&user.issuer)
            .bind(&user.subject)
            .bind(serde_json::to_string(&user.groups).map_err(Error::internal)?)
            .bind(now_ms())
            .fetch_one(&mut *transaction)
            .await?;
        roles::assign(&mut transaction, &id, &roles, true).await?;
        transaction.commit().await?;
        self.get(&id).await
    }

    /// The holder of an access token, with the token's groups in place of those of their last sign-in.
    /// Only a newcomer is written down: a token often says less than a sign-in does.
    pub async fn token_holder(&self, user: &ExternalUser) -> Result<Person> {
        let Some(mut person) = self.find_external(&user.issuer, &user.subject).await? else {
            return self.record_sign_in(user).await;
        };
        person.roles.retain(|role| !role.from_group);
        person.roles.extend(self.group_roles(user).await?);
        person.groups = Some(user.groups.clone());
        Ok(person)
    }

    /// A mapping may name a role that has not been made yet, which then gives nothing.
    async fn group_roles(&self, user: &ExternalUser) -> Result<Vec<HeldRole>> {
        let mapped = self.roles().await?.into_iter().filter(|role| user.roles.contains(&role.name));
        let held = mapped.map(|role| {
            let grant = Grant { permissions: role.permissions.into(), scope: role.scope.into() };
            HeldRole {
                name: role.name,
                from_group: true,
                requires_second_factor: role.requires_second_factor,
                grant,
            }
        });
        Ok(held.collect())
    }
}

fn printable(text: &str, max_chars: usize) -> String {
    text.chars().filter(|c| !c.is_control()).take(max_chars).collect()
}
