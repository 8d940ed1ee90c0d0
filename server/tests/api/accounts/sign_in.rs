//! Signing in to an account, and the sessions that this starts.

use futures_util::future::join_all;
use serde_json::json;

use super::*;
use crate::{
    auth::*,
    support::{PASSWORD, RedisServer, Setup, eventually},
};

#[tokio::test]
async fn the_printed_link_makes_one_first_admin() {
    let server = Setup::accounts().start().await;
    let (visitor, older) = (server.visitor(), server.first_admin_token().unwrap());
    assert_eq!(visitor.get(CONFIG).await.ok()["needsSetup"], true);
    let server = server.restart().await;
    let (visitor, token) = (server.visitor(), server.first_admin_token().unwrap());
    assert_eq!(visitor.post(INSPECT, json!({"token": token})).await.ok(), json!({"username": null}));

    let accept = |token: &str, name: &str, password: &str| {
        visitor.post(ACCEPT, json!({"token": token, "username": name, "password": password}))
    };
    accept("not the printed token", "a", PASSWORD).await.refused(404, "not_found");
    accept(&token, "a", "short").await.refused(422, "invalid_request");
    accept(&token, " ", PASSWORD).await.refused(422, "invalid_request");
    let racing = join_all([
        accept(&token, "a", PASSWORD),
        accept(&token, "b", PASSWORD),
        accept(&older, "c", PASSWORD),
    ])
    .await;
    assert_eq!(racing.iter().filter(|reply| reply.status == 200).count(), 1);

    assert_eq!(visitor.get(WHOAMI).await.ok()["user"]["roles"], json!(["admin"]));
    assert_eq!(visitor.get(CONFIG).await.ok().get("needsSetup"), None);
    assert_eq!(server.restart().await.first_admin_token(), None);
}

#[tokio::test]
async fn people_sign_in_by_name_or_e_mail_in_any_letter_case_for_two_hours() {
    let server = Setup::accounts().start().await;
    server.member(&server.first_admin().await, "Zoë", &["viewer"]).await;
    for name in ["Zoë", "ZOË", " zoe\u{308} ", "zoË@EXAMPLE.org"] {
        let client = server.visitor();
        let reply = client.post(LOGIN, json!({"username": name, "password": PASSWORD})).await;
        assert!(reply.header("set-cookie").ends_with("Max-Age=7200"));
        let me = client.get(WHOAMI).await.ok();
        assert_eq!((&me["user"], &me["expiresAt"]), (&reply.ok()["user"], &reply.ok()["expiresAt"]));
        assert_eq!(
            (&me["user"]["username"], &me["user"]["email"]),
            (&json!("Zoë"), &json!("Zoë@example.org"))
        );
        assert_eq!(me["permissions"], json!(["read"]));
    }
}

#[tokio::test]
async fn unknown_invited_and_mistaken_all_get_the_same_refusal() {
    let server = Setup::accounts().start().await;
    server.first_admin().await.post(USERS, json!({"username": "invited"})).await.expect(201);
    for (username, password) in
        [("nobody", PASSWORD), ("a\0b", PASSWORD), ("invited", ""), ("admin", "a wrong guess")]
    {
        let reply = server.visitor().post(LOGIN, json!({"username": username, "password": password})).await;
        assert_eq!(
            reply.expect(401).json(),
            json!({"detail": "Invalid credentials", "code": "invalid_credentials"})
        );
    }
}

#[tokio::test]
async fn a_session_ends_on_time_however_much_it_is_used() {
    let server = Setup::accounts().env("SESSION_SECONDS", 2).start().await;
    let admin = server.first_admin().await;
    let ended = eventually("the session to end", async || {
        Some(admin.get(WHOAMI).await).filter(|reply| reply.status != 200)
    });
    ended.await.unauthorized("INVALID_TOKEN");
}

