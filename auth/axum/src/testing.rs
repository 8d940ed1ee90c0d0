//! Signed-in clients for your app's own tests. Requests go through the real middleware and extractors, with no socket.
//!
//! ```
//! use axum::{Router, routing::get};
//! use picket_auth::{Admin, App, Require, testing::TestApp};
//!
//! # #[tokio::main]
//! # async fn main() -> Result<(), picket_auth::Error> {
//! let routes = Router::new().route("/api/secret", get(async |_: Require<Admin>| "42"));
//! let app = TestApp::new(App::new("Hello"), routes).await?;
//! assert_eq!(app.visitor().get("/api/secret").await.status(), 401);
//! assert_eq!(app.signed_in("someone", &[]).await?.get("/api/secret").await.status(), 403);
//! assert_eq!(app.signed_in("boss", &["admin"]).await?.get("/api/secret").await.body(), "42");
//! # Ok(()) }
//! ```

use std::net::SocketAddr;

use axum::{
    Router,
    body::{Body, to_bytes},
    extract::ConnectInfo,
    http::{HeaderValue, Method, Request, Response, header},
};
use picket_auth_types::{App, accounts::NewAccount, auth::Secret, fill};
use serde::Serialize;
use serde_json::json;
use tempfile::TempDir;
use tower::ServiceExt;

// The fuzzer reaches the header parser through this.
#[doc(hidden)]
pub use crate::request::authorization::Authorization;
use crate::{db::Database, error::AuthError, settings::Settings, user_manager::UserManager};

const PASSWORD: &str = "a password for the tests only";

/// Your routes in the `accounts` mode, with a temporary database that is deleted when this is dropped.
pub struct TestApp {
    router: Router,
    user_manager: UserManager,
    login_route: String,
    _folder: TempDir,
}

/// Sends requests as one visitor or signed-in user.
#[derive(Clone)]
pub struct TestClient {
    router: Router,
    cookie: Option<HeaderValue>,
}

impl TestApp {
    /// Starts the app. `routes` are what you would give to [`Auth::protect`](crate::Auth::protect).
    pub async fn new(app: App, routes: Router) -> Result<Self, AuthError> {
        let folder = TempDir::new().map_err(|cause| AuthError::internal(cause.into()))?;
        let database = Database::open(&format!("sqlite:{}", folder.path().join("auth.db").display())).await?;
        let login_route = format!("{}/auth/login", app.routes_at());
        let settings = Settings::read(app, |name| (name == "AUTH_MODE").then(|| "accounts".to_owned()))
            .database(database);
        Ok(Self {
            user_manager: settings.user_manager().await?,
            router: settings.start().await?.protect(routes),
            login_route,
            _folder: folder,
        })
    }

    /// Returns a client that is not signed in.
    pub fn visitor(&self) -> TestClient {
        TestClient { router: self.router.clone(), cookie: None }
    }

    /// Adds a user with these roles, and returns a client that is signed in as them.
    pub async fn signed_in(&self, name: &str, roles: &[&str]) -> Result<TestClient, AuthError> {
        let new = fill!(NewAccount {
            username: name.to_owned(),
            roles: roles.iter().map(|role| role.to_string()).collect()
        });
        self.user_manager.add_user(&new, Some(&Secret::from(PASSWORD.to_owned()))).await?;
        let reply =
            self.visitor().post(&self.login_route, &json!({"username": name, "password": PASSWORD})).await;
        let pair = reply
            .headers()
            .get(header::SET_COOKIE)
            .and_then(|line| line.to_str().ok()?.split(';').next()?.parse().ok());
        let refused = || AuthError::internal(anyhow::anyhow!("could not sign in: {}", reply.body()));
        Ok(TestClient { cookie: Some(pair.ok_or_else(refused)?), ..self.visitor() })
    }
}

/// These methods panic if the path is not a URI, or the response body breaks off.
impl TestClient {
    /// Sends a GET. `path` is from the root, as in `/api/notes`.
    pub async fn get(&self, path: &str) -> Response<String> {
        self.send(Request::get(path).body(Body::empty()).expect("the path is a URI")).await
    }

    /// Sends a POST with `body` as JSON.
    pub async fn post(&self, path: &str, body: &impl Serialize) -> Response<String> {
        let request = Request::builder()
            .method(Method::POST)
            .uri(path)
            .header(header::CONTENT_TYPE, "application/json");
        self.send(request.body(json!(body).to_string().into()).expect("the path is a URI")).await
    }

    /// Sends any request, with this client's cookie.
    pub async fn send(&self, mut request: Request<Body>) -> Response<String> {
        request.headers_mut().extend(self.cookie.clone().map(|cookie| (header::COOKIE, cookie)));
        request.extensions_mut().insert(ConnectInfo(SocketAddr::from(([127, 0, 0, 1], 0))));
        let Ok(reply) = self.router.clone().oneshot(request).await;
        let (parts, body) = reply.into_parts();
        let bytes = to_bytes(body, usize::MAX).await.expect("the reply is whole");
        Response::from_parts(parts, String::from_utf8_lossy(&bytes).into_owned())
    }
}
