//! The middleware that the extractors depend on. It identifies nobody itself, so that a route which
//! needs no credential costs no look-up, and works while the session store is down.

use std::{net::SocketAddr, sync::Arc};

use axum::{
    Router,
    extract::{ConnectInfo, FromRequestParts, Request, State},
    http::{HeaderMap, request::Parts},
    middleware::{self, Next},
    response::{IntoResponse, Response},
};

use super::{
    Auth,
    audit::Auditor,
    authorization::Authorization,
    client::Client,
    cookies::CookieJar,
    extract::SignedIn,
    identity::Identity,
    origin,
    provider::{Presented, Purpose},
};
use crate::error::{Error, Result};

/// What `auth` knows of one request. Handlers that sign someone in or out extract it.
#[derive(Clone)]
pub struct Visit(Arc<VisitState>);

pub struct VisitState {
    pub(super) auth: Arc<Auth>,
    pub client: Client,
    pub cookies: CookieJar,
}

impl Auth {
    pub fn protect(self: &Arc<Self>, mut router: Router) -> Router {
        if self.covers_everything {
            router = router.layer(middleware::from_extractor::<SignedIn>());
        }
        router.layer(middleware::from_fn_with_state(self.clone(), around_request))
    }
}

async fn around_request(
    State(auth): State<Arc<Auth>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Response {
    if let Err(refusal) = origin::check(request.method(), request.headers(), &auth.site) {
        return refusal.into_response();
    }
    let client = Client::new(peer.ip(), request.headers(), &auth.trusted_proxies);
    let visit = Visit(Arc::new(VisitState { auth, client, cookies: CookieJar::of(request.headers()) }));
    request.extensions_mut().insert(visit.clone());

    let mut response = next.run(request).await;
    visit.cookies.write_changes(response.headers_mut());
    response
}

impl Visit {
    pub(super) fn of(parts: &Parts) -> Result<Self> {
        let visit = parts.extensions.get().cloned();
        visit.ok_or_else(|| Error::internal(anyhow::anyhow!("this route is outside `Auth::protect`")))
    }

    /// Writes to the audit log in the name of `actor`.
    pub(super) fn audit(&self, actor: &Identity) -> Auditor {
        Auditor::new(&self.auth.db, Some(&actor.user), self.client.address)
    }

    pub(super) fn presents<'a>(&'a self, headers: &'a HeaderMap, purpose: Purpose) -> Presented<'a> {
        Presented {
            authorization: Authorization::of(headers),
            cookies: &self.cookies,
            client: &self.client,
            purpose,
        }
    }
}

impl std::ops::Deref for Visit {
    type Target = VisitState;

    fn deref(&self) -> &VisitState {
        &self.0
    }
}

impl<S: Sync> FromRequestParts<S> for Visit {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Self::of(parts)
    }
}