#[tokio::test]
async fn signing_in_again_replaces_the_browsers_session() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let earlier = admin.cookies_only();
    admin.post(LOGIN, json!({"username": "admin", "password": PASSWORD})).await.ok();
    // The reply might have been lost, so the old session lasts until the new one is used.
    assert_eq!(earlier.get(SESSIONS).await.ok()["items"].as_array().unwrap().len(), 1);
    admin.get(WHOAMI).await.ok();
    earlier.get(WHOAMI).await.unauthorized("INVALID_TOKEN");

    // Someone else's ends at once.
    server.member(&admin, "other", &[]).await;
    let earlier = admin.cookies_only();
    admin.post(LOGIN, json!({"username": "other", "password": PASSWORD})).await.ok();
    earlier.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
}

#[tokio::test]
async fn people_see_and_end_their_own_sessions_only() {
    let redis = RedisServer::start("");
    for setup in [Setup::accounts(), Setup::accounts().env("REDIS_URL", redis.url())] {
        let server = setup.start().await;
        let remote_machine = server.first_admin().await;
        let other = server.member(&remote_machine, "other", &[]).await;
        let phone =
            server.visitor().with_header("user-agent", "Mozilla/5.0 (Linux; Android 14) Chrome/1 Safari/5");
        phone.post(LOGIN, json!({"username": "admin", "password": PASSWORD})).await.ok();

        let list = remote_machine.get(SESSIONS).await;
        assert!(!list.text().contains(&phone.cookie("session").unwrap()));
        let sessions = list.ok()["items"].as_array().unwrap().clone();
        assert_eq!(sessions.iter().map(|session| &session["current"]).collect::<Vec<_>>(), [true, false]);
        assert_eq!(
            (&sessions[1]["device"], &sessions[1]["address"]),
            (&json!("Chrome on Android"), &json!("127.0.0.1"))
        );

        let path = format!("{SESSIONS}/{}", sessions[1]["id"].as_str().unwrap());
        other.remove(&path).await.refused(404, "not_found");
        phone.get(WHOAMI).await.ok();
        remote_machine.remove(&path).await.expect(204);
        phone.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    }
}

#[tokio::test]
async fn changing_a_password_needs_the_current_one_and_can_end_other_sessions() {
    let server = Setup::accounts().start().await;
    let (here, there) = (server.first_admin().await, server.login("admin", PASSWORD).await);
    let change =
        |current| json!({"currentPassword": current, "newPassword": NEW_PASSWORD, "signOutOthers": true});
    here.post(CHANGE_PASSWORD, change("a wrong guess")).await.refused(403, "forbidden");
    there.get(WHOAMI).await.ok();

    here.post(CHANGE_PASSWORD, change(PASSWORD)).await.ok();
    there.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    here.get(WHOAMI).await.ok();
    server.visitor().post(LOGIN, json!({"username": "admin", "password": PASSWORD})).await.expect(401);
    server.login("admin", NEW_PASSWORD).await;
}

#[tokio::test]
async fn a_session_does_not_carry_over_into_another_mode() {
    let accounts = Setup::accounts();
    let with_key = accounts.clone().env("AUTH_MODE", "access-key").env("BOOTSTRAP_PASSWORD", PASSWORD);
    let (first, second) = (accounts.start().await, with_key.start().await);
    let viewer = first.member(&first.first_admin().await, "viewer", &["viewer"]).await;
    viewer.at(&second.url).get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    second.login("", PASSWORD).await.at(&first.url).get(WHOAMI).await.unauthorized("INVALID_TOKEN");
}

#[tokio::test]
async fn the_database_holds_no_password_cookie_token_or_link() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let link = admin.post(USERS, json!({"username": "invited"})).await.expect(201).json();
    let token = admin.post(TOKENS, json!({"name": "a", "permissions": ["read"]})).await.expect(201).json();

    let stored = server.setup.database_text();
    assert!(stored.contains("$argon2id$") && stored.contains("invited"));
    let cookie = admin.cookie("session").unwrap();
    for secret in [PASSWORD, &cookie, link["token"].as_str().unwrap(), token["token"].as_str().unwrap()] {
        assert!(!stored.contains(secret));
    }
}
