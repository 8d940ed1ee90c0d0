//! Managing users and roles through the admin routes.

use futures_util::future::join;
use reqwest::Method;
use serde_json::{Value, json};

use super::*;
use crate::{
    auth::*,
    support::{Client, PASSWORD, Reply, Setup},
};

async fn change(admin: &Client, path: &str, change: Value) -> Reply {
    admin.send_json(Method::PATCH, path, change).await
}

async fn permissions(client: &Client) -> Value {
    client.get(WHOAMI).await.ok()["permissions"].clone()
}

#[tokio::test]
async fn an_invitation_works_once_and_cannot_pick_its_own_name() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let invitation =
        admin.post(USERS, json!({"username": "guest", "roles": ["editor"]})).await.expect(201).json();
    assert_eq!(invitation["user"]["invited"], true);
    let (guest, token) = (server.visitor(), &invitation["token"]);
    assert_eq!(guest.post(INSPECT, json!({"token": token})).await.ok()["username"], "guest");

    let user = guest
        .post(ACCEPT, json!({"token": token, "password": PASSWORD, "username": "root"}))
        .await
        .ok()["user"]
        .clone();
    assert_eq!((&user["username"], &user["roles"]), (&json!("guest"), &json!(["editor"])));
    server
        .visitor()
        .post(ACCEPT, json!({"token": token, "password": NEW_PASSWORD}))
        .await
        .refused(404, "not_found");
    let listed = admin.get(USERS).await;
    assert_eq!(listed.ok()["items"][1]["invited"], false);
    assert!(!listed.text().contains("argon2"));
}

#[tokio::test]
async fn a_bad_or_taken_name_is_refused_and_leaves_no_user() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.post(USERS, json!({"username": "a", "email": "a@example.org"})).await.expect(201);
    for (new, status) in [
        (json!({"username": "ADMIN"}), 409),
        (json!({"username": "b", "email": "A@example.org"}), 409),
        (json!({"username": "a@example.org"}), 422),
        (json!({"username": "two\nlines"}), 422),
        (json!({"username": "b".repeat(65)}), 422),
        (json!({"username": "b", "email": "b"}), 422),
        (json!({"username": "b", "roles": ["viewer", "emperor"]}), 422),
    ] {
        admin.post(USERS, new).await.expect(status);
    }
    assert_eq!(admin.get(USERS).await.ok()["items"].as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn only_the_newest_reset_link_works_and_using_it_ends_the_old_sessions() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let member = server.member(&admin, "member", &[]).await;
    let reset = format!("{}/reset", member.admin_path().await);
    let (older, newer) = (admin.post(&reset, json!({})).await.ok(), admin.post(&reset, json!({})).await.ok());
    member.get(WHOAMI).await.ok();

    server
        .visitor()
        .post(ACCEPT, json!({"token": older["token"], "password": NEW_PASSWORD}))
        .await
        .expect(404);
    server.visitor().post(ACCEPT, json!({"token": newer["token"], "password": NEW_PASSWORD})).await.ok();
    member.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    server.login("member", NEW_PASSWORD).await;
}

#[tokio::test]
async fn a_change_of_roles_or_of_a_role_holds_from_the_next_request() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.put_role("cats", &["edit", "read", "read"], "cats").await.ok();
    let member = server.member(&admin, "member", &[]).await;
    assert_eq!(permissions(&member).await, json!([]));

    change(&admin, &member.admin_path().await, json!({"roles": ["cats"]})).await.ok();
    assert_eq!(permissions(&member).await, json!(["read", "edit"]));
    admin.put_role("cats", &["upload"], "cats").await.ok();
    assert_eq!(permissions(&member).await, json!(["upload"]));
    admin.remove(&format!("{ROLES}/cats")).await.expect(204);
    admin.put_role("cats", &["delete"], "").await.ok();
    assert_eq!(permissions(&member).await, json!([]));
}

#[tokio::test]
async fn built_in_roles_stay_as_they_are_and_a_bad_role_is_refused() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let before = admin.get(ROLES).await.ok();
    assert_eq!(
        before["items"][3],
        json!({
            "name": "visitor", "permissions": ["read"], "scope": "-private", "builtIn": true,
            "requiresSecondFactor": false, "version": before["items"][3]["version"].as_str().unwrap(),
        })
    );
    admin.put_role("Visitor", &["read"], "").await.refused(409, "conflict");
    admin.remove(&format!("{ROLES}/admin")).await.refused(409, "conflict");
    admin.remove(&format!("{ROLES}/nothing")).await.refused(404, "not_found");
    admin.put_role("a=b", &["read"], "").await.refused(422, "invalid_request");
    admin.put_role("empty", &[], "").await.refused(422, "invalid_request");
    admin.put_role("cats", &["read"], "\"cats").await.refused(422, "invalid_query");
    assert_eq!(admin.get(ROLES).await.ok(), before);
}

#[tokio::test]
async fn disabling_ends_all_access_and_enabling_revives_no_session() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let member = server.member(&admin, "member", &["viewer"]).await;
    let (path, script, idle) =
        (member.admin_path().await, member.script(&server, &["read"]).await, member.cookies_only());
    let link = admin.post(&format!("{path}/reset"), json!({})).await.ok();

    assert_eq!(change(&admin, &path, json!({"disabled": true})).await.ok()["roles"], json!(["viewer"]));
    member.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    script.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    member
        .post(LOGIN, json!({"username": "member", "password": PASSWORD}))
        .await
        .refused(401, "invalid_credentials");
    member.post(ACCEPT, json!({"token": link["token"], "password": NEW_PASSWORD})).await.expect(404);

    change(&admin, &path, json!({"disabled": false})).await.ok();
    idle.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    let member = server.login("member", PASSWORD).await;
    admin.remove(&format!("{path}/sessions")).await.expect(204);
    member.get(WHOAMI).await.unauthorized("INVALID_TOKEN");

    let member = server.login("member", PASSWORD).await;
    admin.remove(&path).await.expect(204);
    member.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    script.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
}

#[tokio::test]
async fn the_last_admin_cannot_be_removed_by_any_route() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let path = admin.admin_path().await;
    admin.post(USERS, json!({"username": "not-here-yet", "roles": ["admin"]})).await.expect(201);
    admin.put_role("keeper", &["admin"], "").await.ok();
    change(&admin, &path, json!({"roles": ["keeper"]})).await.ok();

    change(&admin, &path, json!({"roles": ["editor"]})).await.refused(409, "conflict");
    change(&admin, &path, json!({"disabled": true})).await.refused(409, "conflict");
    admin.remove(&path).await.refused(409, "conflict");
    admin.put_role("keeper", &["read"], "").await.refused(409, "conflict");
    admin.remove(&format!("{ROLES}/keeper")).await.refused(409, "conflict");
    assert!(server.setup.run(&["user", "disable", "admin"]).failed().contains("no admin"));

    let second = server.member(&admin, "second", &["admin"]).await;
    let (second_path, resign) = (second.admin_path().await, json!({"roles": []}));
    let both = join(change(&admin, &path, resign.clone()), change(&second, &second_path, resign)).await;
    assert_eq!((both.0.status.min(both.1.status), both.0.status.max(both.1.status)), (200, 409));
}
