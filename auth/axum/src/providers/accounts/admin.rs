use axum::extract::State;
use axum::http::StatusCode;
use picket_auth_types::Items;
use picket_auth_types::accounts::Account;
use picket_auth_types::accounts::AccountChange;
use picket_auth_types::accounts::Invitation;
use picket_auth_types::accounts::NewAccount;
use picket_auth_types::accounts::RemovedUser;
use picket_auth_types::security::AuditEvent;
use picket_base::extract::Json;
use picket_base::extract::Path;
use picket_base::extract::Query;
use picket_base::version::Precondition;

use crate::providers::accounts::admin::Admin;
use crate::providers::accounts::admin::Shared;
use crate::users::Person;
use crate::error::Error;
use crate::error::Result;
use crate::middleware::extractors::HasIdentity;
use crate::middleware::extractors::Recently;

/// Everyone who has an account, oldest first.
#[utoipa::path(get, path = "/admin/users", tag = "admin", responses((status = OK, body = Items<Account>)))]
pub async fn list_users(State(members): Shared, _: Admin) -> Result<Json<Items<Account>>> {
    Ok(Json(Items { items: members.directory.people().await?.iter().map(Person::account).collect() }))
}

/// Adds a user, and gives the one-time link through which they choose a password.
#[utoipa::path(post, path = "/admin/users", tag = "admin", params(Precondition),
    responses((status = CREATED, body = Invitation)))]
pub async fn invite_user(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Query(seen): Query<Precondition>,
    Json(new): Json<NewAccount>,
) -> Result<(StatusCode, Json<Invitation>)> {
    if !members.directory.doors.passwords {
        return Err(Error::Conflict(
            "People appear here when they first sign in at the OIDC provider or the proxy".to_owned(),
        ));
    }
    let person = members.directory.add_user(&new, None, &seen).await?;
    admin.auditor().record_about(&person, AuditEvent::UserAdded, &person.summary()).await;
    Ok((StatusCode::CREATED, Json(members.directory.invite(&person, admin.identity()).await?)))
}

/// Assigns roles, or disables or enables a user. Holds from their next request.
#[utoipa::path(patch, path = "/admin/users/{id}", tag = "admin", params(("id" = String, Path), Precondition),
    responses((status = OK, body = Account)))]
pub async fn change_user(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(id): Path<String>,
    Query(seen): Query<Precondition>,
    Json(change): Json<AccountChange>,
) -> Result<Json<Account>> {
    let before = members.directory.get(&id).await?;
    let person = members.directory.change_user(&id, &change, &seen).await?;
    admin.auditor().record_about(&person, AuditEvent::UserChanged, &person.changes_since(&before)).await;
    Ok(Json(person.account()))
}

/// Removes a user, with their sessions, tokens and links. One from an OIDC provider is kept out.
#[utoipa::path(delete, path = "/admin/users/{id}", tag = "admin", params(("id" = String, Path), Precondition),
    responses((status = NO_CONTENT)))]
pub async fn delete_user(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(id): Path<String>,
    Query(seen): Query<Precondition>,
) -> Result<StatusCode> {
    let person = members.directory.delete_user(&id, &seen).await?;
    admin.auditor().record_about(&person, AuditEvent::UserDeleted, "").await;
    Ok(StatusCode::NO_CONTENT)
}

/// Gives a one-time link through which the user chooses a new password.
#[utoipa::path(post, path = "/admin/users/{id}/reset", tag = "admin", params(("id" = String, Path)),
    responses((status = OK, body = Invitation)))]
pub async fn reset_password(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(id): Path<String>,
) -> Result<Json<Invitation>> {
    let person = members.directory.get(&id).await?;
    let invitation = members.directory.invite(&person, admin.identity()).await?;
    admin.auditor().record_about(&person, AuditEvent::LinkMade, "").await;
    Ok(Json(invitation))
}

/// Signs a user out everywhere.
#[utoipa::path(delete, path = "/admin/users/{id}/sessions", tag = "admin", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
pub async fn end_user_sessions(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let person = members.directory.get(&id).await?;
    members.directory.end_sessions(&person.id, None).await?;
    admin.auditor().record_about(&person, AuditEvent::SessionsEnded, "All of them").await;
    Ok(StatusCode::NO_CONTENT)
}

/// People from an OIDC provider who were removed, and are kept out.
#[utoipa::path(get, path = "/admin/removed-users", tag = "admin", responses((status = OK, body = Items<RemovedUser>)))]
pub async fn list_removed_users(State(members): Shared, _: Admin) -> Result<Json<Items<RemovedUser>>> {
    Ok(Json(Items { items: members.directory.removed_users().await? }))
}

/// Stops keeping someone out. Their next sign-in makes them a new account.
#[utoipa::path(delete, path = "/admin/removed-users/{id}", tag = "admin", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
pub async fn let_back_in(
    State(members): Shared,
    Recently(admin): Recently<Admin>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let user = members.directory.let_back_in(&id).await?;
    admin.auditor().record_about(user, AuditEvent::UserChanged, "Let back in").await;
    Ok(StatusCode::NO_CONTENT)
}
