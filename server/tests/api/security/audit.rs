//! The audit log.

use reqwest::Method;

use super::*;
use crate::{
    accounts::{NEW_PASSWORD, ROLES, TOKENS},
    auth::*,
    support::{PASSWORD, Setup},
};

const EVERYONES: &str = "/api/v1/admin/audit";
const OWN: &str = "/api/v1/account/audit";

/// Oldest first, each as "event actor subject".
async fn story(client: &Client, path: &str) -> Vec<String> {
    let page = client.get(path).await.ok();
    let line = |entry: &Value| {
        ["event", "actor", "subject"].map(|field| entry[field].as_str().unwrap_or("-")).join(" ")
    };
    page["items"].as_array().unwrap().iter().rev().map(line).collect()
}

#[tokio::test]
async fn it_tells_who_did_what_from_where_and_holds_no_secret() {
    let server = Setup::accounts().env("TRUSTED_PROXIES", "127.0.0.1").start().await;
    let admin = server.first_admin().await.with_header("x-forwarded-for", "192.0.2.1");
    let member = server.member(&admin, "member", &["editor"]).await;
    let path = member.admin_path().await;
    for username in ["member", PASSWORD] {
        server
            .visitor()
            .post(LOGIN, json!({"username": username, "password": "a wrong guess"}))
            .await
            .expect(401);
    }
    let token = member.post(TOKENS, json!({"name": "frame", "permissions": ["read"]})).await.json();
    member.remove(&format!("{TOKENS}/{}", token["details"]["id"].as_str().unwrap())).await.expect(204);
    member
        .post(CHANGE_PASSWORD, json!({"currentPassword": PASSWORD, "newPassword": NEW_PASSWORD}))
        .await
        .ok();
    let app = Authenticator::enrol(&member).await;
    member.remove(TOTP).await.expect(204);
    admin.put_role("cats", &["read"], "cats").await.ok();
    admin.send_json(Method::PATCH, &path, json!({"roles": ["cats"]})).await.ok();
    admin.remove(&format!("{ROLES}/cats")).await.expect(204);
    let link = admin.post(&format!("{path}/reset"), json!({})).await.ok();

    let own = member.get(OWN).await;
    assert!(!own.text().contains("192.0.2.1"), "an admin's address is not shown to others");
    assert_eq!(story(&member, &format!("{OWN}?address=192.0.2.1")).await, [""; 0]);
    let own_story = story(&member, OWN).await;
    member.post(LOGOUT, json!({})).await.ok();
    server.setup.run(&["user", "disable", "member"]).ok();
    admin.remove(&path).await.expect(204);

    #[rustfmt::skip]
    let whole = [
        "user_added admin -", "signed_in admin -", "user_added admin member", "password_changed member -",
        "signed_in member -", "sign_in_failed - member", "sign_in_failed - -", "token_created member -",
        "token_revoked member -", "password_changed member -", "factor_added member -", "factor_removed member -",
        "role_changed admin -", "user_changed admin member", "role_deleted admin -", "link_made admin member",
        "signed_out member -", "user_changed - member", "user_deleted admin member",
    ];
    assert_eq!(story(&admin, EVERYONES).await, whole);
    assert_eq!(
        own_story,
        whole[..16].iter().filter(|line| line.contains("member")).copied().collect::<Vec<_>>()
    );
    let filtered =
        story(&admin, &format!("{EVERYONES}?event=user_changed&user=MEMBER&address=192.0.2.1")).await;
    assert_eq!(filtered, ["user_changed admin member"]);

    let schema = admin.get("/api/v1/openapi.json").await.ok()["components"]["schemas"]["AuditEvent"].clone();
    for line in whole {
        assert!(schema["enum"].as_array().unwrap().contains(&line.split(' ').next().into()), "{line}");
    }

    let text = admin.get(EVERYONES).await.text();
    let tokens =
        [&token["token"], &link["token"], &app.recovery_codes[0]].map(|secret| secret.as_str().unwrap());
    for secret in [PASSWORD, NEW_PASSWORD, "a wrong guess", &app.secret()].into_iter().chain(tokens) {
        assert!(!text.contains(secret));
    }
}

