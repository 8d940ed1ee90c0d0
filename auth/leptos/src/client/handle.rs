//! The [`Client`] handle, and its methods for making calls. Every call goes through `interceptor.rs`.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_auth_types::{Items, auth::Method, error::Code};
use picket_base_ui::{json, navigation::absolute_url, reactive::Task};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    error::{ApiError, ApiResult},
    message::{Reply, Request},
};
use crate::store::{Store, use_store};

pub(super) type Call<T> = Task<ApiResult<T>>;

/// An HTTP client that calls your API as the signed-in user. It is `Copy`, so it can move into any closure.
///
/// After a 401, it renews a remembered owner's token and repeats the call. For any other session, it marks the
/// session as expired in the auth context. If a call needs a recent sign-in, it asks the user for one and repeats
/// the call.
///
/// Paths are relative to [`App::api_root`](crate::App::api_root). The bearer token is never sent to a
/// URL outside it.
#[derive(Clone, Copy)]
pub struct Client {
    pub(super) store: Store,
    pub(super) reports_failures: bool,
}

/// Returns the [`Client`]. Call it in a component inside [`AuthProvider`](crate::AuthProvider).
pub fn use_client() -> Client {
    Client::new(use_store())
}

impl Client {
    pub(crate) fn new(store: Store) -> Self {
        Self { store, reports_failures: true }
    }

    /// Returns the absolute URL of an API path, for use in a link or a form.
    pub fn url(self, path: &str) -> String {
        absolute_url(self.store.app.read_value().api_root) + "/" + path
    }

    /// Sends a `GET` request, and parses the JSON reply.
    pub async fn get<T: DeserializeOwned>(self, path: &str) -> ApiResult<T> {
        self.call(Request::new("GET", path)).await
    }

    /// Sends `body` as JSON in a `POST` request, and parses the JSON reply.
    pub async fn post<T: DeserializeOwned>(self, path: &str, body: &impl Serialize) -> ApiResult<T> {
        self.call(Request::new("POST", path).json(body)).await
    }

    /// Sends a `DELETE` request, and ignores the reply's body.
    pub async fn delete(self, path: &str) -> ApiResult<()> {
        self.send(Request::new("DELETE", path)).await.map(drop)
    }

    /// Sends any request, and parses the JSON reply. An empty reply parses as `()`.
    pub async fn call<T: DeserializeOwned>(self, request: Request) -> ApiResult<T> {
        let reply = self.send(request).await?;
        reply.json().ok_or_else(|| ApiError::from_reply(reply))
    }

    /// Sends any request, and returns the raw reply. A status other than 2xx is an error, which holds the reply.
    pub fn send(self, request: Request) -> impl Future<Output = ApiResult<Reply>> + Unpin {
        // The future is boxed so that its code is not compiled again into each caller.
        self.send_and_confirm(request).boxed_local()
    }

    async fn send_and_confirm(self, request: Request) -> ApiResult<Reply> {
        let outcome = self.intercept(request.clone()).await;
        // Asking here means that no form has to know which changes need a recent sign-in.
        if let Err(ApiError { code: Code::ReauthenticationRequired, detail, .. }) = &outcome
            && self.is_own_api(&self.resolve(&request.url)?)
            && self.store.confirm_identity(detail.clone()).await
        {
            return self.intercept(request).await;
        }
        outcome
    }

    /// Returns a client that does not report failures to the auth context. The context's own calls use it, because a
    /// report would start them again.
    pub(super) fn without_reporting(self) -> Self {
        Self { reports_failures: false, ..self }
    }

    /// Returns the absolute URL of one of the sign-in routes.
    pub(crate) fn route(self, path: &str) -> String {
        absolute_url(self.store.app.read_value().routes_at()) + "/" + path
    }

    /// Builds a request to one of the sign-in routes.
    pub(super) fn route_request(self, method: &'static str, path: &str) -> Request {
        // No sign-in route redirects, so a redirect must come from a proxy that wants a sign-in.
        Request {
            follows_redirects: !untrack(|| self.store.uses(Method::Proxy)),
            ..Request::new(method, &self.route(path))
        }
    }

    /// Works like [`Self::call`], but uses the browser's JSON parser, which keeps the download small.
    pub(super) fn fetch_json<T: DeserializeOwned + 'static>(self, request: Request) -> Call<T> {
        let read = |reply: Reply| json::read(&reply.body).ok_or_else(|| ApiError::from_reply(reply));
        self.send(request).map(move |reply| read(reply?)).boxed_local()
    }

    pub(super) fn list<T: DeserializeOwned + 'static>(self, path: &str) -> Call<Vec<T>> {
        self.fetch_json(self.route_request("GET", path)).map_ok(|Items { items }| items).boxed_local()
    }

    /// Sends a request, and ignores the reply's body.
    pub(super) fn fetch_empty(self, request: Request) -> Call<()> {
        self.send(request).map_ok(drop).boxed_local()
    }
}
