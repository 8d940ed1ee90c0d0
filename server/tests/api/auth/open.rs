//! Running with no sign-in, and the checks that prevent doing so by accident.

use serde_json::json;

use super::*;
use crate::support::{API_TOKEN, Setup};

#[tokio::test]
async fn disabled_or_a_blank_basic_token_lets_everyone_in_with_a_warning() {
    for (name, value) in [("AUTH_MODE", "disabled"), ("BASIC_AUTH_TOKEN", ""), ("VPO_AUTH_TOKEN", "  ")] {
        let server = Setup::bare().env(name, value).start().await;
        let config = server.visitor().get(CONFIG).await.ok();
        assert_eq!((&config["mode"], &config["methods"]), (&json!("disabled"), &json!(["disabled"])));
        assert_eq!(server.visitor().get(WHOAMI).await.ok()["permissions"].as_array().unwrap().len(), 5);
        assert!(server.log().contains("no auth is configured"));
    }
}

#[tokio::test]
async fn a_blank_basic_token_never_outvotes_a_real_credential() {
    for setup in [Setup::owner(), Setup::bare().env("API_BEARER_TOKEN", API_TOKEN)] {
        let server = setup.env("BASIC_AUTH_TOKEN", "").start().await;
        server.visitor().get(WHOAMI).await.unauthorized("MISSING_TOKEN");
    }
    let empty_file = Setup::bare().env("BASIC_AUTH_TOKEN_FILE", "secret").file("secret", "\n");
    assert!(empty_file.refusal().await.contains("it is empty"));
    assert!(Setup::bare().env("AUTH_MODE", "basic").refusal().await.contains("BASIC_AUTH_TOKEN is not set"));
}

#[tokio::test]
async fn within_reach_of_others_open_access_and_the_default_key_need_consent() {
    for (name, value) in [("AUTH_MODE", "disabled"), ("BASIC_AUTH_TOKEN", ""), ("AUTH_MODE", "access-key")] {
        let setup = Setup::bare().env(name, value);
        assert!(setup.clone().env("BIND", "0.0.0.0").refusal().await.contains("ALLOW_INSECURE"));
        let proxied = setup.env("PUBLIC_URL", "https://pics.test");
        assert!(proxied.refusal().await.contains("ALLOW_INSECURE"));
        proxied.env("ALLOW_INSECURE", true).start().await.visitor().get("/health").await.ok();
    }
}
