//! Roles, and who holds them.

use picket_auth_types::{
    App, BuiltInRole,
    accounts::{Role, RoleDefinition},
    fill,
};
use picket_base::version::{self, Precondition};
use sqlx::AnyConnection;

use super::{last_admin::LastAdminGuard, names, store::UserStore};
use crate::{
    credentials::identity::Grant,
    error::{Error, Result},
};

impl UserStore {
    /// Lists all roles, the built-in ones first.
    pub async fn roles(&self) -> Result<Vec<Role>> {
        all(self.app, &mut *self.db.reader().acquire().await?).await
    }

    /// Makes the role, or redefines it for all who hold it.
    pub async fn put_role(
        &self,
        name: &str,
        definition: &RoleDefinition,
        precondition: &Precondition,
    ) -> Result<Role> {
        let name = changeable(self.app, name)?;
        if definition.permissions.is_empty() {
            return Err(Error::InvalidRequest("A role needs at least one permission".to_owned()));
        }
        let (permissions, scope) =
            (join_permissions(self.app, &definition.permissions)?, definition.scope.trim());
        let mut change = LastAdminGuard::begin(self).await?;
        check_version(find(self.app, change.connection(), &name).await?.as_ref(), precondition)?;
        let upsert = sqlx::query(
            "INSERT INTO auth_roles (name, permissions, scope) VALUES ($1, $2, $3)
             ON CONFLICT (name) DO UPDATE SET permissions = excluded.permissions, scope = excluded.scope",
        );
        upsert.bind(&name).bind(&permissions).bind(scope).execute(change.connection()).await?;
        if let Some(required) = definition.requires_second_factor {
            set_second_factor_rule(change.connection(), &name, required).await?;
        }
        let role = get(self.app, change.connection(), &name).await?;
        change.commit().await?;
        Ok(role)
    }

    /// Sets whether a role requires a second factor. This works for built-in roles too.
    pub async fn require_second_factor(
        &self,
        name: &str,
        required: bool,
        precondition: &Precondition,
    ) -> Result<Role> {
        let name = names::key(name);
        let mut change = LastAdminGuard::begin(self).await?;
        check_version(Some(&get(self.app, change.connection(), &name).await?), precondition)?;
        set_second_factor_rule(change.connection(), &name, required).await?;
        let role = get(self.app, change.connection(), &name).await?;
        change.commit().await?;
        Ok(role)
    }

    /// Deletes a role and takes it from all who hold it, so that a later role of that name starts with nobody.
    pub async fn delete_role(&self, name: &str, precondition: &Precondition) -> Result<Role> {
        let name = changeable(self.app, name)?;
        let mut change = LastAdminGuard::begin(self).await?;
        let role = get(self.app, change.connection(), &name).await?;
        check_version(Some(&role), precondition)?;
        for delete in [
            "DELETE FROM auth_roles WHERE name = $1",
            "DELETE FROM auth_user_roles WHERE role = $1",
            "DELETE FROM auth_role_rules WHERE role = $1",
        ] {
            sqlx::query(delete).bind(&role.name).execute(change.connection()).await?;
        }
        change.commit().await?;
        Ok(role)
    }
}

async fn find(app: &App, connection: &mut AnyConnection, name: &str) -> Result<Option<Role>> {
    Ok(all(app, connection).await?.into_iter().find(|role| role.name == name))
}

async fn get(app: &App, connection: &mut AnyConnection, name: &str) -> Result<Role> {
    find(app, connection, name).await?.ok_or_else(|| Error::NotFound("There is no such role".to_owned()))
}

fn check_version(role: Option<&Role>, precondition: &Precondition) -> Result<()> {
    if precondition.holds(&[role.map_or(version::NONE, |role| &role.version)]) {
        return Ok(());
    }
    let cause = match role {
        None => "Someone has removed this role in the meantime",
        Some(_) if precondition.holds(&[version::NONE]) => "There is a role of that name already",
        Some(_) => "Someone has changed this role in the meantime",
    };
    Err(Error::Conflict(format!("{cause}, so nothing was saved")))
}

async fn set_second_factor_rule(connection: &mut AnyConnection, role: &str, required: bool) -> Result<()> {
    let statement = match required {
        true => "INSERT INTO auth_role_rules (role) VALUES ($1) ON CONFLICT DO NOTHING",
        false => "DELETE FROM auth_role_rules WHERE role = $1",
    };
    Ok(sqlx::query(statement).bind(role).execute(connection).await.map(drop)?)
}

