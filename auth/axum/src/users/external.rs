//! People whom an OIDC provider or a proxy vouches for. They are known by its word alone, and never by name.

use picket_auth_types::security::AuditEvent;
use picket_base::clock::now_ms;
use picket_base::random;
use sqlx::AnyConnection;

use crate::users::Directory;
use crate::users::PROXY_ISSUER;
use crate::users::Person;
use crate::users::names::MAX_NAME_CHARS;
use crate::users::roles;
use crate::audit::Auditor;
use crate::request::client::Client;
use crate::error::Error;
use crate::error::Result;
use crate::error::ShutOut;
use crate::refusal;

const MAX_EMAIL_CHARS: usize = 254;

/// What the provider said.
#[derive(Clone)]
pub struct ExternalUser {
    pub issuer: String,
    pub subject: String,
    pub username: String,
    pub email: Option<String>,
    pub groups: Vec<String>,
    /// Of all the claims or headers that came.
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

    fn is_news_about(&self, known: &Person) -> bool {
        self.names() != (known.username.clone(), known.email.clone())
            || known.groups.as_ref() != Some(&self.groups)
            || known.claim_names != self.claim_names
    }
}

impl Directory {
    /// Adds them, or refreshes what is known of them. The error may be that they are shut out.
    pub async fn record_sign_in(&self, user: &ExternalUser, client: &Client) -> Result<Person> {
        let before = self.find_external(&user.issuer, &user.subject).await?;
        let mapped = self.doors.provider.as_ref().map(|door| door.roles_of(&user.groups)).unwrap_or_default();
        // Without the writer's lock: someone who is refused is not written down, and may ask with every request.
        if before.is_none() {
            let mut reader = self.db.reader().acquire().await?;
            must_not_be_removed(&mut reader, user).await?;
            let requires_role = self.doors.provider.as_ref().is_some_and(|door| door.requires_role);
            if requires_role && self.existing(&mut reader, &mapped).await?.is_empty() {
                self.explain_lack_of_roles(user);
                return Err(Error::ShutOut(ShutOut::NoRole));
            }
        }
        let mut transaction = self.db.begin().await?;
        must_not_be_removed(&mut transaction, user).await?;
        let held = self.existing(&mut transaction, &mapped).await?;
        let new_id = random::id();
        let id = upsert(&mut transaction, &new_id, user).await?;
        // Kept for backups, and for while this provider is turned off. Requests go by the mapping itself.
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
        self.let_in(person)
    }

    /// The holder of an access token, with the token's groups in place of those of their last sign-in.
    /// Only a newcomer is written down: a token often says less than a sign-in does.
    #[cfg(feature = "oidc")]
    pub async fn token_holder(&self, user: &ExternalUser, client: &Client) -> Result<Person> {
        let Some(known) = self.find_external(&user.issuer, &user.subject).await? else {
            return self.record_sign_in(user, client).await;
        };
        let person = self.with_group_roles(Person { groups: Some(user.groups.clone()), ..known }).await?;
        if person.roles.is_empty() {
            refusal::explain_seldom(
                "an access token gives no role. The provider must put the claim of OIDC_GROUPS_CLAIM in its access \
                 tokens too, with a group from OIDC_GROUP_ROLES",
                &what_came(user),
            );
        }
        self.let_in(person)
    }

    /// For a proxy, which says it all again with each request.
    pub async fn record_if_news(&self, user: &ExternalUser, client: &Client) -> Result<Person> {
        let Some(known) = self.find_external(&user.issuer, &user.subject).await? else {
            return self.record_sign_in(user, client).await;
        };
        if !user.is_news_about(&known) {
            return self.let_in(known);
        }
        // This request goes by what the proxy said, whether or not the database can take it just now.
        let (directory, said, client) = (self.clone(), user.clone(), client.clone());
        let write = move || async move {
            match directory.record_sign_in(&said, &client).await {
                Err(Error::ShutOut(_)) => Ok(()),
                outcome => outcome.map(drop),
            }
        };
        let description = format!("what the proxy said of the user {}", known.id);
        self.db.write_in_background(description, write).wait_briefly().await;
        let (username, email) = user.names();
        self.let_in(
            self.with_group_roles(Person { username, email, groups: Some(user.groups.clone()), ..known })
                .await?,
        )
    }

    async fn existing(&self, db: &mut AnyConnection, roles: &[&str]) -> Result<Vec<String>> {
        let known = roles::all(self.app, db).await?.into_iter().map(|role| role.name);
        Ok(known.filter(|name| roles.contains(&name.as_str())).collect())
    }

    fn let_in(&self, person: Person) -> Result<Person> {
        match self.doors.admit(&person) {
            true => Ok(person),
            false => Err(Error::ShutOut(if person.disabled { ShutOut::Disabled } else { ShutOut::NoRole })),
        }
    }

    fn explain_lack_of_roles(&self, user: &ExternalUser) {
        let cause = match (user.issuer == PROXY_ISSUER, user.groups.is_empty()) {
            (true, true) => "no groups came, so they give no role. See PROXY_GROUPS_HEADER",
            (true, false) => "none of these groups gives a role. See PROXY_GROUP_ROLES",
            (false, true) => "no groups came, so they give no role. See OIDC_GROUPS_CLAIM and OIDC_SCOPES",
            (false, false) => "none of these groups gives a role. See OIDC_GROUP_ROLES",
        };
        refusal::explain_seldom(cause, &what_came(user));
    }
}

fn what_came(user: &ExternalUser) -> String {
    format!(
        "{} with the groups [{}], among [{}]",
        user.names().0,
        user.groups.join(", "),
        user.claim_names.join(", ")
    )
}

/// Gives their id, which is `new_id` for a newcomer.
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
    removed.map_or(Ok(()), |_| Err(Error::ShutOut(ShutOut::Removed)))
}
