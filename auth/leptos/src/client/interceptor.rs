//! The one way out of the app. Each call goes on to `exchange.rs`.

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

/// Calls your API as whoever is signed in. At a 401, a remembered owner's token is renewed and the call is repeated,
/// and any other session ends in the context. A call that needs a recent sign-in asks for one and is repeated.
/// It is a cheap handle, to copy into any closure.
///
/// Paths are relative to [`App::api_root`](crate::App::api_root). The bearer token goes to no address outside it.
#[derive(Clone, Copy)]
pub struct Client {
    pub(super) store: Store,
    pub(super) reports_failures: bool,
}

/// The client, in a component inside [`AuthProvider`](crate::AuthProvider).
pub fn use_client() -> Client {
    Client::new(use_store())
}

impl Client {
    pub(crate) fn new(store: Store) -> Self {
        Self { store, reports_failures: true }
    }

    /// The whole address of `path`, for a link or a form.
    pub fn url(self, path: &str) -> String {
        absolute_url(self.store.app.read_value().api_root) + "/" + path
    }

    /// Gets JSON.
    pub async fn get<T: DeserializeOwned>(self, path: &str) -> ApiResult<T> {
        self.call(Request::new("GET", path)).await
    }

    /// Posts JSON, and reads JSON.
    pub async fn post<T: DeserializeOwned>(self, path: &str, body: &impl Serialize) -> ApiResult<T> {
        self.call(Request::new("POST", path).json(body)).await
    }

    /// Sends `DELETE`, of which only the success matters.
    pub async fn delete(self, path: &str) -> ApiResult<()> {
        self.send(Request::new("DELETE", path)).await.map(drop)
    }

    /// Sends any request, and reads JSON. An empty reply reads as `()`.
    pub async fn call<T: DeserializeOwned>(self, request: Request) -> ApiResult<T> {
        let reply = self.send(request).await?;
        reply.json().ok_or_else(|| ApiError::of_reply(reply))
    }

    /// Sends any request. A reply that is not a 2xx is in the error.
    pub fn send(self, request: Request) -> impl Future<Output = ApiResult<Reply>> + Unpin {
        // Boxed, or each caller would hold a copy of all that follows.
        self.send_and_confirm(request).boxed_local()
    }

    async fn send_and_confirm(self, request: Request) -> ApiResult<Reply> {
        let outcome = self.exchange(request.clone()).await;
        // Asking here means that no form has to know which changes need a recent sign-in.
        if let Err(ApiError { code: Code::ReauthenticationRequired, detail, .. }) = &outcome
            && self.is_ours(&self.resolve(&request.url)?)
            && self.store.confirm_identity(detail.clone()).await
        {
            return self.exchange(request).await;
        }
        outcome
    }

    /// For the context's own calls. It sees their outcome anyway, and a report would start them again.
    pub(super) fn unreported(self) -> Self {
        Self { reports_failures: false, ..self }
    }

    /// The whole address of one of the sign-in routes.
    pub(crate) fn route(self, path: &str) -> String {
        absolute_url(self.store.app.read_value().routes_at()) + "/" + path
    }

    /// A request to one of the sign-in routes.
    pub(super) fn to(self, method: &'static str, path: &str) -> Request {
        // None of them redirects. If one seems to, it is a proxy that wants a sign-in.
        Request {
            follows_redirects: !untrack(|| self.store.uses(Method::Proxy)),
            ..Request::new(method, &self.route(path))
        }
    }

    /// As [`Self::call`], for this crate's own types.
    pub(super) fn ask<T: DeserializeOwned + 'static>(self, request: Request) -> Call<T> {
        let read = |reply: Reply| json::read(&reply.body).ok_or_else(|| ApiError::of_reply(reply));
        self.send(request).map(move |reply| read(reply?)).boxed_local()
    }

    pub(super) fn list<T: DeserializeOwned + 'static>(self, path: &str) -> Call<Vec<T>> {
        self.ask(self.to("GET", path)).map_ok(|Items { items }| items).boxed_local()
    }

    /// For a call of which only the success matters.
    pub(super) fn submit(self, request: Request) -> Call<()> {
        self.send(request).map_ok(drop).boxed_local()
    }
}
