//! The `access-key` mode.

use serde_json::json;

use super::*;
use crate::support::{API_TOKEN, PASSWORD, Setup, eventually, now_seconds};

const NEW_KEY: &str = "a brand new key";

fn with_key() -> Setup {
    Setup::bare().env("BOOTSTRAP_PASSWORD", PASSWORD)
}

#[tokio::test]
async fn each_browser_gets_a_session_of_its_own() {
    let server = with_key().start().await;
    assert_eq!(server.visitor().get(CONFIG).await.ok()["publicRead"], false);
    assert_eq!(server.visitor().get(WHOAMI).await.unauthorized("MISSING_TOKEN"), "You are not signed in");
    server.visitor().post(LOGIN, json!({"password": "change-me"})).await.refused(401, "invalid_credentials");

    let remote_machine = server.visitor();
    let reply = remote_machine.post(LOGIN, json!({"password": PASSWORD})).await;
    let body = reply.ok();
    assert_eq!((&body["success"], &body["usedDefaultPassword"]), (&json!(true), &json!(false)));
    assert!(body["expiresAt"].as_i64().unwrap() / 1000 > now_seconds() + 6 * 86_400);
    assert!(reply.header("set-cookie").ends_with("; HttpOnly; SameSite=Lax; Path=/; Max-Age=604800"));
    let token = remote_machine.cookie("session").unwrap();
    assert_eq!(hex::decode(&token).unwrap().len(), 32);
    assert!(!reply.text().contains(&token));

    let (phone, copy) = (server.login("", PASSWORD).await, remote_machine.cookies_only());
    remote_machine.post(LOGOUT, json!({})).await.ok();
    assert_eq!(remote_machine.cookie("session"), None);
    copy.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    assert_eq!(copy.cookie("session"), None, "a stale cookie is cleared");

    let server = server.restart().await;
    phone.at(&server.url).get(WHOAMI).await.ok();
}

#[tokio::test]
async fn the_default_key_is_flagged_until_it_is_changed() {
    let setup = Setup::bare().env("AUTH_MODE", "access-key");
    let server = setup.start().await;
    assert_eq!(server.visitor().get(STATUS).await.ok(), json!({"authenticated": false}));
    let client = server.visitor();
    assert_eq!(client.post(LOGIN, json!({"password": "change-me"})).await.ok()["usedDefaultPassword"], true);
    assert_eq!(client.get(STATUS).await.ok(), json!({"authenticated": true, "usedDefaultPassword": true}));
    let exposed = setup.env("PUBLIC_URL", "https://pics.test").env("BOOTSTRAP_PASSWORD", PASSWORD);
    assert!(exposed.refusal().await.contains("picket passwd"));

    client.post(CHANGE_PASSWORD, json!({"currentPassword": "change-me", "newPassword": NEW_KEY})).await.ok();
    assert_eq!(client.get(STATUS).await.ok(), json!({"authenticated": true, "usedDefaultPassword": false}));
    exposed.start().await.login("", NEW_KEY).await;
}

#[tokio::test]
async fn a_refused_start_does_not_use_up_the_bootstrap() {
    let setup = Setup::bare().env("AUTH_MODE", "access-key").env("PUBLIC_URL", "https://pics.test");
    assert!(setup.refusal().await.contains("Set BOOTSTRAP_PASSWORD"));
    setup.env("SD_BOOTSTRAP_PASSWORD", PASSWORD).start().await.login("", PASSWORD).await;
}

#[tokio::test]
async fn changing_the_key_keeps_other_devices_unless_asked_and_outlives_the_bootstrap() {
    let server = with_key().start().await;
    let (here, there) = (server.login("", PASSWORD).await, server.login("", PASSWORD).await);
    here.post(CHANGE_PASSWORD, json!({"currentPassword": PASSWORD, "newPassword": "a passing key"}))
        .await
        .ok();
    there.get(WHOAMI).await.ok();
    let change = json!({"currentPassword": "a passing key", "newPassword": NEW_KEY, "signOutOthers": true});
    assert_eq!(here.post(CHANGE_PASSWORD, change).await.ok()["success"], true);
    there.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    here.get(WHOAMI).await.ok();

    let server = server.restart().await;
    server.visitor().post(LOGIN, json!({"password": PASSWORD})).await.refused(401, "invalid_credentials");
    server.login("", NEW_KEY).await;
}

