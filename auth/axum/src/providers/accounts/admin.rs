//! The routes through which admins manage users and roles.

use std::sync::Arc;

use axum::{extract::State, http::StatusCode};
use picket_auth_types::{
    Items,
    accounts::{Account, AccountChange, Invitation, NewAccount, RemovedUser, Role, RoleDefinition},
    security::{AuditEvent, SecondFactorRule},
};
use picket_base::{
    extract::{Json, Path, Query},
    version::Precondition,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    error::{Error, Result},
    middleware::{
        caller::Require,
        extractors::{HasIdentity, RecentSignIn},
    },
    settings::ScopeCheck,
    users::{Person, UserStore},
};

/// Every change also needs a recent sign-in, since nearly any of them could give an intruder lasting access.
type Admin = Require<picket_auth_types::Admin>;
type Shared = State<Arc<AdminState>>;

struct AdminState {
    user_store: UserStore,
    check_scope: ScopeCheck,
}

pub fn routes(user_store: UserStore, check_scope: ScopeCheck) -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(list_users, invite_user))
        .routes(routes!(change_user, delete_user))
        .routes(routes!(reset_password))
        .routes(routes!(end_user_sessions))
        .routes(routes!(list_removed_users))
        .routes(routes!(let_back_in))
        .routes(routes!(list_roles))
        .routes(routes!(put_role, delete_role))
        .routes(routes!(require_second_factor))
        .with_state(Arc::new(AdminState { user_store, check_scope }))
}

/// Lists all users, oldest first.
#[utoipa::path(get, path = "/admin/users", tag = "admin", responses((status = OK, body = Items<Account>)))]
async fn list_users(State(state): Shared, _: Admin) -> Result<Json<Items<Account>>> {
    Ok(Json(Items { items: state.user_store.people().await?.iter().map(Person::account).collect() }))
}

/// Adds a user, and returns the one-time link through which they choose a password.
#[utoipa::path(post, path = "/admin/users", tag = "admin", params(Precondition),
    responses((status = CREATED, body = Invitation)))]
async fn invite_user(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Query(precondition): Query<Precondition>,
    Json(new): Json<NewAccount>,
) -> Result<(StatusCode, Json<Invitation>)> {
    if !state.user_store.enabled_methods.passwords {
        return Err(Error::Conflict(
            "People appear here when they first sign in at the OIDC provider or the proxy".to_owned(),
        ));
    }
    let person = state.user_store.add_user(&new, None, &precondition).await?;
    admin.auditor().record_about(&person, AuditEvent::UserAdded, &person.summary()).await;
    Ok((StatusCode::CREATED, Json(state.user_store.invite(&person, admin.identity()).await?)))
}

/// Assigns roles, or disables or enables a user. It takes effect at their next request.
#[utoipa::path(patch, path = "/admin/users/{id}", tag = "admin", params(("id" = String, Path), Precondition),
    responses((status = OK, body = Account)))]
async fn change_user(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(id): Path<String>,
    Query(precondition): Query<Precondition>,
    Json(change): Json<AccountChange>,
) -> Result<Json<Account>> {
    let before = state.user_store.get(&id).await?;
    let person = state.user_store.change_user(&id, &change, &precondition).await?;
    admin.auditor().record_about(&person, AuditEvent::UserChanged, &person.changes_since(&before)).await;
    Ok(Json(person.account()))
}

/// Removes a user, with their sessions, tokens and links. A user from an OIDC provider is also blocked from returning.
#[utoipa::path(delete, path = "/admin/users/{id}", tag = "admin", params(("id" = String, Path), Precondition),
    responses((status = NO_CONTENT)))]
async fn delete_user(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(id): Path<String>,
    Query(precondition): Query<Precondition>,
) -> Result<StatusCode> {
    let person = state.user_store.delete_user(&id, &precondition).await?;
    admin.auditor().record_about(&person, AuditEvent::UserDeleted, "").await;
    Ok(StatusCode::NO_CONTENT)
}

/// Returns a one-time link through which the user chooses a new password.
#[utoipa::path(post, path = "/admin/users/{id}/reset", tag = "admin", params(("id" = String, Path)),
    responses((status = OK, body = Invitation)))]
