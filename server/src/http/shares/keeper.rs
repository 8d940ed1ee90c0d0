//! Who may manage a link.

use std::collections::HashMap;

use axum::{
    extract::FromRequestParts,
    http::{StatusCode, request::Parts},
    response::{Response, Result},
};
use picket_api::auth::{Permission, need};
use picket_auth::Caller;

use crate::{
    error::Error,
    http::{AppState, access::maker_of, library::Allowed},
    library::{Access, Link, no_such_link},
};

/// Someone who may share, or an admin, who need not.
pub enum Keeper {
    Editor(Allowed<need::Edit>),
    Admin(Allowed<need::Admin>),
}

impl FromRequestParts<AppState> for Keeper {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, app: &AppState) -> Result<Self, Response> {
        match Allowed::from_request_parts(parts, app).await {
            Err(refusal) if refusal.status() == StatusCode::FORBIDDEN => {
                Allowed::from_request_parts(parts, app).await.map(Self::Admin).map_err(|_| refusal)
            }
            outcome => outcome.map(Self::Editor),
        }
    }
}

impl Keeper {
    pub fn caller(&self) -> &Caller {
        match self {
            Self::Editor(editor) => &editor.by,
            Self::Admin(admin) => &admin.by,
        }
    }

    pub fn access(&self) -> &Access {
        let (Self::Editor(Allowed { access, .. }) | Self::Admin(Allowed { access, .. })) = self;
        access
    }

    pub fn keeps(&self, link: &Link) -> bool {
        let caller = self.caller();
        // Or a personal token that may not upload could do so through its owner's link.
        let is_held_back =
            !caller.may(Permission::Upload) && caller.persons_scopes(Permission::Upload).next().is_some();
        caller.may(Permission::Admin)
            || (caller.has_signed(&link.terms.signature)
                && (link.terms.upload_tags.is_empty() || !is_held_back))
    }

    pub async fn link(&self, app: &AppState, id: &str) -> Result<Link, Error> {
        Some(app.library.link(id).await?).filter(|link| self.keeps(link)).ok_or_else(no_such_link)
    }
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
