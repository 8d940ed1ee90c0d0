//! The `token` mode, alone and beside the other modes.

use serde_json::json;

use super::*;
use crate::support::{API_TOKEN, PASSWORD, Setup};

#[tokio::test]
async fn alone_it_is_the_mode_and_gives_the_three_exact_refusals() {
    let server = Setup::bare().env("API_BEARER_TOKEN", format!("  {API_TOKEN}\n")).start().await;
    assert_eq!(server.visitor().get(CONFIG).await.ok()["methods"], json!(["token"]));
    let me = server.bearer(API_TOKEN).get(WHOAMI).await.ok();
    assert_eq!(
        (&me["permissions"], &me["expiresAt"]),
        (&json!(["read", "upload", "edit", "delete"]), &json!(null))
    );

    assert_eq!(
        server.visitor().get(WHOAMI).await.unauthorized("MISSING_TOKEN"),
        "Missing Authorization header"
    );
    for scheme in ["bearer ", "BEARER ", "Token ", "", "Bearer  ", "Bearer x "] {
        let client = server.visitor().with_header("authorization", &format!("{scheme}{API_TOKEN}"));
        let detail = client.get(WHOAMI).await.unauthorized("MALFORMED_HEADER");
        assert_eq!(detail, "Invalid Authorization header format. Expected: Bearer {token}");
    }
    for wrong in [&API_TOKEN[1..], &format!("{API_TOKEN}x"), &API_TOKEN.to_uppercase(), "a.b.c"] {
        assert_eq!(server.bearer(wrong).get(WHOAMI).await.unauthorized("INVALID_TOKEN"), "Invalid API token");
    }
}

#[tokio::test]
async fn a_missing_or_short_token_stops_start_up_and_says_how_to_make_one() {
    let short = format!("  {}  ", &API_TOKEN[..31]);
    for setup in [Setup::bare().env("AUTH_MODE", "token"), Setup::owner().env("API_BEARER_TOKEN", short)] {
        let refusal = setup.refusal().await;
        assert!(refusal.contains("API_BEARER_TOKEN") && refusal.contains("openssl rand"), "{refusal}");
    }
}

#[tokio::test]
async fn it_works_beside_each_other_mode_in_any_scheme_case() {
    for (mode, setup) in [
        ("owner", Setup::owner()),
        ("basic", Setup::bare().env("BASIC_AUTH_TOKEN", PASSWORD)),
        ("access-key", Setup::bare().env("BOOTSTRAP_PASSWORD", PASSWORD)),
    ] {
        let server = setup.env("API_BEARER_TOKEN", API_TOKEN).start().await;
        let script = server.visitor().with_header("authorization", &format!("bearer {API_TOKEN}"));
        assert_eq!(script.get(CONFIG).await.ok()["methods"], json!([mode, "token"]));
        assert_eq!(script.get(WHOAMI).await.ok()["method"], "token");
        assert_eq!(
            server.bearer("not-the-token").get(WHOAMI).await.unauthorized("INVALID_TOKEN"),
            "Invalid API token"
        );
    }
}