#[tokio::test]
async fn it_comes_in_pages_and_failures_cannot_push_out_the_rest() {
    let server = Setup::owner().start().await;
    let owner = server.owner().await;
    for _ in 0..54 {
        server.owner().await;
    }
    for _ in 0..5 {
        server
            .visitor()
            .post(TOKEN, json!({"username": "owner", "password": "a wrong guess"}))
            .await
            .expect(401);
    }
    let first = owner.get(EVERYONES).await.ok();
    let second =
        owner.get(&format!("{EVERYONES}?cursor={}", first["nextCursor"].as_str().unwrap())).await.ok();
    assert_eq!([&first, &second].map(|page| page["items"].as_array().unwrap().len()), [50, 10]);
    assert_eq!(second["nextCursor"], Value::Null);

    let smaller = server.setup.clone().env("AUDIT_ENTRIES", 2).start().await;
    let kept = ["signed_in owner -", "signed_in owner -", "sign_in_failed - owner", "sign_in_failed - owner"];
    assert_eq!(story(&owner.at(&smaller.url), EVERYONES).await, kept);
}

#[tokio::test]
async fn one_address_cannot_fill_it() {
    let server = Setup::accounts().env("PUBLIC_URL", "https://pics.test").start().await;
    let (admin, stranger) = (server.first_admin().await, server.visitor());
    for _ in 0..60 {
        stranger.post("/api/v1/auth/passkey", json!({"state": "x", "credential": "x"})).await.expect(401);
    }
    assert!((20..40).contains(&story(&admin, &format!("{EVERYONES}?event=sign_in_failed")).await.len()));
}

#[tokio::test]
async fn its_words_say_what_happened() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let path = server.member(&admin, "member", &["editor"]).await.admin_path().await;
    server.login("member", PASSWORD).await;
    for change in [json!({"roles": ["viewer"]}), json!({"disabled": true})] {
        admin.send_json(Method::PATCH, &path, change).await.ok();
    }
    let attempt = async |password| {
        server.visitor().post(LOGIN, json!({"username": "member", "password": password})).await
    };
    assert_eq!(attempt("a wrong guess").await.refused(401, "invalid_credentials"), "Invalid credentials");
    assert_eq!(attempt(PASSWORD).await.json()["error_code"], "ACCOUNT_DISABLED");

    let page = admin.get(EVERYONES).await.ok();
    let details = Vec::from_iter((0..6).rev().map(|index| page["items"][index]["detail"].as_str().unwrap()));
    let expected = [
        "By one-time link",
        "By password",
        "Roles: viewer (before: editor)",
        "Disabled",
        "Credentials not accepted",
        "This account is disabled. An admin can enable it again",
    ];
    assert_eq!(details, expected);
}

#[tokio::test]
async fn it_names_the_second_factor_a_wrong_current_password_and_signing_out_other_devices() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let app = Authenticator::enrol(&admin).await;
    for otp in [json!(app.code(1)), app.recovery_codes[0].clone()] {
        server
            .visitor()
            .post(LOGIN, json!({"username": "admin", "password": PASSWORD, "otp": otp}))
            .await
            .ok();
    }
    for (current, status) in [("a wrong guess", 403), (PASSWORD, 200)] {
        let change = json!({"currentPassword": current, "newPassword": NEW_PASSWORD, "signOutOthers": true});
        admin.post(CHANGE_PASSWORD, change).await.expect(status);
    }
    let page = admin.get(OWN).await.ok();
    let entries = (0..5)
        .rev()
        .map(|index| ["event", "detail"].map(|field| page["items"][index][field].as_str().unwrap()));
    let expected = [
        ["signed_in", "By password and an authenticator app"],
        ["signed_in", "By password and a recovery code"],
        ["wrong_current_password", ""],
        ["password_changed", ""],
        ["sessions_ended", "All other devices"],
    ];
    assert_eq!(Vec::from_iter(entries), expected);
}

#[tokio::test]
async fn it_is_searched_by_any_part_of_a_name_in_any_letter_case() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    for username in ["Éloïse", "member"] {
        admin.post("/api/v1/admin/users", json!({"username": username})).await.expect(201);
    }
    // More than are read at a time, and all newer.
    let filler = "WITH RECURSIVE n(i) AS (SELECT 1000 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
        INSERT INTO auth_audit_log (id, at, event, actor, detail) SELECT 'f' || i, i, 'signed_in', 'other', '' FROM n";
    server.setup.execute(filler).await;
    for (filter, expected) in [
        ("userContains=éLO", &["user_added admin Éloïse"][..]),
        ("userContains=emb", &["user_added admin member"]),
        ("userContains=%25", &[]),
        ("user=emb", &[]),
    ] {
        assert_eq!(story(&admin, &format!("{EVERYONES}?{filter}")).await, expected, "{filter}");
    }
    assert!(admin.get(&format!("{EVERYONES}?userContains=the")).await.ok()["nextCursor"].is_string());
}
