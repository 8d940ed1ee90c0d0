//! From the scopes that sign-in carries to what the library understands.

use picket_api::auth::User;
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
pub async fn maker_of(auth: &Auth, link: &Link) -> axum::response::Result<Option<Access>> {
    let Some(maker) = auth.sponsor(&link.terms.signature).await? else { return Ok(None) };
    let access = held_by(Access::new(|permission| maker.scopes(permission)), Some(maker.user()))?;
    Ok(access.may_share().then_some(access))
}

pub fn person(user: &User) -> Person {
    Person { id: user.id.clone(), name: user.username.clone() }
}

/// Scopes are checked when they are saved, so one that cannot be read is not the caller's fault.
fn held_by(access: Result<Access>, user: Option<&User>) -> Result<Access> {
    Ok(user.map(person).into_iter().fold(access.map_err(Error::internal)?, Access::held_by))
}
