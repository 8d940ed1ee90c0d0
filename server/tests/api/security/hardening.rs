//! Re-authentication, password strength, and other hardening of sign-in.

use super::*;
use crate::{
    accounts::{ACCEPT, NEW_PASSWORD, SESSIONS, TOKENS, USERS},
    auth::*,
    support::{JWT_SECRET, PASSWORD, Setup, eventually},
};

#[tokio::test]
async fn sensitive_changes_ask_for_a_new_sign_in_unless_it_was_recent() {
    let setup = Setup::accounts();
    let (lenient, strict) =
        (setup.start().await, setup.clone().env("RECENT_SIGN_IN_SECONDS", 1).start().await);
    let admin = lenient.first_admin().await;
    let (stale, own_path) = (admin.at(&strict.url), admin.admin_path().await);
    eventually("the sign-in to age", async || {
        (stale.post(TOTP, json!({})).await.status == 403).then_some(())
    })
    .await;

    for path in
        [TOTP, CONFIRM, TOKENS, USERS, "/api/v1/account/passkeys/challenge", &format!("{own_path}/reset")]
    {
        stale.post(path, json!({})).await.refused(403, "reauthentication_required");
        assert_ne!(admin.post(path, json!({})).await.status, 403, "{path}");
    }
    for path in [TOTP, "/api/v1/account/passkeys/any", &format!("{SESSIONS}/any"), &own_path] {
        stale.remove(path).await.refused(403, "reauthentication_required");
    }
    stale.put_role("any", &["read"], "").await.refused(403, "reauthentication_required");
    stale.get(USERS).await.ok();
    stale.post(CHANGE_PASSWORD, json!({"currentPassword": PASSWORD, "newPassword": NEW_PASSWORD})).await.ok();
}

#[tokio::test]
async fn a_guessable_new_password_is_refused_with_the_reason() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let link = admin.post(USERS, json!({"username": "xq7vtkzw"})).await.expect(201).json();
    let choose = async |password: &str| {
        server.visitor().post(ACCEPT, json!({"token": link["token"], "password": password})).await
    };
    for (weak, why) in [
        ("iloveyou", "common password"),
        ("P@ssw0rd", "common"),
        ("abcdefghijk", "Sequences"),
        ("picket2020", "too easy"),
        ("XQ7vtkzw1", "too easy"),
        ("k3$vQz!", "at least 8"),
    ] {
        let detail = choose(weak).await.refused(422, "invalid_request");
        assert!(detail.contains(why), "{weak}: {detail}");
    }
    choose("only small letters and spaces").await.ok();
    let change = json!({"currentPassword": PASSWORD, "newPassword": "password123"});
    admin.post(CHANGE_PASSWORD, change).await.refused(422, "invalid_request");
}

#[test]
fn an_operator_can_turn_the_strength_check_off_or_allow_short_passwords() {
    let add =
        |setup: Setup, password| setup.run_with_input(&["user", "add", "a", "--password-stdin"], password);
    assert!(add(Setup::accounts(), "password").failed().contains("too easy"));
    add(Setup::accounts().env("CHECK_PASSWORD_STRENGTH", false), "password").ok();
    add(Setup::accounts().env("MIN_PASSWORD_LENGTH", 1), "1").ok();
}

#[tokio::test]
async fn a_crowd_guessing_at_one_account_is_made_to_wait_and_locks_nobody_out() {
    let server = Setup::owner().env("TRUSTED_PROXIES", "127.0.0.1").start().await;
    let from = async |host: u8, password: &str| {
        let client = server.visitor().with_header("x-forwarded-for", &format!("192.0.2.{host}"));
        client.post(TOKEN, json!({"username": "owner", "password": password})).await.status
    };
    let waited = || server.log().matches("waits its turn").count();
    assert_eq!(from(100, PASSWORD).await, 200);
    for host in 1..=11 {
        assert_eq!(from(host, "a wrong guess").await, 401);
    }
    assert_eq!(waited(), 1);
    assert_eq!((from(100, PASSWORD).await, waited()), (200, 1), "from home");
    assert_eq!((from(101, PASSWORD).await, waited()), (200, 2), "from somewhere new");
}

