//! An HTTP client that keeps cookies, and assertions on its replies.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex},
    time::Duration,
};

use reqwest::{Method, RequestBuilder, header::HeaderMap, redirect};
use serde_json::Value;

/// Every password, token and cookie that a test has used. None may show up in the server's log.
pub type Secrets = Arc<Mutex<BTreeSet<String>>>;

/// One caller, who keeps cookies as a browser would. Clones share them.
#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    url: String,
    headers: BTreeMap<&'static str, String>,
    cookies: Arc<Mutex<BTreeMap<String, String>>>,
    secrets: Secrets,
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Client {
    pub(super) fn new(url: &str, secrets: Secrets) -> Self {
        let http =
            reqwest::Client::builder().no_proxy().redirect(redirect::Policy::none()).tls_certs_only([]);
        let http = http.timeout(Duration::from_secs(120)).build().unwrap();
        Self { http, url: url.to_owned(), headers: BTreeMap::new(), cookies: Arc::default(), secrets }
    }

    pub fn with_header(&self, name: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.insert(name, value.to_owned());
        client
    }

    pub fn with_bearer(&self, token: &str) -> Self {
        self.keep_secret(token);
        self.with_header("authorization", &format!("Bearer {token}"))
    }

    pub fn with_basic(&self, username: &str, password: &str) -> Self {
        use base64::prelude::*;
        let encoded = BASE64_STANDARD.encode(format!("{username}:{password}"));
        self.keep_secret(password);
        self.keep_secret(&encoded);
        self.with_header("authorization", &format!("Basic {encoded}"))
    }

    /// A copy of the cookies as they are now, with no other header: an `<img>`, or a thief.
    pub fn cookies_only(&self) -> Self {
        let cookies = Arc::new(Mutex::new(self.cookies.lock().unwrap().clone()));
        Self { headers: BTreeMap::new(), cookies, ..self.clone() }
    }

    /// The same caller, at another server.
    pub fn at(&self, url: &str) -> Self {
        Self { url: url.to_owned(), ..self.clone() }
    }

    /// The value of the cookie whose name holds `part`.
    pub fn cookie(&self, part: &str) -> Option<String> {
        self.cookies
            .lock()
            .unwrap()
            .iter()
            .find(|(name, _)| name.contains(part))
            .map(|(_, value)| value.clone())
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.send(self.request(Method::GET, path)).await
    }

    pub async fn post(&self, path: &str, body: Value) -> Reply {
        self.send_json(Method::POST, path, body).await
    }

    pub async fn send_json(&self, method: Method, path: &str, body: Value) -> Reply {
        for (name, value) in body.as_object().into_iter().flatten() {
            if name.to_lowercase().ends_with("password") || name == "token" {
                self.keep_secret(value.as_str().unwrap_or_default());
            }
        }
        self.send(self.request(method, path).json(&body)).await
    }

    /// Builds a request that the other methods cannot express. Finish it with `send`.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let mut request = self.http.request(method, format!("{}{path}", self.url));
        for (name, value) in &self.headers {
            request = request.header(*name, value);
        }
        let cookies = self.cookies.lock().unwrap();
        let pairs: Vec<String> = cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        if pairs.is_empty() { request } else { request.header("cookie", pairs.join("; ")) }
    }

    pub async fn send(&self, request: RequestBuilder) -> Reply {
        let response = request.send().await.unwrap();
        for line in response.headers().get_all("set-cookie") {
            let cookie = cookie::Cookie::parse(line.to_str().unwrap()).unwrap();
            self.keep_secret(cookie.value());
            let mut cookies = self.cookies.lock().unwrap();
            match cookie.value() {
                "" => cookies.remove(cookie.name()),
                value => cookies.insert(cookie.name().to_owned(), value.to_owned()),
            };
        }
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Reply { status, headers, body: response.bytes().await.unwrap().into() }
    }

    fn keep_secret(&self, secret: &str) {
        self.secrets.lock().unwrap().insert(secret.to_owned());
    }
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body)
            .unwrap_or_else(|_| panic!("{} is not JSON: {}", self.status, self.text()))
    }

    /// Empty when the header is absent.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn expect(&self, status: u16) -> &Self {
        assert_eq!(self.status, status, "{}", self.text());
        self
    }

    /// Asserts that the status is 200, and returns the JSON body.
    #[track_caller]
    pub fn ok(&self) -> Value {
        self.expect(200).json()
    }

    /// Asserts that the reply is an error with this status and code, and returns its `detail`.
    #[track_caller]
    pub fn refused(&self, status: u16, code: &str) -> String {
        let body = self.expect(status).json();
        assert_eq!(body["code"], code, "{body}");
        body["detail"].as_str().unwrap().to_owned()
    }

    /// Asserts that the reply is a 401 with this `error_code`, and returns its `detail`.
    #[track_caller]
    pub fn unauthorized(&self, error_code: &str) -> String {
        let detail = self.refused(401, "unauthorized");
        assert_eq!(self.json()["error_code"], error_code, "{detail}");
        assert_ne!(self.header("www-authenticate"), "");
        detail
    }
}
