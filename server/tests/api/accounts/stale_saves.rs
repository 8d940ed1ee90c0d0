//! An admin's save is refused if the user or role has changed since they loaded it.

use futures_util::future::join_all;
use reqwest::Method;
use serde_json::{Value, json};

use super::{ROLES, USERS};
use crate::support::{Client, Setup, if_version};

/// Null if it is not in the list.
async fn load(admin: &Client, list: &str, name: &str) -> Value {
    let items = admin.get(list).await.ok()["items"].take();
    let is_it = |item: &&Value| item["name"] == name || item["username"] == name;
    items.as_array().unwrap().iter().find(is_it).cloned().unwrap_or_default()
}

#[tokio::test]
async fn a_stale_save_of_a_user_gives_no_access_back() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let path = server.member(&admin, "member", &["viewer"]).await.admin_path().await;
    let change = async |path: &str, body| admin.send_json(Method::PATCH, path, body).await;

    for meanwhile in [json!({"roles": []}), json!({"disabled": true})] {
        let stale = if_version(&path, &[&load(&admin, USERS, "member").await]);
        let now = change(&path, meanwhile).await.ok();
        change(&stale, json!({"roles": ["viewer", "editor"]})).await.refused(409, "conflict");
        change(&stale, json!({"disabled": false})).await.refused(409, "conflict");
        admin.remove(&stale).await.refused(409, "conflict");
        assert_eq!(load(&admin, USERS, "member").await, now);
    }
    change(&format!("{path}?ifVersion="), json!({"disabled": false})).await.refused(409, "conflict");
    let fresh = if_version(&path, &[&load(&admin, USERS, "member").await]);
    let saved = change(&fresh, json!({"disabled": false})).await.ok();
    admin.remove(&if_version(&path, &[&saved])).await.expect(204);
}

#[tokio::test]
async fn a_role_is_given_only_as_the_admin_saw_it() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let path = server.member(&admin, "member", &[]).await.admin_path().await;
    let (user, narrow) =
        (load(&admin, USERS, "member").await, admin.put_role("kin", &["read"], "family").await.ok());
    let wide = admin.put_role("kin", &["read"], "").await.ok();

    for (role, changed, invited) in [(&narrow, 409, 409), (&wide, 200, 201)] {
        let body = json!({"username": "new", "roles": ["kin"]});
        admin.post(&if_version(USERS, &[role]), body).await.expect(invited);
        let body = json!({"roles": ["kin"]});
        admin.send_json(Method::PATCH, &if_version(&path, &[&user, role]), body).await.expect(changed);
    }
}

#[tokio::test]
async fn a_stale_save_of_a_role_changes_nothing_and_does_not_bring_it_back() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let (path, rule) = (format!("{ROLES}/kin"), format!("{ROLES}/kin/second-factor"));
    let put = async |path: &str, body| admin.send_json(Method::PUT, path, body).await;
    let wide = json!({"permissions": ["read", "edit"], "scope": "", "requiresSecondFactor": false});

    let as_new = format!("{path}?ifVersion=none");
    let mut seen = put(&as_new, wide.clone()).await.ok();
    for (route, meanwhile) in [
        (&path, json!({"permissions": ["read", "edit"], "scope": "family"})),
        (&path, json!({"permissions": ["read"], "scope": "family"})),
        (&rule, json!({"required": true})),
    ] {
        let now = put(&if_version(route, &[&seen]), meanwhile).await.ok();
        put(&if_version(&path, &[&seen]), wide.clone()).await.refused(409, "conflict");
        put(&if_version(&rule, &[&seen]), json!({"required": false})).await.refused(409, "conflict");
        admin.remove(&if_version(&path, &[&seen])).await.refused(409, "conflict");
        assert!(put(&as_new, wide.clone()).await.refused(409, "conflict").contains("of that name already"));
        assert_eq!(load(&admin, ROLES, "kin").await, now);
        seen = now;
    }
    assert_eq!(admin.put_role("kin", &["read"], "").await.ok()["requiresSecondFactor"], true);
    let seen = put(&path, wide.clone()).await.ok();
    assert_eq!(seen["requiresSecondFactor"], false);
    admin.remove(&if_version(&path, &[&seen])).await.expect(204);
    assert!(put(&if_version(&path, &[&seen]), wide).await.refused(409, "conflict").contains("removed"));
    assert_eq!(load(&admin, ROLES, "kin").await, Value::Null);
}

#[tokio::test]
async fn of_saves_that_come_at_once_from_one_version_only_one_is_kept() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let path = if_version(&format!("{ROLES}/kin"), &[&admin.put_role("kin", &["read"], "").await.ok()]);
    let save = |scope| admin.send_json(Method::PUT, &path, json!({"permissions": ["read"], "scope": scope}));
    let mut replies = join_all(["a", "b", "c", "d", "e", "f"].map(save)).await;
    replies.retain(|reply| reply.status != 409);
    assert_eq!(Vec::from_iter(replies.iter().map(|reply| reply.ok())), [load(&admin, ROLES, "kin").await]);
}
