//! Reads people, each with their roles, in one query.

use picket_api::{
    accounts::Account,
    auth::{AuthType, Method, User},
};
use sqlx::{AnyExecutor, FromRow};

use super::{Directory, names, roles};
use crate::{
    auth::{
        PasswordHash,
        audit::Party,
        identity::{Grant, Identity, SecondFactor},
    },
    error::{Error, Result},
};

#[derive(Clone)]
pub struct Person {
    pub id: String,
    pub username: String,
    pub email: Option<String>,
    pub password: Option<PasswordHash>,
    /// The OIDC provider that vouches for them; none for a local user.
    pub issuer: Option<String>,
    pub groups: Option<Vec<String>>,
    pub disabled: bool,
    pub created_at: i64,
    pub roles: Vec<HeldRole>,
    pub has_totp: bool,
    pub has_passkey: bool,
}

#[derive(Clone)]
pub struct HeldRole {
    pub name: String,
    pub from_group: bool,
    pub requires_second_factor: bool,
    pub grant: Grant,
}

/// Whether a credential goes back to a sign-in by passkey.
#[derive(Clone, Copy, PartialEq)]
pub enum Passkey {
    Shown,
    NotShown,
}

impl Person {
    /// A role that requires a second factor takes an authenticator app, or a passkey that was shown.
    /// For someone from an OIDC provider, factors are the provider's business.
    pub fn identity(&self, passkey: Passkey) -> Identity {
        let method = if self.issuer.is_some() { Method::Oidc } else { Method::Accounts };
        let satisfied =
            self.issuer.is_some() || self.has_totp || self.has_passkey && passkey == Passkey::Shown;
        let (held, withheld): (Vec<&HeldRole>, Vec<&HeldRole>) =
            self.roles.iter().partition(|role| satisfied || !role.requires_second_factor);
        let second_factor = match (withheld.is_empty(), self.has_passkey) {
            (true, _) => SecondFactor::Satisfied,
            (false, true) => SecondFactor::PasskeyNotShown,
            (false, false) => SecondFactor::NoneSetUp,
        };
        let user = User {
            id: self.id.clone(),
            username: self.username.clone(),
            email: self.email.clone(),
            auth_type: self.auth_type(),
            roles: self.role_names(|_| true),
            groups: self.groups.clone(),
        };
        Identity {
            second_factor,
            ..Identity::new(user, method, held.iter().map(|role| role.grant.clone()).collect())
        }
    }

    pub fn account(&self) -> Account {
        Account {
            id: self.id.clone(),
            username: self.username.clone(),
            email: self.email.clone(),
            auth_type: self.auth_type(),
            roles: self.role_names(|_| true),
            group_roles: self.role_names(|role| role.from_group),
            disabled: self.disabled,
            invited: self.is_invited(),
            second_factor: self.has_totp || self.has_passkey,
            created_at: self.created_at,
        }
    }

    /// For the audit log.
    pub fn summary(&self) -> String {
        let roles = Some(self.role_names(|_| true).join(", ")).filter(|roles| !roles.is_empty());
        format!(
            "{}. Roles: {}",
            if self.disabled { "Disabled" } else { "Enabled" },
            roles.as_deref().unwrap_or("none")
        )
    }

    /// What a guesser would know of them.
    pub fn names(&self) -> [&str; 2] {
        [&self.username, self.email.as_deref().unwrap_or_default()]
    }

    /// Has no way to sign in yet.
    pub fn is_invited(&self) -> bool {
        self.issuer.is_none() && self.password.is_none()
    }

    fn auth_type(&self) -> AuthType {
        if self.issuer.is_some() { AuthType::External } else { AuthType::Internal }
    }

    fn role_names(&self, wanted: impl Fn(&HeldRole) -> bool) -> Vec<String> {
        let mut names: Vec<String> =
            self.roles.iter().filter(|role| wanted(role)).map(|role| role.name.clone()).collect();
        names.sort();
        names.dedup();
        names
    }
}

impl From<&Person> for Party {
    fn from(person: &Person) -> Self {
        Self { id: person.id.clone(), name: person.username.clone() }
    }
}

