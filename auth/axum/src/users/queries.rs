//! Reads users, each with their roles, in one query.

use picket_auth_types::App;
use picket_base::db::{Row, Value};
use sqlx::AnyConnection;

use super::{
    names,
    person::{HeldRole, Person},
    roles,
    store::UserStore,
};
use crate::{
    credentials::{identity::Grant, password::PasswordHash},
    error::{Error, Result},
};

/// Gives a row for each role that a person holds, or one with no role.
macro_rules! select_people {
    ($rest:literal) => {
        concat!(
            "SELECT u.id, u.username, u.email, u.password_hash, u.issuer, u.group_names, u.disabled, u.created_at,
                    u.subject, u.claim_names, u.vouched_at,
                    held.role, held.from_group, r.permissions, r.scope, rules.role AS rule,
                    (SELECT COUNT(*) FROM auth_second_factors f WHERE f.user_id = u.id AND f.confirmed = 1) AS totp,
                    (SELECT COUNT(*) FROM auth_passkeys p WHERE p.user_id = u.id) AS passkeys
             FROM auth_users u
             LEFT JOIN auth_user_roles held ON held.user_id = u.id
             LEFT JOIN auth_role_rules rules ON rules.role = held.role
             LEFT JOIN auth_roles r ON r.name = held.role ",
            $rest
        )
    };
}

impl UserStore {
    pub async fn people(&self) -> Result<Vec<Person>> {
        self.everyone(&mut *self.db.reader().acquire().await?).await
    }

    pub async fn find(&self, id: &str) -> Result<Option<Person>> {
        self.look_up(select_people!("WHERE u.id = $1"), &[id]).await
    }

    pub async fn get(&self, id: &str) -> Result<Person> {
        self.find(id).await?.ok_or_else(|| Error::NotFound("There is no such user".to_owned()))
    }

    /// A local user, by name or e-mail address in any letter case.
    pub async fn find_local(&self, name: &str) -> Result<Option<Person>> {
        let sql = select_people!("WHERE u.username_key = $1 OR u.email_key = $1");
        self.look_up(sql, &[&names::key(name)]).await
    }

    pub async fn find_external(&self, issuer: &str, subject: &str) -> Result<Option<Person>> {
        self.look_up(select_people!("WHERE u.issuer = $1 AND u.subject = $2"), &[issuer, subject]).await
    }

    async fn look_up(&self, sql: &'static str, keys: &[&str]) -> Result<Option<Person>> {
        // PostgreSQL refuses to compare text that holds a NUL, and no name or id has one.
        if keys.iter().any(|key| key.contains('\0')) {
            return Ok(None);
        }
        let keys = keys.iter().copied().map(Value::from).collect();
        let Some(person) =
            gather_roles(self.db.look_up_often(sql, keys, |row| read_person(self.app, row)).await?).pop()
        else {
            return Ok(None);
        };
        self.with_group_roles(person).await.map(Some)
    }

    /// Replaces the user's group roles by the current mapping, which may differ from that of their last sign-in.
    pub(super) async fn with_group_roles(&self, mut person: Person) -> Result<Person> {
        let Some(names) = self.enabled_methods.mapped_roles(&person) else { return Ok(person) };
        let mut held = Vec::new();
        for name in names {
            held.extend(self.grant_of(name).await?.map(|grant| from_group(name, grant)));
        }
        person.replace_group_roles(held);
        Ok(person)
    }

    /// Returns what a role allows. A mapping may name a role that does not exist yet, which grants nothing.
    async fn grant_of(&self, role: &str) -> Result<Option<Grant>> {
        if let Some(built_in) = roles::grant(self.app, role, None) {
            return Ok(Some(built_in));
        }
        let read = |row: &Row| {
            Ok(roles::grant(
                self.app,
                role,
                Some((&row.get::<String>("permissions")?, &row.get::<String>("scope")?)),
            ))
        };
        let sql = "SELECT permissions, scope FROM auth_roles WHERE name = $1";
        Ok(self.db.look_up_often(sql, vec![role.into()], read).await?.pop().flatten())
    }

    /// Reads all users through `connection`, which may be a transaction.
    pub(super) async fn everyone(&self, connection: &mut AnyConnection) -> Result<Vec<Person>> {
        let rows =
            sqlx::query(select_people!("ORDER BY u.created_at, u.id")).fetch_all(&mut *connection).await?;
        let mut people = gather_roles(
            rows.iter().map(|row| read_person(self.app, &Row::Pooled(row))).collect::<Result<_, _>>()?,
        );
        let roles = roles::all(self.app, connection).await?;
        for person in &mut people {
            let Some(names) = self.enabled_methods.mapped_roles(person) else { continue };
            let held = roles.iter().filter(|role| names.contains(&role.name.as_str())).filter_map(|role| {
                let grant =
                    roles::grant(self.app, &role.name, Some((&role.permissions.join(","), &role.scope)))?;
                Some(from_group(&role.name, grant))
            });
            person.replace_group_roles(held.collect());
        }
        Ok(people)
    }
}

/// A role from a group never requires a second factor here, since the provider handles that.
fn from_group(name: &str, grant: Grant) -> HeldRole {
    HeldRole { name: name.to_owned(), from_group: true, requires_second_factor: false, grant }
}

fn gather_roles(mut rows: Vec<Person>) -> Vec<Person> {
    rows.dedup_by(|next, first| {
        let is_same = next.id == first.id;
        if is_same {
            first.roles.append(&mut next.roles);
        }
        is_same
    });
    rows
}

fn read_person(app: &'static App, row: &Row) -> sqlx::Result<Person> {
    // A list that cannot be read is empty, which gives no role.
    let list = |column: &str| -> sqlx::Result<Option<Vec<String>>> {
        let json = row.get::<Option<String>>(column)?;
        Ok(json.map(|json| serde_json::from_str(&json).unwrap_or_default()))
    };
    Ok(Person {
        id: row.get("id")?,
        username: row.get("username")?,
        email: row.get("email")?,
        password: row.get::<Option<String>>("password_hash")?.map(PasswordHash::even_if_damaged),
        issuer: row.get("issuer")?,
        subject: row.get("subject")?,
        groups: list("group_names")?,
        claim_names: list("claim_names")?.unwrap_or_default(),
        vouched_at: row.get("vouched_at")?,
        disabled: row.get::<i64>("disabled")? != 0,
        created_at: row.get("created_at")?,
        roles: Vec::from_iter(read_role(app, row)?),
        has_totp: row.get::<i64>("totp")? > 0,
        has_passkey: row.get::<i64>("passkeys")? > 0,
    })
}

fn read_role(app: &'static App, row: &Row) -> sqlx::Result<Option<HeldRole>> {
    let text = |column: &str| row.get::<Option<String>>(column);
    let Some(name) = text("role")? else { return Ok(None) };
    let (permissions, scope) = (text("permissions")?, text("scope")?);
    let Some(grant) = roles::grant(app, &name, permissions.as_deref().zip(scope.as_deref())) else {
        return Ok(None);
    };
    let (from_group, requires_second_factor) = (row.get::<i64>("from_group")? == 1, text("rule")?.is_some());
    Ok(Some(HeldRole { name, from_group, requires_second_factor, grant }))
}
