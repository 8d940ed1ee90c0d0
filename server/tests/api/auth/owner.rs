//! The `owner` mode, in which a password is exchanged for a JWT.

use base64::prelude::*;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use serde_json::{Value, json};

use super::*;
use crate::support::{JWT_SECRET, PASSWORD, Setup, eventually, now_seconds};

fn sign(algorithm: Algorithm, secret: &str, claims: Value) -> String {
    jsonwebtoken::encode(
        &Header::new(algorithm),
        &claims,
        &EncodingKey::from_secret(secret.as_bytes()).unwrap(),
    )
    .unwrap()
}

fn part(token: &str, index: usize) -> Value {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(token.split('.').nth(index).unwrap()).unwrap())
        .unwrap()
}

#[tokio::test]
async fn the_password_is_exchanged_for_a_jwt_that_whoami_describes() {
    let server = Setup::owner().env("JWT_EXPIRY_SECONDS", 600).start().await;
    let reply = server.visitor().post(TOKEN, json!({"username": "owner", "password": PASSWORD})).await;
    assert_eq!(reply.header("cache-control"), "no-store");
    let body = reply.ok();
    assert_eq!((&body["token_type"], &body["expires_in"]), (&json!("bearer"), &json!(600)));

    let token = body["access_token"].as_str().unwrap();
    let claims = part(token, 1);
    assert_eq!((&part(token, 0)["alg"], &claims["sub"]), (&json!("HS256"), &json!("owner")));
    assert_eq!(claims["exp"].as_i64().unwrap() - claims["iat"].as_i64().unwrap(), 600);
    assert!(claims["jti"].as_str().unwrap().len() >= 16);

    let me = server.bearer(token).get(WHOAMI).await.ok();
    let user = json!({"id": "owner", "username": "owner", "email": null, "authType": "internal", "roles": ["admin"]});
    assert_eq!(me["user"], user);
    assert_eq!(me["permissions"], json!(["read", "upload", "edit", "delete", "admin"]));
    assert_eq!(me["expiresAt"], claims["exp"].as_i64().unwrap() * 1000);
    assert!(me["serverTime"].as_i64().unwrap() >= claims["iat"].as_i64().unwrap() * 1000);
}

#[tokio::test]
async fn config_and_status_answer_anyone_under_every_prefix() {
    let server = Setup::owner().start().await;
    for prefix in ["/api/v1/auth", "/auth", "/api/auth", "/v1/auth"] {
        let config = server.visitor().get(&format!("{prefix}/config")).await.ok();
        assert_eq!((&config["mode"], &config["methods"]), (&json!("internal-idp"), &json!(["owner"])));
        assert_eq!((&config["publicRead"], &config["supportsDeviceFlow"]), (&json!(true), &json!(false)));
        let credentials = json!({"username": "owner", "password": PASSWORD});
        server.visitor().post(&format!("{prefix}/token"), credentials).await.ok();
    }
    for client in [server.visitor(), server.bearer("junk")] {
        assert_eq!(client.get(STATUS).await.ok(), json!({"authenticated": false}));
    }
    assert_eq!(server.owner().await.get(STATUS).await.ok()["authenticated"], true);
}

#[tokio::test]
async fn a_wrong_name_and_a_wrong_password_look_the_same() {
    let server = Setup::owner().start().await;
    let wrong_name = server.visitor().post(TOKEN, json!({"username": "nobody", "password": PASSWORD})).await;
    let wrong_password =
        server.visitor().post(TOKEN, json!({"username": "owner", "password": "not it at all"})).await;
    assert_eq!(wrong_name.refused(401, "invalid_credentials"), "Invalid credentials");
    assert_eq!((wrong_name.status, &wrong_name.body), (wrong_password.status, &wrong_password.body));
    assert_eq!(wrong_password.header("set-cookie"), "");
}

#[tokio::test]
async fn each_fault_of_the_header_has_its_error_code() {
    let server = Setup::owner().start().await;
    let missing = server.visitor().get(WHOAMI).await;
    assert_eq!(missing.unauthorized("MISSING_TOKEN"), "Missing Authorization header");
    assert!(missing.header("www-authenticate").starts_with("Bearer"));
    for header in ["Bearer", "Bearer ", "Bearer a b", "Bearer  a", "Basic YTpi", "Token a", "a"] {
        let detail = server
            .visitor()
            .with_header("authorization", header)
            .get(WHOAMI)
            .await
            .unauthorized("MALFORMED_HEADER");
        assert_eq!(detail, "Invalid Authorization header format. Expected: Bearer {token}");
    }
    for token in ["junk", "a.b.c"] {
        server.bearer(token).get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    }
}

