//! Who may manage a link.

use axum::{
    extract::FromRequestParts,
    http::{StatusCode, request::Parts},
    response::{Response, Result},
};
use picket_api::auth::need;
use picket_auth::Caller;

use crate::{
    error::Error,
    http::{AppState, access::manages, library::Allowed},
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
        manages(self.caller(), link)
    }

    pub async fn link(&self, app: &AppState, id: &str) -> Result<Link, Error> {
        Some(app.library.link(id).await?).filter(|link| self.keeps(link)).ok_or_else(no_such_link)
    }
}
