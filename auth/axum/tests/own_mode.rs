//! A mode written outside the crate, and the operator's commands, through public items alone.

use std::net::SocketAddr;

use axum::{
    Router,
    body::Body,
    extract::ConnectInfo,
    http::{HeaderMap, Request, request::Builder},
    response::Response,
    routing::get,
};
use picket_auth::{Admin, App, Error, Member, Require, Secret, Settings, SignInMode, async_trait};
use tempfile::TempDir;
use tower::ServiceExt;

/// Takes any password, as a careless LDAP server would.
struct Lax;

#[async_trait]
impl SignInMode for Lax {
    async fn check_password(&self, _: &str, _: &Secret) -> Result<Option<Member>, Error> {
        self.find("7").await
    }

    async fn find(&self, id: &str) -> Result<Option<Member>, Error> {
        Ok(Some(Member::new(id, "someone").with_role("admin")))
    }

    fn credential(&self, headers: &HeaderMap) -> Option<Secret> {
        Some(headers.get("x-key")?.to_str().ok()?.to_owned().into())
    }

    async fn check_credential(&self, key: &Secret) -> Result<Option<Member>, Error> {
        if key.expose() == "right" { self.find("7").await } else { Ok(None) }
    }
}

fn settings(folder: &TempDir, more: &[(&str, &str)]) -> Settings {
    let url = format!("sqlite:{}/app.db", folder.path().display());
    let given = [more, &[("AUTH_MODE", "lax"), ("DATABASE_URL", &url)]].concat();
    let look_up = |name| given.iter().find(|(key, _)| *key == name).map(|(_, text)| text.to_string());
    Settings::read(App::new("Test"), look_up).mode("lax", Lax)
}

async fn router(folder: &TempDir) -> Result<Router, Error> {
    Ok(settings(folder, &[])
        .start()
        .await?
        .protect(Router::new().route("/", get(async |_: Require<Admin>| ()))))
}

async fn send(router: &Router, request: Builder, json: &'static str) -> Response {
    let request = request.extension(ConnectInfo(SocketAddr::from(([192, 0, 2, 1], 1))));
    let request = request.header("content-type", "application/json").body(Body::from(json));
    let Ok(reply) = router.clone().oneshot(request.expect("the request is sound")).await;
    reply
}

#[tokio::test]
async fn an_empty_password_never_reaches_the_mode_and_the_operator_can_end_a_session() {
    let folder = TempDir::new().unwrap();
    let router = router(&folder).await.unwrap();
    let log_in = async |json| send(&router, Request::post("/api/auth/login"), json).await;
    assert_eq!(log_in(r#"{"username":"someone","password":""}"#).await.status(), 401);

    let reply = log_in(r#"{"username":"someone","password":"x"}"#).await;
    let cookie = reply.headers()["set-cookie"].to_str().unwrap().split(';').next().unwrap();
    let status = async || send(&router, Request::get("/").header("cookie", cookie), "").await.status();
    assert_eq!(status().await, 200);
    settings(&folder, &[]).user_manager().await.unwrap().reset_member("lax:7").await.unwrap();
    assert_eq!(status().await, 401);
}

#[tokio::test]
async fn wrong_credentials_are_rate_limited() {
    let folder = TempDir::new().unwrap();
    let router = router(&folder).await.unwrap();
    let mut statuses = Vec::new();
    for key in ["right", "a", "b", "c", "d", "e", "right"] {
        statuses.push(send(&router, Request::get("/").header("x-key", key), "").await.status().as_u16());
    }
    assert_eq!(statuses, [200, 401, 401, 401, 401, 401, 429]);
}

#[tokio::test]
async fn a_command_refuses_a_faulty_setting_that_it_would_use_and_no_other() {
    let folder = TempDir::new().unwrap();
    let refusal = settings(&folder, &[("MIN_PASSWORD_LENGTH", "12x")]).user_manager().await.err().unwrap();
    assert!(refusal.to_string().contains("MIN_PASSWORD_LENGTH must be"), "{refusal}");
    assert!(settings(&folder, &[("API_BEARER_TOKEN", "short")]).user_manager().await.is_ok());
}

#[cfg(unix)]
#[tokio::test]
async fn a_new_database_is_for_its_owner_alone() {
    use std::os::unix::fs::PermissionsExt;
    let folder = TempDir::new().unwrap();
    let _running = router(&folder).await.unwrap();
    for file in ["app.db", "app.db-wal"] {
        assert_eq!(
            folder.path().join(file).metadata().unwrap().permissions().mode() & 0o777,
            0o600,
            "{file}"
        );
    }
}