#[tokio::test]
async fn the_previous_jwt_secret_is_accepted_for_a_time_that_a_restart_does_not_renew() {
    let before = Setup::owner().start().await;
    let old = before.owner().await;
    let rotated = before.setup.clone().env("JWT_SECRET_KEY", "the next secret, also of thirty-two bytes");
    old.at(&rotated.start().await.url).get(WHOAMI).await.unauthorized("INVALID_TOKEN");

    let overlapping = rotated.env("JWT_PREVIOUS_SECRET_KEY", JWT_SECRET);
    let server = overlapping.start().await;
    old.at(&server.url).get(WHOAMI).await.ok();
    server.owner().await.at(&before.url).get(WHOAMI).await.unauthorized("INVALID_TOKEN");

    let brief = overlapping.env("JWT_PREVIOUS_SECRET_SECONDS", 2).start().await;
    eventually("the grace to end", async || {
        (old.at(&brief.url).get(WHOAMI).await.status == 401).then_some(())
    })
    .await;
    let restarted = brief.restart().await;
    old.at(&restarted.url).get(WHOAMI).await.unauthorized("INVALID_TOKEN");
}

#[tokio::test]
async fn the_media_cookie_is_no_bearer_token_and_dies_with_its_token() {
    let server = Setup::owner().env("PUBLIC_READ", false).start().await;
    let owner = server.owner().await;
    let (copy, thumbnail) = (owner.cookies_only(), "/api/v1/images/none/thumbnail");
    server.bearer(&owner.cookie("media").unwrap()).get(thumbnail).await.unauthorized("INVALID_TOKEN");
    copy.get(thumbnail).await.refused(404, "not_found");
    owner.post(LOGOUT, json!({})).await.ok();
    copy.get(thumbnail).await.unauthorized("INVALID_TOKEN");
    assert_eq!(copy.cookie("media"), None);
}

#[tokio::test]
async fn passkeys_say_why_an_address_cannot_have_them() {
    let challenge = "/api/v1/auth/passkey/challenge";
    let server = Setup::accounts().start().await;
    let at = |host| server.visitor().with_header("host", host);
    assert!(
        at("127.0.0.1:8321").post(challenge, json!({})).await.refused(409, "conflict").contains("IP address")
    );
    assert!(at("pics.test").post(challenge, json!({})).await.refused(409, "conflict").contains("https"));

    let server = Setup::accounts().env("PUBLIC_URL", "https://pics.test/family").start().await;
    let begun = server.visitor().with_header("host", "elsewhere.test").post(challenge, json!({})).await.ok();
    let options: Value = serde_json::from_str(begun["options"].as_str().unwrap()).unwrap();
    assert_eq!((&options["rpId"], &options["userVerification"]), (&json!("pics.test"), &json!("required")));
    let answer = json!({"state": begun["state"], "credential": "{}"});
    server.visitor().post("/api/v1/auth/passkey", answer).await.refused(401, "invalid_credentials");
}

#[tokio::test]
async fn no_other_origin_is_allowed_to_read_a_reply() {
    let server = Setup::accounts().start().await;
    let foreign = server.first_admin().await.with_header("origin", "https://elsewhere.test");
    let preflight = foreign.with_header("access-control-request-method", "POST");
    for reply in
        [foreign.get(WHOAMI).await, preflight.send(preflight.request(reqwest::Method::OPTIONS, TOKENS)).await]
    {
        assert!(reply.headers.keys().all(|name| !name.as_str().starts_with("access-control-")));
    }
}

#[tokio::test]
async fn sign_ins_that_are_under_way_do_not_outlive_a_reset() {
    let accounts = Setup::accounts().start().await;
    accounts.first_admin().await;
    let with_key = Setup::bare().env("BOOTSTRAP_PASSWORD", PASSWORD).start().await;
    for (server, reset) in [(accounts, &["user", "passwd", "admin"][..]), (with_key, &["passwd"])] {
        let setup = server.setup.clone();
        let reset = move || setup.run_with_input(&[reset, &["--password-stdin"]].concat(), NEW_PASSWORD).ok();
        let resetting = tokio::task::spawn_blocking(reset);
        // Each keeps a sign-in in the queue until the reset is done, and holds on to every session it gets.
        let keep_signing_in = async || {
            let mut browsers = Vec::new();
            while !resetting.is_finished() && browsers.len() < 500 {
                let browser = server.visitor();
                browser.post(LOGIN, json!({"username": "admin", "password": PASSWORD})).await;
                browsers.push(browser);
            }
            browsers
        };
        let browsers = futures_util::future::join_all((0..4).map(|_| keep_signing_in())).await;
        resetting.await.unwrap();
        for browser in browsers.concat() {
            browser.get(WHOAMI).await.expect(401);
        }
    }
}
