//! The one way out of the app. It attaches the bearer token, and brings failures to the auth context.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_auth_types::{
    Items,
    auth::{Method, SPARE_AUTHORIZATION},
    error::Code,
};
use picket_base_ui::{json, navigation::absolute_url, reactive::Task};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    error::{ApiError, ApiResult},
    message::{Reply, Request},
    transport,
};
use crate::store::{Renewal, Store, use_store};

pub(super) type Call<T> = Task<ApiResult<T>>;

/// Calls your API as whoever is signed in. At a 401, a remembered owner's token is renewed and the call is repeated,
/// and any other session ends in the context. A call that needs a recent sign-in asks for one and is repeated.
/// It is a cheap handle, to copy into any closure.
///
/// Paths are relative to [`App::api_root`](crate::App::api_root). The bearer token goes to no address outside it.
#[derive(Clone, Copy)]
pub struct Client {
    pub(super) store: Store,
    reports_failures: bool,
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

    /// The address that the browser will use.
    fn resolve(self, path: &str) -> ApiResult<String> {
        Ok(web_sys::Url::new_with_base(path, &self.url("")).map_err(|_| ApiError::no_reply())?.href())
    }

    fn is_ours(self, url: &str) -> bool {
        is_within(url, &[self.url(""), self.route("")])
    }

    async fn exchange(self, mut request: Request) -> ApiResult<Reply> {
        request.url = self.resolve(&request.url)?;
        // Another server gets no token, and its 401 ends no session.
        if !self.is_ours(&request.url) {
            return attempt(&request).await;
        }
        let (store, mut has_renewed) = (self.store, false);
        loop {
            let (epoch, was_spare) = (store.tokens.epoch(), store.browser.get_value().sends_basic);
            let token = store.tokens.token().filter(|_| !request.is_anonymous);
            let header = if was_spare { SPARE_AUTHORIZATION } else { "Authorization" };
            let signed = token
                .iter()
                .fold(request.clone(), |it, token| it.header(header, format!("Bearer {}", token.expose())));
            let error = match self.unmask_proxy(attempt(&signed).await).await {
                Ok(reply) => return Ok(reply),
                Err(error) => error,
            };
            if token.is_some() && !was_spare && error.asks_for_basic() {
                store.browser.write_value().sends_basic = true;
                continue;
            }
            if self.reports_failures && error.is_unauthorized() && !has_renewed && store.can_renew() {
                has_renewed = true;
                match self.renew(epoch).await {
                    Renewal::Done => continue,
                    Renewal::Outage => return Err(ApiError::no_reply()),
                    Renewal::Refused => {}
                }
            }
            // A slow 401 for the previous session may not end this one.
            if self.reports_failures && epoch == store.tokens.epoch() {
                self.report(&error);
            }
            return Err(error);
        }
    }

    fn report(self, error: &ApiError) {
        if error.is_unauthorized() {
            self.store.expire();
        }
        // The host may have changed the mode, or an admin our roles.
        if error.reply.as_ref().is_some_and(|reply| matches!(reply.status, 401 | 403..=405)) {
            self.store.doubt.notify();
        }
    }

    /// When a proxy's session ends, a call gets its login page, its 403, or from another host no reply. Each can have
    /// other causes too, so a call that nothing else refuses settles it.
    async fn unmask_proxy(self, outcome: ApiResult<Reply>) -> ApiResult<Reply> {
        let is_suspect = match &outcome {
            Ok(reply) => reply.header("Content-Type").is_some_and(|kind| kind.starts_with("text/html")),
            Err(error) => !error.is_in_servers_words(),
        };
        if is_suspect
            && self.reports_failures
            && untrack(|| self.store.uses(Method::Proxy))
            && let Err(error) = attempt(&self.to("GET", "auth/config")).await
            && error.is_from_proxy()
        {
            return Err(ApiError { code: Code::Unauthorized, ..error });
        }
        outcome
    }
}

async fn attempt(request: &Request) -> ApiResult<Reply> {
    let reply = transport::send(request).await.ok_or_else(ApiError::no_reply)?;
    if (200..300).contains(&reply.status) { Ok(reply) } else { Err(ApiError::of_reply(reply)) }
}

/// Each of the `roots` ends with a slash.
fn is_within(url: &str, roots: &[String]) -> bool {
    roots.iter().any(|root| url.starts_with(root))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_token_goes_to_the_api_only() {
        let roots = ["https://pics.test/pics/api/v1/".to_owned()];
        assert!(is_within("https://pics.test/pics/api/v1/images", &roots));
        for elsewhere in [
            "https://pics.test/pics/login",
            "https://pics.test/other/api/v1/images",
            "https://pics.test/pics/api/v10/images",
            "https://pics.test.example/pics/api/v1/images",
            "http://pics.test/pics/api/v1/images",
        ] {
            assert!(!is_within(elsewhere, &roots), "{elsewhere}");
        }
    }
}
