//! Turns what sign-in knows of people into what the library understands: an `Access`, a `LinkManager` or `Audiences`.

use std::collections::HashMap;

use axum::{http::StatusCode, response::IntoResponse};
use picket_api::auth::{Permission, User};
use picket_auth::{Auth, Caller, RoleHolders};
use picket_library::{
    Access, Audiences, Error, Link, LinkAudience, LinkManager, Person, Result, RoleAudience,
};
use picket_query::Query;

use super::state::AppState;

pub fn of_caller(caller: &Caller) -> Result<Access> {
    for_user(Access::new(|permission| caller.scopes(permission)), caller.user())
}

/// What the caller may do in person, which can be more than their personal token allows.
pub fn of_account(caller: &Caller) -> Result<Access> {
    for_user(Access::new(|permission| caller.account_scopes(permission)), caller.user())
}

/// What the maker of a link may do now. `None` if they may not share.
pub async fn of_maker(auth: &Auth, link: &Link) -> Result<Option<Access>> {
    let Some(maker) = auth.issuer(&link.settings.maker_ref).await.map_err(sign_in_failed)? else {
        return Ok(None);
    };
    let access = for_user(Access::new(|permission| maker.scopes(permission)), Some(maker.user()))?;
    Ok(access.may_share().then_some(access))
}

/// Remembers [`of_maker`] while going through many links, of which most have the same maker.
#[derive(Default)]
pub struct Makers(HashMap<String, Option<Access>>);

impl Makers {
    pub async fn of(&mut self, auth: &Auth, link: &Link) -> Result<Option<&Access>> {
        let maker_ref = &link.settings.maker_ref;
        if !self.0.contains_key(maker_ref) {
            self.0.insert(maker_ref.clone(), of_maker(auth, link).await?);
        }
        Ok(self.0[maker_ref].as_ref())
    }
}

pub fn link_manager(caller: &Caller, access: Access) -> LinkManager<'_> {
    LinkManager {
        access,
        is_admin: caller.may(Permission::Admin),
        is_barred_from_uploading: !caller.may(Permission::Upload)
            && caller.account_scopes(Permission::Upload).next().is_some(),
        is_maker: Box::new(move |maker_ref| caller.is_issuer_of(maker_ref)),
    }
}

/// Everyone whose view a change could alter: visitors, the holders of each role, and each link's guests.
/// It only reads, so a change can await it inside its transaction.
pub async fn audiences(app: &AppState, caller: &Caller) -> Result<Audiences> {
    let (mut all, mut makers) = (Audiences::default(), Makers::default());
    for RoleHolders { role, holders, .. } in caller.role_holders().await.map_err(sign_in_failed)? {
        let shows_pictures = role.permissions.iter().any(|name| Permission::shows_pictures(name));
        if shows_pictures && (holders != Some(0) || !role.built_in) {
            all.roles.push(RoleAudience {
                is_held_by_caller: caller.user().is_some_and(|user| user.roles.contains(&role.name)),
                scope: Query::parse(&role.scope).map_err(Error::internal)?,
                name: holders.and(Some(role.name)),
                people: holders,
            });
        }
    }
    for link in app.library.links.all_for_audiences().await? {
        let maker = if app.has_links { makers.of(&app.auth, &link).await?.cloned() } else { None };
        all.links.push(LinkAudience { link, maker });
    }
    Ok(all)
}

pub fn person(user: &User) -> Person {
    Person { id: user.id.clone(), name: user.username.clone() }
}

/// Converts the error of a look-up in sign-in's tables, which refuses nobody and can only fail.
fn sign_in_failed(error: picket_auth::Error) -> Error {
    let cause = anyhow::anyhow!("{error}");
    match error.into_response().status() {
        StatusCode::SERVICE_UNAVAILABLE => Error::unavailable("The database", cause),
        _ => Error::internal(cause),
    }
}

/// Scopes are checked when they are saved, so one that cannot be read is not the caller's fault.
fn for_user(access: Result<Access>, user: Option<&User>) -> Result<Access> {
    Ok(user.map(person).into_iter().fold(access.map_err(Error::internal)?, Access::for_user))
}