#[tokio::test]
async fn a_change_needs_a_session_the_current_key_and_a_fit_new_one() {
    let setup = with_key().env("API_BEARER_TOKEN", API_TOKEN).env("LOGIN_ATTEMPTS_PER_MINUTE", 1);
    let server = setup.env("MIN_PASSWORD_LENGTH", 9).start().await;
    let client = server.login("", PASSWORD).await;
    let change = |current, new| json!({"currentPassword": current, "newPassword": new});
    server.visitor().post(CHANGE_PASSWORD, change(PASSWORD, NEW_KEY)).await.unauthorized("MISSING_TOKEN");
    server.bearer(API_TOKEN).post(CHANGE_PASSWORD, change(PASSWORD, NEW_KEY)).await.refused(403, "forbidden");
    for (unfit, why) in [("12345678", "at least 9"), ("change-me", "default key")] {
        assert!(
            client
                .post(CHANGE_PASSWORD, change(PASSWORD, unfit))
                .await
                .refused(422, "invalid_request")
                .contains(why)
        );
    }
    client.post(CHANGE_PASSWORD, change("a wrong guess", NEW_KEY)).await.refused(403, "forbidden");
    client.post(CHANGE_PASSWORD, change(PASSWORD, NEW_KEY)).await.refused(429, "rate_limited");
    client.get(WHOAMI).await.ok();
}

#[tokio::test]
async fn use_slides_the_session_and_its_cookie() {
    let server = with_key().env("SESSION_SECONDS", 60).start().await;
    let client = server.visitor();
    let first_expiry = client.post(LOGIN, json!({"password": PASSWORD})).await.ok()["expiresAt"].as_i64();
    let slid = eventually("the session to slide", async || {
        Some(client.get(WHOAMI).await).filter(|reply| reply.ok()["expiresAt"].as_i64() > first_expiry)
    });
    assert!(slid.await.header("set-cookie").ends_with("Max-Age=60"));
}

#[tokio::test]
async fn passwd_recovers_a_lost_key_while_the_server_runs() {
    let server = with_key().start().await;
    let before = server.login("", PASSWORD).await;
    let printed = server.setup.run(&["passwd"]).ok();
    before.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    server.visitor().post(LOGIN, json!({"password": PASSWORD})).await.refused(401, "invalid_credentials");
    server.login("", printed.lines().find_map(|line| line.strip_prefix("Password: ")).unwrap()).await;
}

#[tokio::test]
async fn a_proxys_basic_header_is_passed_over_but_a_bad_bearer_is_not() {
    let server = with_key().start().await;
    let client = server.login("", PASSWORD).await;
    client.with_basic("proxy", "the proxy's own").get(WHOAMI).await.ok();
    server
        .visitor()
        .with_basic("proxy", "the proxy's own")
        .get(WHOAMI)
        .await
        .unauthorized("MALFORMED_HEADER");
    client.with_bearer("junk").get(WHOAMI).await.unauthorized("INVALID_TOKEN");
}

#[tokio::test]
async fn over_https_cookies_are_secure_and_two_libraries_on_one_host_keep_theirs_apart() {
    let mut cookies = Vec::new();
    for url in ["https://pics.test", "https://pics.test/family/"] {
        let server = with_key().env("PUBLIC_URL", url).start().await;
        let reply = server.visitor().post(LOGIN, json!({"password": PASSWORD})).await;
        cookies.push(cookie::Cookie::parse(reply.header("set-cookie").to_owned()).unwrap());
    }
    assert!(cookies.iter().all(|cookie| cookie.secure() == Some(true)));
    assert_eq!((cookies[0].path(), cookies[1].path()), (Some("/"), Some("/family")));
    let names = (cookies[0].name().strip_prefix("__Host-"), cookies[1].name().strip_prefix("__Secure-"));
    assert_ne!(names.0.unwrap(), names.1.unwrap());
}
