//! The interceptor that every call goes through. It attaches the bearer token, renews it when necessary, and reports
//! failures to the auth context.

use leptos::prelude::*;
use picket_auth_types::{
    auth::{Method, SPARE_AUTHORIZATION, Secret, WhoAmI},
    error::Code,
};

use super::{
    error::{ApiError, ApiResult},
    handle::Client,
    message::{Reply, Request},
    transport,
};
use crate::store::Renewal;

impl Client {
    /// Resolves `path` to the absolute URL that the browser will request.
    pub(super) fn resolve(self, path: &str) -> ApiResult<String> {
        Ok(web_sys::Url::new_with_base(path, &self.url("")).map_err(|_| ApiError::no_reply())?.href())
    }

    pub(super) fn is_own_api(self, url: &str) -> bool {
        is_within(url, &[self.url(""), self.route("")])
    }

    pub(super) async fn intercept(self, mut request: Request) -> ApiResult<Reply> {
        request.url = self.resolve(&request.url)?;
        // Another server gets no token, and its 401 ends no session.
        if !self.is_own_api(&request.url) {
            return attempt(&request).await;
        }
        let (store, mut has_renewed, mut has_checked_session) = (self.store, false, false);
        let user = store.identity.get_untracked().map(|identity| identity.user.id);
        loop {
            let (epoch, used_spare_header) = (store.tokens.epoch(), store.browser.get_value().sends_basic);
            let token = store.tokens.token().filter(|_| !request.is_anonymous);
            let authorized = token.iter().fold(request.clone(), |it, token| self.with_bearer(it, token));
            let error = match self.detect_proxy_expiry(attempt(&authorized).await).await {
                Ok(reply) => return Ok(reply),
                Err(error) => error,
            };
            if token.is_some() && !used_spare_header && error.asks_for_basic() {
                store.browser.write_value().sends_basic = true;
                continue;
            }
            // A new sign-in or a renewal may have replaced the token while this call was in flight.
            let is_replaced = token.is_some() && store.tokens.token().is_some_and(|now| Some(now) != token);
            if self.reports_failures && error.is_unauthorized() && is_replaced {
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
            // A session that replaced this call's cookie may have reached the server first, from any tab.
            if self.reports_failures && error.is_unauthorized() && token.is_none() && !has_checked_session {
                has_checked_session = true;
                if user.is_some() && error.has_server_body() && self.user_of_cookie().await == user {
                    continue;
                }
            }
            // A late 401 that concerns the previous session must not end the current one.
            if self.reports_failures && epoch == store.tokens.epoch() {
                self.report(&error);
            }
            return Err(error);
        }
    }

    async fn user_of_cookie(self) -> Option<String> {
        let reply = attempt(&self.route_request("GET", "auth/whoami")).await.ok()?;
        Some(reply.json::<WhoAmI>()?.user.id)
    }

    pub(super) fn with_bearer(self, request: Request, token: &Secret) -> Request {
        let header =
            if self.store.browser.get_value().sends_basic { SPARE_AUTHORIZATION } else { "Authorization" };
        request.header(header, format!("Bearer {}", token.expose()))
    }

    fn report(self, error: &ApiError) {
        if error.is_unauthorized() {
            self.store.expire();
        }
        // The operator may have changed the sign-in mode, or an admin may have changed this user's roles.
        if error.reply.as_ref().is_some_and(|reply| matches!(reply.status, 401 | 403..=405)) {
            self.store.needs_refresh.notify();
        }
    }

    /// Turns a failure into `Unauthorized` if its cause is an expired session at a proxy. The call then gets the
    /// proxy's login page, a 403, or no reply if that page is on another host. Each of those can have other causes,
    /// so this checks with a call to a route that is open to everyone.
    async fn detect_proxy_expiry(self, outcome: ApiResult<Reply>) -> ApiResult<Reply> {
        let is_suspect = match &outcome {
            Ok(reply) => reply.header("Content-Type").is_some_and(|kind| kind.starts_with("text/html")),
            Err(error) => !error.has_server_body(),
        };
        if is_suspect
            && self.reports_failures
            && untrack(|| self.store.uses(Method::Proxy))
            && let Err(error) = attempt(&self.route_request("GET", "auth/config")).await
            && error.is_from_proxy()
        {
            return Err(ApiError { code: Code::Unauthorized, ..error });
        }
        outcome
    }
}

async fn attempt(request: &Request) -> ApiResult<Reply> {
    let reply = transport::send(request).await.ok_or_else(ApiError::no_reply)?;
    if (200..300).contains(&reply.status) { Ok(reply) } else { Err(ApiError::from_reply(reply)) }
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
