//! From the scopes that sign-in carries to what the library understands.

use axum::{http::StatusCode, response::IntoResponse};
use picket_api::auth::{Permission, User};
use picket_auth::{Auth, Caller};

use crate::{
    error::{Error, Result},
    library::{Access, Link, Person},
};

pub fn of_caller(caller: &Caller) -> Result<Access> {
    held_by(Access::new(|permission| caller.scopes(permission)), caller.user())
}

/// What the caller may do in person, which a personal token may hold back.
pub fn in_person(caller: &Caller) -> Result<Access> {
    held_by(Access::new(|permission| caller.persons_scopes(permission)), caller.user())
}

/// What the maker of a link may do now. `None` if they may not share.
pub async fn maker_of(auth: &Auth, link: &Link) -> Result<Option<Access>> {
    let Some(maker) = auth.sponsor(&link.terms.signature).await.map_err(sign_in_failed)? else {
        return Ok(None);
    };
    let access = held_by(Access::new(|permission| maker.scopes(permission)), Some(maker.user()))?;
    Ok(access.may_share().then_some(access))
}

/// Whether the caller may see and change a link: its maker may, and an admin.
pub fn manages(caller: &Caller, link: &Link) -> bool {
    // Or a personal token that may not upload could do so through its owner's link.
    let is_held_back =
        !caller.may(Permission::Upload) && caller.persons_scopes(Permission::Upload).next().is_some();
    caller.may(Permission::Admin)
        || (caller.has_signed(&link.terms.signature) && (link.terms.upload_tags.is_empty() || !is_held_back))
}

/// For a look-up in sign-in's tables, which refuses nobody and can only fail.
pub fn sign_in_failed(error: picket_auth::Error) -> Error {
    let cause = anyhow::anyhow!("{error}");
    match error.into_response().status() {
        StatusCode::SERVICE_UNAVAILABLE => Error::unavailable("The database", cause),
        _ => Error::internal(cause),
    }
}

pub fn person(user: &User) -> Person {
    Person { id: user.id.clone(), name: user.username.clone() }
}

/// Scopes are checked when they are saved, so one that cannot be read is not the caller's fault.
fn held_by(access: Result<Access>, user: Option<&User>) -> Result<Access> {
    Ok(user.map(person).into_iter().fold(access.map_err(Error::internal)?, Access::held_by))
}
