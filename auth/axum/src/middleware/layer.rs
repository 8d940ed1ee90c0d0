//! The middleware that the extractors depend on. It identifies nobody itself, so that a route which
//! needs no credential costs no look-up, and works while the session store is down.

use std::net::SocketAddr;
use std::sync::Arc;

use axum::extract::ConnectInfo;
use axum::extract::FromRequestParts;
use axum::extract::Request;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header;
use axum::http::request::Parts;
use axum::middleware::Next;
use axum::response::IntoResponse;
use axum::response::Response;
use picket_base::clock::now_ms;

use crate::audit::Auditor;
use crate::request::authorization::Authorization;
use crate::middleware::chain::Chain;
use crate::request::client::Client;
use crate::request::cookies::CookieJar;
use crate::error::Error;
use crate::error::Result;
use crate::credentials::identity::Identity;
use crate::request::csrf;
use crate::request::credentials::Presented;
use crate::request::credentials::Purpose;

/// What the crate knows of one request. Handlers that sign someone in or out extract it.
#[derive(Clone)]
pub struct Visit(Arc<VisitState>);

pub struct VisitState {
    pub(super) auth: Arc<Chain>,
    pub client: Client,
    pub cookies: CookieJar,
    pub arrived_at: i64,
}

pub async fn around_request(State(auth): State<Arc<Chain>>, mut request: Request, next: Next) -> Response {
    let Some(&ConnectInfo(peer)) = request.extensions().get::<ConnectInfo<SocketAddr>>() else {
        // It goes to the caller too: it is a mistake in the program, met at its first request.
        let fix = "The guess limits need each caller's address. Serve with `into_make_service_with_connect_info::<SocketAddr>()`";
        return Error::Unavailable(anyhow::anyhow!(fix)).into_response();
    };
    if let Err(refusal) = origin::check(request.method(), request.headers(), &auth.site) {
        return refusal.into_response();
    }
    let client = Client::new(peer.ip(), request.headers(), &auth.trusted_proxies);
    let cookies = CookieJar::of(request.headers());
    let visit = Visit(Arc::new(VisitState { auth, client, cookies, arrived_at: now_ms() }));
    request.extensions_mut().insert(visit.clone());

    let mut response = next.run(request).await;
    visit.cookies.write_changes(response.headers_mut());
    name_the_realm(response.headers_mut(), visit.auth.app.name);
    response
}

fn name_the_realm(reply: &mut HeaderMap, name: &str) {
    let Some(challenge) = reply.get_mut(header::WWW_AUTHENTICATE) else { return };
    let realm = name.replace(|c: char| !(' '..='~').contains(&c) || c == '"' || c == '\\', "");
    let named = match challenge.as_bytes() {
        b"Basic" => format!(r#"Basic realm="{realm}", charset="UTF-8""#),
        b"Bearer" => format!(r#"Bearer realm="{realm}""#),
        _ => return,
    };
    if let Ok(named) = named.try_into() {
        *challenge = named;
    }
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
            headers,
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
