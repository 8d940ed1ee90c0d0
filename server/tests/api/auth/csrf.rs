//! CSRF protection: a write from another site is refused.

use serde_json::json;

use super::*;
use crate::support::{PASSWORD, Setup};

#[tokio::test]
async fn a_write_from_another_site_is_refused_on_a_cookie_basic_or_open_access() {
    let with_key = Setup::bare().env("BOOTSTRAP_PASSWORD", PASSWORD).start().await;
    let with_basic = Setup::bare().env("BASIC_AUTH_TOKEN", PASSWORD).start().await;
    let open = Setup::bare().env("AUTH_MODE", "disabled").start().await;
    for (server, client) in [
        (&with_key, with_key.login("", PASSWORD).await),
        (&with_basic, with_basic.visitor().with_basic("a", PASSWORD)),
        (&open, open.visitor()),
    ] {
        for (name, value) in [
            ("origin", "https://elsewhere.test"),
            ("origin", "http://127.0.0.1:1"),
            ("origin", "null"),
            ("sec-fetch-site", "cross-site"),
            ("sec-fetch-site", "same-site"),
        ] {
            let foreign = client.with_header(name, value);
            foreign.post(LOGOUT, json!({})).await.refused(403, "cross_origin");
            foreign.get(WHOAMI).await.ok();
            foreign.with_header("upgrade", "websocket").get(WHOAMI).await.refused(403, "cross_origin");
        }
        client.with_header("origin", &server.url).with_header("upgrade", "websocket").get(WHOAMI).await.ok();
        client.with_header("origin", &server.url).post(LOGOUT, json!({})).await.ok();
        client.with_header("sec-fetch-site", "same-origin").post(LOGOUT, json!({})).await.ok();
    }
}

#[tokio::test]
async fn a_bearer_token_may_come_from_anywhere() {
    let server = Setup::owner().start().await;
    server.owner().await.with_header("origin", "https://elsewhere.test").post(LOGOUT, json!({})).await.ok();
}

#[tokio::test]
async fn behind_a_proxy_the_public_url_is_the_site_and_a_refusal_logs_both_origins() {
    let server = Setup::owner().env("PUBLIC_URL", "https://pics.test:8443/pics").start().await;
    let from = |origin| server.visitor().with_header("origin", origin);
    from("https://pics.test:8443").post(LOGOUT, json!({})).await.ok();
    from("https://pics.test").post(LOGOUT, json!({})).await.refused(403, "cross_origin");
    assert!(
        server
            .log()
            .contains(r#"PUBLIC_URL to it origin="https://pics.test" expected="https://pics.test:8443""#)
    );
}
