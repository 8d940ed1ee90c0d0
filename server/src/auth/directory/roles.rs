//! Roles, and who holds them.

use picket_api::{
    accounts::{Role, RoleDefinition},
    auth::Permission,
};
use sqlx::AnyConnection;

use super::{Directory, last_admin::KeepingAnAdmin, names};
use crate::{
    auth::identity::{BUILT_IN_ROLES, Grant},
    error::{Error, Result},
};

impl Directory {
    /// The built-in ones first.
    pub async fn roles(&self) -> Result<Vec<Role>> {
        all(&mut *self.db.reader().acquire().await?).await
    }

    /// Makes the role, or redefines it for all who hold it.
    pub async fn put_role(&self, name: &str, definition: &RoleDefinition) -> Result<Role> {
        let name = changeable(name)?;
        if definition.permissions.is_empty() {
            return Err(Error::InvalidRequest("A role needs at least one permission".to_owned()));
        }
        let (permissions, scope) = (join_permissions(&definition.permissions), definition.scope.trim());
        let mut change = KeepingAnAdmin::begin(self).await?;
        let upsert = sqlx::query(
            "INSERT INTO roles (name, permissions, scope) VALUES ($1, $2, $3)
             ON CONFLICT (name) DO UPDATE SET permissions = excluded.permissions, scope = excluded.scope",
        );
        upsert.bind(&name).bind(&permissions).bind(scope).execute(change.connection()).await?;
        change.commit().await?;
        self.role(&name).await
    }

    /// For built-in roles too.
    pub async fn require_second_factor(&self, name: &str, required: bool) -> Result<Role> {
        let role = self.role(&names::key(name)).await?;
        let statement = match required {
            true => "INSERT INTO role_rules (role) VALUES ($1) ON CONFLICT DO NOTHING",
            false => "DELETE FROM role_rules WHERE role = $1",
        };
        let mut change = KeepingAnAdmin::begin(self).await?;
        sqlx::query(statement).bind(&role.name).execute(change.connection()).await?;
        change.commit().await?;
        Ok(Role { requires_second_factor: required, ..role })
    }

    async fn role(&self, name: &str) -> Result<Role> {
        let role = self.roles().await?.into_iter().find(|role| role.name == name);
        role.ok_or_else(|| Error::NotFound("There is no such role".to_owned()))
    }

    /// Takes it from all who hold it, so that a later role of that name starts with nobody.
    pub async fn delete_role(&self, name: &str) -> Result<Role> {
        let role = self.role(&changeable(name)?).await?;
        let mut change = KeepingAnAdmin::begin(self).await?;
        for delete in [
            "DELETE FROM roles WHERE name = $1",
            "DELETE FROM user_roles WHERE role = $1",
            "DELETE FROM role_rules WHERE role = $1",
        ] {
            sqlx::query(delete).bind(&role.name).execute(change.connection()).await?;
        }
        change.commit().await?;
        Ok(role)
    }
}

pub(super) async fn all(connection: &mut AnyConnection) -> Result<Vec<Role>> {
    let strict: Vec<String> =
        sqlx::query_scalar("SELECT role FROM role_rules").fetch_all(&mut *connection).await?;
    let role = |name: String, permissions: Vec<Permission>, scope: String, built_in: bool| Role {
        requires_second_factor: strict.contains(&name),
        name,
        permissions,
        scope,
        built_in,
    };
    let built_in = BUILT_IN_ROLES.iter().map(|known| {
        role(known.name.to_owned(), known.grant.permissions.to_vec(), known.grant.scope.to_string(), true)
    });
    let query = sqlx::query_as("SELECT name, permissions, scope FROM roles ORDER BY name");
    let rows: Vec<(String, String, String)> = query.fetch_all(connection).await?;
    let own = rows
        .into_iter()
        .map(|(name, permissions, scope)| role(name, split_permissions(&permissions), scope, false));
    Ok(built_in.chain(own).collect())
}

/// What the role of this name allows, given its stored permissions and scope if it is not built in.
pub fn grant(name: &str, stored: Option<(&str, &str)>) -> Option<Grant> {
    let built_in = BUILT_IN_ROLES.iter().find(|role| role.name == name).map(|role| role.grant.clone());
    built_in.or_else(|| {
        let (permissions, scope) = stored?;
        Some(Grant { permissions: split_permissions(permissions).into(), scope: scope.to_owned().into() })
    })
}

/// Replaces the roles that a user has from admins, or those they have from groups.
pub async fn assign(
    connection: &mut AnyConnection,
    user_id: &str,
    roles: &[String],
    from_group: bool,
) -> Result<()> {
    let known: Vec<String> = all(&mut *connection).await?.into_iter().map(|role| role.name).collect();
    let clear = sqlx::query("DELETE FROM user_roles WHERE user_id = $1 AND from_group = $2");
    clear.bind(user_id).bind(i64::from(from_group)).execute(&mut *connection).await?;
    for role in roles.iter().map(|role| names::key(role)) {
        if !known.contains(&role) {
            return Err(Error::InvalidRequest(format!(
                "There is no role {role:?}. There are: {}",
                known.join(", ")
            )));
        }
        let insert = sqlx::query(
            "INSERT INTO user_roles (user_id, role, from_group) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        );
        insert.bind(user_id).bind(role).bind(i64::from(from_group)).execute(&mut *connection).await?;
    }
    Ok(())
}

fn changeable(name: &str) -> Result<String> {
    let name = names::role(name)?;
    if grant(&name, None).is_some() {
        return Err(Error::Conflict(format!("The role {name} is built in, and cannot be changed")));
    }
    Ok(name)
}

pub fn join_permissions(permissions: &[Permission]) -> String {
    let held = Permission::ALL.into_iter().filter(|permission| permissions.contains(permission));
    held.map(Permission::name).collect::<Vec<_>>().join(",")
}

pub fn split_permissions(stored: &str) -> Vec<Permission> {
    Permission::ALL
        .into_iter()
        .filter(|permission| stored.split(',').any(|name| name == permission.name()))
        .collect()
}