/// One row for each role that a person holds, or one with no role.
#[derive(FromRow)]
struct Row {
    id: String,
    username: String,
    email: Option<String>,
    password_hash: Option<String>,
    issuer: Option<String>,
    group_names: Option<String>,
    disabled: i64,
    created_at: i64,
    role: Option<String>,
    from_group: Option<i64>,
    permissions: Option<String>,
    scope: Option<String>,
    rule: Option<String>,
    totp: i64,
    passkeys: i64,
}

macro_rules! select_people {
    ($rest:literal) => {
        concat!(
            "SELECT u.id, u.username, u.email, u.password_hash, u.issuer, u.group_names, u.disabled, u.created_at,
                    held.role, held.from_group, r.permissions, r.scope, rules.role AS rule,
                    (SELECT COUNT(*) FROM second_factors f WHERE f.user_id = u.id AND f.confirmed = 1) AS totp,
                    (SELECT COUNT(*) FROM passkeys p WHERE p.user_id = u.id) AS passkeys
             FROM users u
             LEFT JOIN user_roles held ON held.user_id = u.id
             LEFT JOIN role_rules rules ON rules.role = held.role
             LEFT JOIN roles r ON r.name = held.role ",
            $rest
        )
    };
}

async fn fetch(executor: impl AnyExecutor<'_>, sql: &'static str, arguments: &[&str]) -> Result<Vec<Person>> {
    // PostgreSQL refuses to compare text that holds a NUL, and no name or id has one.
    if arguments.iter().any(|argument| argument.contains('\0')) {
        return Ok(Vec::new());
    }
    let query = arguments.iter().fold(sqlx::query_as(sql), |query, argument| query.bind(*argument));
    let rows: Vec<Row> = query.fetch_all(executor).await?;
    rows.chunk_by(|one, other| one.id == other.id).map(person_from).collect()
}

fn person_from(rows: &[Row]) -> Result<Person> {
    let held = |row: &Row| {
        let name = row.role.clone()?;
        let grant = roles::grant(&name, row.permissions.as_deref().zip(row.scope.as_deref()))?;
        Some(HeldRole {
            name,
            from_group: row.from_group == Some(1),
            requires_second_factor: row.rule.is_some(),
            grant,
        })
    };
    let first = &rows[0];
    Ok(Person {
        id: first.id.clone(),
        username: first.username.clone(),
        email: first.email.clone(),
        password: first.password_hash.as_deref().map(PasswordHash::from_stored).transpose()?,
        issuer: first.issuer.clone(),
        groups: first
            .group_names
            .as_deref()
            .map(serde_json::from_str)
            .transpose()
            .map_err(Error::internal)?,
        disabled: first.disabled != 0,
        created_at: first.created_at,
        roles: rows.iter().filter_map(held).collect(),
        has_totp: first.totp > 0,
        has_passkey: first.passkeys > 0,
    })
}

pub(super) async fn everyone(executor: impl AnyExecutor<'_>) -> Result<Vec<Person>> {
    fetch(executor, select_people!("ORDER BY u.created_at, u.id"), &[]).await
}

impl Directory {
    pub async fn people(&self) -> Result<Vec<Person>> {
        everyone(self.db.reader()).await
    }

    pub async fn find(&self, id: &str) -> Result<Option<Person>> {
        Ok(fetch(self.db.reader(), select_people!("WHERE u.id = $1"), &[id]).await?.pop())
    }

    pub async fn get(&self, id: &str) -> Result<Person> {
        self.find(id).await?.ok_or_else(|| Error::NotFound("There is no such user".to_owned()))
    }

    /// A local user, by name or e-mail address in any letter case.
    pub async fn find_local(&self, name: &str) -> Result<Option<Person>> {
        let sql = select_people!("WHERE u.username_key = $1 OR u.email_key = $1");
        Ok(fetch(self.db.reader(), sql, &[&names::key(name)]).await?.pop())
    }

    pub async fn find_external(&self, issuer: &str, subject: &str) -> Result<Option<Person>> {
        let sql = select_people!("WHERE u.issuer = $1 AND u.subject = $2");
        Ok(fetch(self.db.reader(), sql, &[issuer, subject]).await?.pop())
    }
}
