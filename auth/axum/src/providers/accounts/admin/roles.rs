use axum::extract::State;
use axum::http::StatusCode;
use picket_auth_types::Items;
use picket_auth_types::accounts::Role;
use picket_auth_types::accounts::RoleDefinition;
use picket_auth_types::security::AuditEvent;
use picket_auth_types::security::SecondFactorRule;
use picket_base::extract::Json;
use picket_base::extract::Path;
use picket_base::extract::Query;
use picket_base::version::Precondition;

use crate::providers::accounts::admin::Admin;
use crate::providers::accounts::admin::Shared;
use crate::error::Result;
use crate::middleware::extractors::Recently;

/// Every role, the built-in ones first.
#[utoipa::path(get, path = "/admin/roles", tag = "admin", responses((status = OK, body = Items<Role>)))]
pub async fn list_roles(State(members): Shared, _: Admin) -> Result<Json<Items<Role>>> {
    Ok(Json(Items { items: members.directory.roles().await? }))
}

/// Makes or redefines a role. With `ifVersion=none`, it only makes a new one.
#[utoipa::path(put, path = "/admin/roles/{name}", tag = "admin", params(("name" = String, Path), Precondition),
    responses((status = OK, body = Role)))]
pub async fn put_role(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(name): Path<String>,
    Query(seen): Query<Precondition>,
    Json(definition): Json<RoleDefinition>,
) -> axum::response::Result<Json<Role>> {
    if let Some(refusal) = (members.check_scope)(&definition.scope) {
        return Err(refusal.into());
    }
    let role = members.directory.put_role(&name, &definition, &seen).await?;
    admin.auditor().record(AuditEvent::RoleChanged, &summary(&role)).await;
    Ok(Json(role))
}

/// Sets whether a role, built in or not, holds only with a second factor.
#[utoipa::path(put, path = "/admin/roles/{name}/second-factor", tag = "admin", params(("name" = String, Path), Precondition),
    responses((status = OK, body = Role)))]
pub async fn require_second_factor(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(name): Path<String>,
    Query(seen): Query<Precondition>,
    Json(rule): Json<SecondFactorRule>,
) -> Result<Json<Role>> {
    let role = members.directory.require_second_factor(&name, rule.required, &seen).await?;
    admin.auditor().record(AuditEvent::RoleChanged, &summary(&role)).await;
    Ok(Json(role))
}

/// Removes a role, from all who hold it too.
#[utoipa::path(delete, path = "/admin/roles/{name}", tag = "admin", params(("name" = String, Path), Precondition),
    responses((status = NO_CONTENT)))]
pub async fn delete_role(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(name): Path<String>,
    Query(seen): Query<Precondition>,
) -> Result<StatusCode> {
    let role = members.directory.delete_role(&name, &seen).await?;
    admin.auditor().record(AuditEvent::RoleDeleted, &role.name).await;
    Ok(StatusCode::NO_CONTENT)
}

fn summary(role: &Role) -> String {
    let scope = if role.scope.is_empty() { "everything" } else { &role.scope };
    let rule = if role.requires_second_factor { ", with a second factor" } else { "" };
    format!("{}: {} in {scope}{rule}", role.name, role.permissions.join(", "))
}