pub(super) async fn all(app: &App, connection: &mut AnyConnection) -> Result<Vec<Role>> {
    let second_factor_roles: Vec<String> =
        sqlx::query_scalar("SELECT role FROM auth_role_rules").fetch_all(&mut *connection).await?;
    let query = sqlx::query_as("SELECT name, permissions, scope FROM auth_roles ORDER BY name");
    let rows: Vec<(String, String, String)> = query.fetch_all(connection).await?;
    // A stored role is hidden if the app has since given its name to a built-in role.
    let own =
        rows.into_iter().filter(|(name, ..)| app.find_role(name).is_none()).map(|(name, stored, scope)| {
            fill!(Role { name, permissions: owned(&split_permissions(app, &stored)), scope })
        });
    let mut roles = Vec::from_iter(app.roles.iter().map(built_in_role).chain(own));
    for role in &mut roles {
        role.requires_second_factor = second_factor_roles.contains(&role.name);
        role.version =
            version::of(&(&role.name, &role.permissions, &role.scope, role.requires_second_factor));
    }
    Ok(roles)
}

pub fn built_in_role(role: &BuiltInRole) -> Role {
    fill!(Role {
        name: role.name.into(),
        permissions: owned(&role.permissions),
        scope: role.scope.into(),
        built_in: true
    })
}

/// What the role of this name allows, given its stored permissions and scope if it is not built in.
pub fn grant(app: &'static App, name: &str, stored: Option<(&str, &str)>) -> Option<Grant> {
    app.find_role(name).map(Grant::from).or_else(|| {
        let (permissions, scope) = stored?;
        Some(Grant {
            permissions: split_permissions(app, permissions).into(),
            scope: scope.to_owned().into(),
        })
    })
}

/// Replaces the roles that a user has from admins, or those they have from groups.
pub async fn assign(
    app: &App,
    connection: &mut AnyConnection,
    user_id: &str,
    roles: &[String],
    from_group: bool,
) -> Result<()> {
    let known: Vec<String> = all(app, &mut *connection).await?.into_iter().map(|role| role.name).collect();
    let clear = sqlx::query("DELETE FROM auth_user_roles WHERE user_id = $1 AND from_group = $2");
    clear.bind(user_id).bind(i64::from(from_group)).execute(&mut *connection).await?;
    for role in roles.iter().map(|role| names::key(role)) {
        if !known.contains(&role) {
            return Err(Error::InvalidRequest(format!(
                "There is no role {role:?}. There are: {}",
                known.join(", ")
            )));
        }
        let insert = sqlx::query(
            "INSERT INTO auth_user_roles (user_id, role, from_group) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        );
        insert.bind(user_id).bind(role).bind(i64::from(from_group)).execute(&mut *connection).await?;
    }
    Ok(())
}

/// Rewrites the scope of every role whose scope is exactly `old`, as part of the caller's transaction.
/// It is for an app that changes its scope syntax in an upgrade, and writes nothing to the audit log.
pub async fn replace_role_scope(transaction: &mut AnyConnection, old: &str, new: &str) -> sqlx::Result<()> {
    let update = sqlx::query("UPDATE auth_roles SET scope = $1 WHERE scope = $2");
    update.bind(new).bind(old).execute(transaction).await.map(drop)
}

fn changeable(app: &App, name: &str) -> Result<String> {
    let name = names::role(name)?;
    if name == App::VISITOR || app.find_role(&name).is_some() {
        return Err(Error::Conflict(format!("The role {name} is built in, and cannot be changed")));
    }
    Ok(name)
}

pub fn join_permissions(app: &App, wanted: &[String]) -> Result<String> {
    if let Some(unknown) = wanted.iter().find(|name| !app.permissions.contains(&name.as_str())) {
        let known = app.permissions.join(", ");
        return Err(Error::InvalidRequest(format!("There is no permission {unknown:?}. There are: {known}")));
    }
    Ok(split_permissions(app, &wanted.join(",")).join(","))
}

/// Parses stored permissions into the app's order, and drops any that the app no longer has.
pub fn split_permissions(app: &App, stored: &str) -> Vec<&'static str> {
    app.permissions.iter().copied().filter(|known| stored.split(',').any(|name| name == *known)).collect()
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}
