//! The one way out of the app. It attaches the bearer token, and brings failures to the auth context.

use gloo_net::http::Method;
use picket_api::{Items, auth::Secret, error::Code};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    ApiError, ApiResult,
    transport::{self, Body, Reply, Request},
};
use crate::{
    auth::{Auth, use_auth},
    browser::navigation::absolute_url,
};

#[derive(Clone, Copy)]
pub struct Client {
    auth: Auth,
    reports_failures: bool,
}

pub fn use_client() -> Client {
    Client::new(use_auth())
}

/// The full address of `path`, which is relative to `api/v1/`.
pub fn api_url(path: &str) -> String {
    absolute_url("/api/v1/") + path
}

impl Client {
    pub fn new(auth: Auth) -> Self {
        Self { auth, reports_failures: true }
    }

    /// For the auth context's own calls. It sees their outcome anyway, and a report would start them again.
    pub(super) fn unreported(self) -> Self {
        Self { reports_failures: false, ..self }
    }

    pub(super) async fn get<T: DeserializeOwned>(self, path: &str) -> ApiResult<T> {
        self.call(Method::GET, path, Body::Empty).await
    }

    pub(super) async fn list<T: DeserializeOwned>(self, path: &str) -> ApiResult<Vec<T>> {
        Ok(self.get::<Items<T>>(path).await?.items)
    }

    pub(super) async fn post<T: DeserializeOwned>(self, path: &str, body: &impl Serialize) -> ApiResult<T> {
        self.call(Method::POST, path, Body::json(body)).await
    }

    pub(super) async fn delete(self, path: &str) -> ApiResult<()> {
        self.intercept(Method::DELETE, path, Body::Empty).await.map(drop)
    }

    /// For a call of which only the success matters.
    pub(super) async fn send(self, method: Method, path: &str, body: &impl Serialize) -> ApiResult<()> {
        self.intercept(method, path, Body::json(body)).await.map(drop)
    }

    pub(super) async fn call<T: DeserializeOwned>(
        self,
        method: Method,
        path: &str,
        body: Body,
    ) -> ApiResult<T> {
        let reply = self.intercept(method, path, body).await?;
        // A 204 reads as `()`.
        let json = if reply.body.is_empty() { "null" } else { &reply.body };
        serde_json::from_str(json).map_err(|_| ApiError::of_reply(&reply))
    }

    /// Some changes need a recent sign-in. Asking for it here means that no form has to know which.
    async fn intercept(self, method: Method, path: &str, body: Body) -> ApiResult<Reply> {
        let outcome = self.exchange(method.clone(), path, body.clone()).await;
        if let Err(ApiError { code: Code::ReauthenticationRequired, detail, .. }) = &outcome
            && self.auth.confirm_identity(detail.clone()).await
        {
            return self.exchange(method, path, body).await;
        }
        outcome
    }

    async fn exchange(self, method: Method, path: &str, body: Body) -> ApiResult<Reply> {
        let api_root = api_url("");
        // Resolved first, so that the check below sees the address that the browser will use.
        let url = web_sys::Url::new_with_base(path, &api_root).map_err(|_| ApiError::no_reply())?.href();
        let (token, epoch) = self.auth.credential();
        let authorization = authorization_for(&url, &api_root, token.as_ref());

        let reply = transport::send(Request { method, url, authorization, body }).await;
        let reply = reply.ok_or_else(ApiError::no_reply)?;
        if (200..300).contains(&reply.status) {
            return Ok(reply);
        }
        let error = ApiError::of_reply(&reply);
        if self.reports_failures {
            self.auth.on_failed_call(&error, epoch);
        }
        Err(error)
    }
}

/// The token goes to Picket's own API and nowhere else.
fn authorization_for(url: &str, api_root: &str, token: Option<&Secret>) -> Option<String> {
    token.filter(|_| url.starts_with(api_root)).map(|token| format!("Bearer {}", token.expose()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROOT: &str = "https://pics.test/pics/api/v1/";

    #[test]
    fn the_token_goes_to_the_api_only() {
        let token = Secret::from("abc".to_owned());
        let header = |url| authorization_for(url, ROOT, Some(&token));
        assert_eq!(header("https://pics.test/pics/api/v1/images").as_deref(), Some("Bearer abc"));
        for elsewhere in [
            "https://pics.test/pics/login",
            "https://pics.test/other/api/v1/images",
            "https://pics.test/pics/api/v10/images",
            "https://pics.test.example/pics/api/v1/images",
            "http://pics.test/pics/api/v1/images",
        ] {
            assert_eq!(header(elsewhere), None, "{elsewhere}");
        }
    }

    #[test]
    fn without_a_token_there_is_no_header() {
        assert_eq!(authorization_for("https://pics.test/pics/api/v1/images", ROOT, None), None);
    }
}
