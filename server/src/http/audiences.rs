//! Finds everyone whose view a change could alter: visitors, the holders of each role, and each link's guests.

use std::collections::HashMap;

use picket_api::auth::Permission;
use picket_auth::{Audience, Caller};

use super::{
    AppState,
    access::{maker_of, sign_in_failed},
};
use crate::{
    error::{Error, Result},
    library::{Access, Audiences, Link, LinkAudience, Query, RoleAudience},
};

/// It only reads, so a change can await it inside its transaction.
pub async fn audiences(app: &AppState, caller: &Caller) -> Result<Audiences> {
    let (mut all, mut makers) = (Audiences::default(), Makers::default());
    for Audience { role, holders, .. } in caller.audiences().await.map_err(sign_in_failed)? {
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
    for link in app.library.links().await? {
        let maker = if app.has_links { makers.of(app, &link).await?.cloned() } else { None };
        all.links.push(LinkAudience { link, maker });
    }
    Ok(all)
}

/// For going through many links, of which most have the same maker.
#[derive(Default)]
pub struct Makers(HashMap<String, Option<Access>>);

impl Makers {
    pub async fn of(&mut self, app: &AppState, link: &Link) -> Result<Option<&Access>> {
        let signature = &link.terms.signature;
        if !self.0.contains_key(signature) {
            self.0.insert(signature.clone(), maker_of(&app.auth, link).await?);
        }
        Ok(self.0[signature].as_ref())
    }
}
