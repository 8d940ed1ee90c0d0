//! The `basic` mode (HTTP Basic).

use futures_util::future::join_all;
use serde_json::json;

use super::*;
use crate::support::{PASSWORD, Setup};

fn basic() -> Setup {
    Setup::bare().env("BASIC_AUTH_TOKEN", PASSWORD)
}

#[tokio::test]
async fn it_covers_everything_but_health_whatever_public_read_says() {
    let server = basic().env("PUBLIC_READ", true).start().await;
    for path in
        ["/", "/upload", "/missing.wasm", "/ready", CONFIG, STATUS, "/api/v1/images", "/api/v1/openapi.json"]
    {
        let reply = server.visitor().get(path).await;
        reply.unauthorized("MISSING_TOKEN");
        assert_eq!(reply.header("www-authenticate"), r#"Basic realm="Picket", charset="UTF-8""#);
    }
    server.visitor().get("/health").await.ok();
    assert!(server.log().contains("PUBLIC_READ is ignored"));

    for username in ["", "anyone"] {
        let client = server.visitor().with_basic(username, PASSWORD);
        client.get("/").await.expect(200);
        assert_eq!(client.get(WHOAMI).await.ok()["user"]["roles"], json!(["admin"]));
    }
    server.visitor().with_basic(PASSWORD, "").get("/").await.unauthorized("INVALID_TOKEN");
    server.visitor().with_header("authorization", "Basic !!").get("/").await.unauthorized("MALFORMED_HEADER");
}

#[tokio::test]
async fn a_busy_page_does_not_trip_the_limiter_but_guessing_does() {
    let server = basic().env("LOGIN_ATTEMPTS_PER_MINUTE", 1).start().await;
    let (unasked, right) = (server.visitor(), server.visitor().with_basic("a", PASSWORD));
    for (client, status) in [(&unasked, 401), (&right, 200)] {
        for reply in join_all((0..50).map(|_| client.get(WHOAMI))).await {
            reply.expect(status);
        }
    }
    server.visitor().with_basic("a", "a wrong guess").get("/").await.unauthorized("INVALID_TOKEN");
    right.get("/").await.refused(429, "rate_limited");
}

#[tokio::test]
async fn the_environment_beats_the_file_under_either_name() {
    let in_file = Setup::bare().file("data/config.toml", "[server]\nauth_token = 'from the file'");
    in_file.start().await.visitor().with_basic("a", "from the file").get(WHOAMI).await.ok();
    for name in ["BASIC_AUTH_TOKEN", "VPO_AUTH_TOKEN"] {
        let server = in_file.clone().env(name, PASSWORD).start().await;
        server.visitor().with_basic("a", PASSWORD).get(WHOAMI).await.ok();
        server.visitor().with_basic("a", "from the file").get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    }
}
