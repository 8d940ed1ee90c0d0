//! The routes through which admins manage users and roles.

use std::sync::Arc;

use axum::{extract::State, http::StatusCode};
use picket_api::{
    Items,
    accounts::{Account, AccountChange, Invitation, NewAccount, Role, RoleDefinition},
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::Members;
use crate::{
    auth::{Require, directory::Person, need},
    error::{Error, Result},
    http::extract::{Json, Path},
};

type Admin = Require<need::Admin>;
type Shared = State<Arc<Members>>;

pub fn routes() -> OpenApiRouter<Arc<Members>> {
    OpenApiRouter::new()
        .routes(routes!(list_users, invite_user))
        .routes(routes!(change_user, delete_user))
        .routes(routes!(reset_password))
        .routes(routes!(end_user_sessions))
        .routes(routes!(list_roles))
        .routes(routes!(put_role, delete_role))
}

/// Everyone who has an account, oldest first.
#[utoipa::path(get, path = "/admin/users", tag = "admin", responses((status = OK, body = Items<Account>)))]
async fn list_users(State(members): Shared, _: Admin) -> Result<Json<Items<Account>>> {
    Ok(Json(Items { items: members.directory.people().await?.iter().map(Person::account).collect() }))
}

/// Adds a user, and gives the one-time link through which they choose a password.
#[utoipa::path(post, path = "/admin/users", tag = "admin", responses((status = CREATED, body = Invitation)))]
async fn invite_user(
    State(members): Shared,
    _: Admin,
    Json(new): Json<NewAccount>,
) -> Result<(StatusCode, Json<Invitation>)> {
    if !members.passwords_are_on {
        return Err(Error::Conflict(
            "People appear here when they first sign in at the OIDC provider".to_owned(),
        ));
    }
    let person = members.directory.add_user(&new, None).await?;
    Ok((StatusCode::CREATED, Json(members.directory.invite(&person).await?)))
}

/// Assigns roles, or disables or enables a user. Holds from their next request.
#[utoipa::path(patch, path = "/admin/users/{id}", tag = "admin", params(("id" = String, Path)), responses((status = OK, body = Account)))]
async fn change_user(
    State(members): Shared,
    _: Admin,
    Path(id): Path<String>,
    Json(change): Json<AccountChange>,
) -> Result<Json<Account>> {
    Ok(Json(members.directory.change_user(&id, &change).await?.account()))
}

/// Removes a user, with their sessions and tokens. Their pictures stay.
#[utoipa::path(delete, path = "/admin/users/{id}", tag = "admin", params(("id" = String, Path)), responses((status = NO_CONTENT)))]
async fn delete_user(State(members): Shared, _: Admin, Path(id): Path<String>) -> Result<StatusCode> {
    members.directory.delete_user(&id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Gives a one-time link through which the user chooses a new password.
#[utoipa::path(post, path = "/admin/users/{id}/reset", tag = "admin", params(("id" = String, Path)), responses((status = OK, body = Invitation)))]
async fn reset_password(
    State(members): Shared,
    _: Admin,
    Path(id): Path<String>,
) -> Result<Json<Invitation>> {
    let person = members.directory.get(&id).await?;
    Ok(Json(members.directory.invite(&person).await?))
}

/// Signs a user out everywhere.
#[utoipa::path(delete, path = "/admin/users/{id}/sessions", tag = "admin", params(("id" = String, Path)), responses((status = NO_CONTENT)))]
async fn end_user_sessions(State(members): Shared, _: Admin, Path(id): Path<String>) -> Result<StatusCode> {
    let person = members.directory.get(&id).await?;
    members.directory.end_sessions(&person.id, None).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Every role, the built-in ones first.
#[utoipa::path(get, path = "/admin/roles", tag = "admin", responses((status = OK, body = Items<Role>)))]
async fn list_roles(State(members): Shared, _: Admin) -> Result<Json<Items<Role>>> {
    Ok(Json(Items { items: members.directory.roles().await? }))
}

/// Makes or redefines a role.
#[utoipa::path(put, path = "/admin/roles/{name}", tag = "admin", params(("name" = String, Path)), responses((status = OK, body = Role)))]
async fn put_role(
    State(members): Shared,
    _: Admin,
    Path(name): Path<String>,
    Json(definition): Json<RoleDefinition>,
) -> Result<Json<Role>> {
    (members.check_scope)(&definition.scope)?;
    Ok(Json(members.directory.put_role(&name, &definition).await?))
}

/// Removes a role, from all who hold it too.
#[utoipa::path(delete, path = "/admin/roles/{name}", tag = "admin", params(("name" = String, Path)), responses((status = NO_CONTENT)))]
async fn delete_role(State(members): Shared, _: Admin, Path(name): Path<String>) -> Result<StatusCode> {
    members.directory.delete_role(&name).await?;
    Ok(StatusCode::NO_CONTENT)
}
