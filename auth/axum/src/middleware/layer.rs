//! The middleware that applies CSRF protection, and gives the extractors their [`RequestContext`].
//!
//! It identifies nobody itself, so that a route which needs no credential costs no look-up, and works while the session
//! store is down.

use std::{net::SocketAddr, sync::Arc};

use axum::{
    extract::{ConnectInfo, FromRequestParts, Request, State},
    http::{HeaderMap, header, request::Parts},
    middleware::Next,
    response::{IntoResponse, Response},
};
use picket_base::clock::now_ms;

use super::chain::ProviderChain;
use crate::{
    audit::Auditor,
    credentials::identity::Identity,
    error::{Error, Result},
    request::{
        authorization::Authorization,
        client::Client,
        cookies::CookieJar,
        credentials::{Purpose, RequestCredentials},
        csrf,
    },
};

/// The client, cookies and shared state of one request. Handlers that sign someone in or out extract it.
#[derive(Clone)]
pub struct RequestContext(Arc<RequestState>);

pub struct RequestState {
    pub auth: Arc<ProviderChain>,
    pub client: Client,
    pub cookies: CookieJar,
    pub arrived_at: i64,
}

pub async fn auth_middleware(
    State(auth): State<Arc<ProviderChain>>,
    mut request: Request,
    next: Next,
) -> Response {
    let Some(&ConnectInfo(peer)) = request.extensions().get::<ConnectInfo<SocketAddr>>() else {
        // The caller sees this message too, since it is a programming mistake that shows at the first request.
        let fix = "The rate limits need each caller's address. Serve with `into_make_service_with_connect_info::<SocketAddr>()`";
        return Error::Unavailable(anyhow::anyhow!(fix)).into_response();
    };
    if let Err(refusal) = csrf::check(request.method(), request.headers(), &auth.site) {
        return refusal.into_response();
    }
    let client = Client::new(peer.ip(), request.headers(), &auth.trusted_proxies);
    let cookies = CookieJar::of(request.headers());
    let context = RequestContext(Arc::new(RequestState { auth, client, cookies, arrived_at: now_ms() }));
    request.extensions_mut().insert(context.clone());

    let mut response = next.run(request).await;
    context.cookies.write_changes(response.headers_mut());
    add_realm(response.headers_mut(), context.auth.app.name);
    response
}

fn add_realm(reply: &mut HeaderMap, name: &str) {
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

impl RequestContext {
    pub fn of(parts: &Parts) -> Result<Self> {
        let context = parts.extensions.get().cloned();
        context.ok_or_else(|| Error::internal(anyhow::anyhow!("this route is outside `Auth::protect`")))
    }

    /// Returns an auditor that writes in the name of `actor`.
    pub fn audit(&self, actor: &Identity) -> Auditor {
        Auditor::new(&self.auth.db, Some(&actor.user), self.client.address)
    }

    pub fn credentials<'a>(&'a self, headers: &'a HeaderMap, purpose: Purpose) -> RequestCredentials<'a> {
        RequestCredentials {
            headers,
            authorization: Authorization::of(headers),
            cookies: &self.cookies,
            client: &self.client,
            purpose,
        }
    }
}

impl std::ops::Deref for RequestContext {
    type Target = RequestState;

    fn deref(&self) -> &RequestState {
        &self.0
    }
}

impl<S: Sync> FromRequestParts<S> for RequestContext {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Self::of(parts)
    }
}
