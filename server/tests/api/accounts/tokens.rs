//! Personal API tokens.

use reqwest::Method;
use serde_json::json;

use super::*;
use crate::{
    auth::*,
    support::{PASSWORD, Setup, eventually},
};

#[tokio::test]
async fn a_token_is_shown_once_and_only_its_owner_can_revoke_it() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let member = server.member(&admin, "member", &["editor"]).await;
    let made = member
        .post(TOKENS, json!({"name": " <b>frame</b> ", "permissions": ["read"]}))
        .await
        .expect(201)
        .json();
    let script = server.bearer(made["token"].as_str().unwrap());
    let me = script.get(WHOAMI).await.ok();
    assert_eq!((&me["user"]["username"], &me["permissions"]), (&json!("member"), &json!(["read"])));

    let listed = member.get(TOKENS).await;
    assert!(!listed.text().contains(made["token"].as_str().unwrap()));
    assert_eq!(listed.ok()["items"][0]["name"], "<b>frame</b>");
    assert!(listed.ok()["items"][0]["lastUsedAt"].is_i64());
    assert_eq!(admin.get(TOKENS).await.ok()["items"], json!([]));

    let path = format!("{TOKENS}/{}", made["details"]["id"].as_str().unwrap());
    admin.remove(&path).await.refused(404, "not_found");
    member.remove(&path).await.expect(204);
    script.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
}

#[tokio::test]
async fn a_token_never_has_more_than_its_owner_has_now() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let member = server.member(&admin, "member", &["editor"]).await;
    let script = member.script(&server, &["read", "upload"]).await;
    for (role, expected) in [("admin", json!(["read", "upload"])), ("viewer", json!(["read"]))] {
        admin.send_json(Method::PATCH, &member.admin_path().await, json!({"roles": [role]})).await.ok();
        assert_eq!(script.get(WHOAMI).await.ok()["permissions"], expected);
    }
    member.post(TOKENS, json!({"name": "a", "permissions": ["upload"]})).await.refused(403, "forbidden");
    for unfit in [
        json!({"name": "a", "permissions": ["admin"]}),
        json!({"name": "a", "permissions": []}),
        json!({"name": " ", "permissions": ["read"]}),
        json!({"name": "a", "permissions": ["read"], "expiresInSeconds": 0}),
    ] {
        admin.post(TOKENS, unfit).await.refused(422, "invalid_request");
    }
}

#[tokio::test]
async fn an_admins_token_cannot_manage_accounts_or_tokens() {
    let server = Setup::accounts().start().await;
    let script = server.first_admin().await.script(&server, &["read", "upload", "edit", "delete"]).await;
    for path in [TOKENS, SESSIONS, USERS, ROLES] {
        script.get(path).await.refused(403, "forbidden");
    }
    script.post(TOKENS, json!({"name": "a", "permissions": ["read"]})).await.refused(403, "forbidden");
    script
        .post(CHANGE_PASSWORD, json!({"currentPassword": PASSWORD, "newPassword": NEW_PASSWORD}))
        .await
        .expect(403);
}

#[tokio::test]
async fn a_token_ends_when_it_expires_or_signs_out() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let made =
        admin.post(TOKENS, json!({"name": "a", "permissions": ["read"], "expiresInSeconds": 1})).await.json();
    assert_eq!(made["details"]["expiresAt"], made["details"]["createdAt"].as_i64().unwrap() + 1000);
    let brief = server.bearer(made["token"].as_str().unwrap());
    eventually("the token to expire", async || (brief.get(WHOAMI).await.status == 401).then_some(())).await;

    let script = admin.script(&server, &["read"]).await;
    script.post(LOGOUT, json!({})).await.ok();
    script.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    admin.get(WHOAMI).await.ok();
}