async fn reset_password(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(id): Path<String>,
) -> Result<Json<Invitation>> {
    let person = state.user_store.get(&id).await?;
    let invitation = state.user_store.invite(&person, admin.identity()).await?;
    admin.auditor().record_about(&person, AuditEvent::LinkMade, "").await;
    Ok(Json(invitation))
}

/// Signs a user out everywhere.
#[utoipa::path(delete, path = "/admin/users/{id}/sessions", tag = "admin", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn end_user_sessions(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let person = state.user_store.get(&id).await?;
    state.user_store.end_sessions(&person.id, None).await?;
    admin.auditor().record_about(&person, AuditEvent::SessionsEnded, "All of them").await;
    Ok(StatusCode::NO_CONTENT)
}

/// Lists the users from an OIDC provider who were removed, and are blocked from returning.
#[utoipa::path(get, path = "/admin/removed-users", tag = "admin", responses((status = OK, body = Items<RemovedUser>)))]
async fn list_removed_users(State(state): Shared, _: Admin) -> Result<Json<Items<RemovedUser>>> {
    Ok(Json(Items { items: state.user_store.removed_users().await? }))
}

/// Unblocks a removed user. Their next sign-in creates a new account.
#[utoipa::path(delete, path = "/admin/removed-users/{id}", tag = "admin", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn let_back_in(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let user = state.user_store.let_back_in(&id).await?;
    admin.auditor().record_about(user, AuditEvent::UserChanged, "Let back in").await;
    Ok(StatusCode::NO_CONTENT)
}

/// Lists all roles, the built-in ones first.
#[utoipa::path(get, path = "/admin/roles", tag = "admin", responses((status = OK, body = Items<Role>)))]
async fn list_roles(State(state): Shared, _: Admin) -> Result<Json<Items<Role>>> {
    Ok(Json(Items { items: state.user_store.roles().await? }))
}

/// Makes or redefines a role. With `ifVersion=none`, it only makes a new one.
#[utoipa::path(put, path = "/admin/roles/{name}", tag = "admin", params(("name" = String, Path), Precondition),
    responses((status = OK, body = Role)))]
async fn put_role(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(name): Path<String>,
    Query(precondition): Query<Precondition>,
    Json(definition): Json<RoleDefinition>,
) -> axum::response::Result<Json<Role>> {
    if let Some(refusal) = (state.check_scope)(&definition.scope) {
        return Err(refusal.into());
    }
    let role = state.user_store.put_role(&name, &definition, &precondition).await?;
    admin.auditor().record(AuditEvent::RoleChanged, &summary(&role)).await;
    Ok(Json(role))
}

/// Sets whether a role, built in or not, requires a second factor.
#[utoipa::path(put, path = "/admin/roles/{name}/second-factor", tag = "admin", params(("name" = String, Path), Precondition),
    responses((status = OK, body = Role)))]
async fn require_second_factor(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(name): Path<String>,
    Query(precondition): Query<Precondition>,
    Json(rule): Json<SecondFactorRule>,
) -> Result<Json<Role>> {
    let role = state.user_store.require_second_factor(&name, rule.required, &precondition).await?;
    admin.auditor().record(AuditEvent::RoleChanged, &summary(&role)).await;
    Ok(Json(role))
}

/// Removes a role, from all who hold it too.
#[utoipa::path(delete, path = "/admin/roles/{name}", tag = "admin", params(("name" = String, Path), Precondition),
    responses((status = NO_CONTENT)))]
async fn delete_role(
    State(state): Shared,
    RecentSignIn(admin): RecentSignIn<Admin>,
    Path(name): Path<String>,
    Query(precondition): Query<Precondition>,
) -> Result<StatusCode> {
    let role = state.user_store.delete_role(&name, &precondition).await?;
    admin.auditor().record(AuditEvent::RoleDeleted, &role.name).await;
    Ok(StatusCode::NO_CONTENT)
}

fn summary(role: &Role) -> String {
    let scope = if role.scope.is_empty() { "everything" } else { &role.scope };
    let rule = if role.requires_second_factor { ", with a second factor" } else { "" };
    format!("{}: {} in {scope}{rule}", role.name, role.permissions.join(", "))
}
