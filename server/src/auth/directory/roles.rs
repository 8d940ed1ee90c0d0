//! Roles, and who holds them.

use picket_api::{
    accounts::{Role, RoleDefinition},
    auth::Permission,
};
use sqlx::{AnyConnection, AnyExecutor};

use super::{Directory, last_admin::KeepingAnAdmin, names};
use crate::{
    auth::identity::{BUILT_IN_ROLES, Grant},
    error::{Error, Result},
};

impl Directory {
    /// The built-in ones first.
    pub async fn roles(&self) -> Result<Vec<Role>> {
        all(self.db.reader()).await
    }

    /// Makes the role, or redefines it for all who hold it.
    pub async fn put_role(&self, name: &str, definition: &RoleDefinition) -> Result<Role> {
        let name = changeable(name)?;
        if definition.permissions.is_empty() {
            return Err(Error::InvalidRequest("A role needs at least one permission".to_owned()));
        }
        let (permissions, scope) = (join_permissions(&definition.permissions), definition.scope.trim());
        let mut change = KeepingAnAdmin::begin(&self.db).await?;
        let upsert = sqlx::query(
            "INSERT INTO roles (name, permissions, scope) VALUES ($1, $2, $3)
             ON CONFLICT (name) DO UPDATE SET permissions = excluded.permissions, scope = excluded.scope",
        );
        upsert.bind(&name).bind(&permissions).bind(scope).execute(change.connection()).await?;
        change.commit().await?;
        Ok(Role {
            name,
            permissions: split_permissions(&permissions),
            scope: scope.to_owned(),
            built_in: false,
        })
    }

    /// Takes it from all who hold it, so that a later role of that name starts with nobody.
    pub async fn delete_role(&self, name: &str) -> Result<()> {
        let name = changeable(name)?;
        let mut change = KeepingAnAdmin::begin(&self.db).await?;
        let deleted =
            sqlx::query("DELETE FROM roles WHERE name = $1").bind(&name).execute(change.connection()).await?;
        if deleted.rows_affected() == 0 {
            return Err(Error::NotFound("There is no such role".to_owned()));
        }
        sqlx::query("DELETE FROM user_roles WHERE role = $1")
            .bind(&name)
            .execute(change.connection())
            .await?;
        change.commit().await
    }
}

pub async fn all(executor: impl AnyExecutor<'_>) -> Result<Vec<Role>> {
    let built_in = BUILT_IN_ROLES.iter().map(|role| Role {
        name: role.name.to_owned(),
        permissions: role.grant.permissions.to_vec(),
        scope: role.grant.scope.to_string(),
        built_in: true,
    });
    let query = sqlx::query_as("SELECT name, permissions, scope FROM roles ORDER BY name");
    let rows: Vec<(String, String, String)> = query.fetch_all(executor).await?;
    let own = rows.into_iter().map(|(name, permissions, scope)| Role {
        name,
        permissions: split_permissions(&permissions),
        scope,
        built_in: false,
    });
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