#[tokio::test]
async fn a_token_from_another_library_is_good_in_any_scheme_case_and_can_be_revoked() {
    let server = Setup::owner().start().await;
    let now = now_seconds();
    for claims in [
        json!({"sub": "owner", "iat": now, "exp": now + 600}),
        json!({"sub": "owner", "iat": now as f64 + 0.5, "exp": now as f64 + 600.5}),
    ] {
        let token = sign(Algorithm::HS256, JWT_SECRET, claims);
        let client = server.visitor().with_header("authorization", &format!("bEARER {token}"));
        client.get(WHOAMI).await.ok();
        client.post(LOGOUT, json!({})).await.ok();
        client.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    }
}

#[tokio::test]
async fn any_other_algorithm_subject_key_or_time_is_refused() {
    let server = Setup::owner().start().await;
    let now = now_seconds();
    let good = json!({"sub": "owner", "iat": now, "exp": now + 600});
    let encode = |value: &Value| BASE64_URL_SAFE_NO_PAD.encode(value.to_string());
    let mut tokens = vec![
        sign(Algorithm::HS512, JWT_SECRET, good.clone()),
        sign(Algorithm::HS256, "another secret of thirty-two bytes or more", good.clone()),
        format!("{}.{}.", encode(&json!({"alg": "none", "typ": "JWT"})), encode(&good)),
    ];
    let bad_claims = [
        json!({"sub": "admin", "iat": now, "exp": now + 600}),
        json!({"iat": now, "exp": now + 600}),
        json!({"sub": "owner", "iat": now}),
        json!({"sub": "owner", "iat": now - 600, "exp": now}),
        json!({"sub": "owner", "iat": now, "nbf": now + 500, "exp": now + 600}),
        json!({"sub": "owner", "iat": now, "exp": now + 600, "aud": "another service"}),
    ];
    tokens.extend(bad_claims.map(|claims| sign(Algorithm::HS256, JWT_SECRET, claims)));
    for token in tokens {
        server.bearer(&token).get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    }
}

#[tokio::test]
async fn logout_ends_one_token_and_a_restart_does_not_bring_it_back() {
    let server = Setup::owner().start().await;
    let (leaving, staying) = (server.owner().await, server.owner().await);
    assert_eq!(leaving.post(LOGOUT, json!({})).await.ok(), json!({"success": true}));
    assert_eq!(leaving.cookie("media"), None);
    leaving.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    leaving.post(LOGOUT, json!({})).await.ok();

    let server = server.restart().await;
    leaving.at(&server.url).get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    staying.at(&server.url).get(WHOAMI).await.ok();
}

#[tokio::test]
async fn init_then_passwd_replace_the_password_and_end_the_sessions() {
    let setup = Setup::bare();
    let printed = setup.run(&["init"]).ok();
    let first = printed.lines().find_map(|line| line.strip_prefix("Password: ")).unwrap();
    let sign_in = |password: &str| json!({"username": "owner", "password": password});
    let server = setup.start().await;
    let token = server.visitor().post(TOKEN, sign_in(first)).await.ok();
    let before = server.bearer(token["access_token"].as_str().unwrap());

    assert!(setup.run_with_input(&["passwd", "--password-stdin"], "short\n").failed().contains("at least 8"));
    before.get(WHOAMI).await.ok();
    setup.run_with_input(&["passwd", "--password-stdin"], &format!("{PASSWORD}\n")).ok();
    eventually("the token to be revoked", async || (before.get(WHOAMI).await.status == 401).then_some(()))
        .await;
    assert!(
        server.visitor().post(TOKEN, sign_in(first)).await.refused(503, "unavailable").contains("restarted")
    );

    let server = server.restart().await;
    server.visitor().post(TOKEN, sign_in(first)).await.refused(401, "invalid_credentials");
    server.owner().await.get(WHOAMI).await.ok();
    assert!(
        std::fs::read_to_string(setup.path("data/config.toml"))
            .unwrap()
            .contains("# To let other devices in")
    );
}

#[test]
fn passwd_does_not_pretend_to_change_the_environment() {
    assert!(
        Setup::owner()
            .run_with_input(&["passwd", "--password-stdin"], PASSWORD)
            .failed()
            .contains("OWNER_PASSWORD in the environment")
    );
}
