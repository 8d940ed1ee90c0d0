//! The `picket user` and `picket login` commands.

use std::{fs, os::unix::fs::PermissionsExt};

use serde_json::json;

use super::*;
use crate::{
    auth::*,
    support::{API_TOKEN, PASSWORD, Setup},
};

#[tokio::test]
async fn the_user_commands_work_with_the_server_stopped_or_running() {
    let setup = Setup::accounts();
    let add = |name, role| {
        let email = format!("{name}@example.org");
        setup.run_with_input(
            &["user", "add", name, "--email", &email, "--role", role, "--password-stdin"],
            PASSWORD,
        )
    };
    add("first", "admin").ok();
    let server = setup.start().await;
    assert_eq!(server.first_admin_token(), None);
    add("second", "viewer").ok();
    assert!(add("SECOND", "viewer").failed().contains("already"));
    assert!(add("third", "emperor").failed().contains("admin, editor, viewer"));

    let second = server.login("second", PASSWORD).await;
    setup.run_with_input(&["user", "passwd", "Second@example.org", "--password-stdin"], NEW_PASSWORD).ok();
    second.get(WHOAMI).await.unauthorized("INVALID_TOKEN");

    let second = server.login("second", NEW_PASSWORD).await;
    setup.run(&["user", "disable", "second"]).ok();
    second.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    let table = setup.run(&["user", "list"]).ok();
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split_whitespace().take(4).collect()).collect();
    assert_eq!(
        rows,
        [
            ["first", "first@example.org", "admin", "active"],
            ["second", "second@example.org", "viewer", "disabled"]
        ]
    );

    second.post(LOGIN, json!({"username": "second", "password": NEW_PASSWORD})).await.expect(401);
    setup.run(&["user", "enable", "second"]).ok();
    server.login("second", NEW_PASSWORD).await;
    assert!(setup.run(&["user", "enable", "nobody"]).failed().contains("no user"));
    assert!(setup.run(&["passwd"]).failed().contains("picket user passwd"));
}

#[tokio::test]
async fn login_checks_a_token_and_saves_it_for_its_owner_alone() {
    for setup in [Setup::owner(), Setup::bare().env("BASIC_AUTH_TOKEN", PASSWORD)] {
        let server = setup.env("API_BEARER_TOKEN", API_TOKEN).start().await;
        let remote_machine = Setup::bare();
        let saved = remote_machine.path(".config/picket/login.json");
        assert!(
            remote_machine
                .run_with_input(&["login", &server.url], "wrong")
                .failed()
                .contains("Invalid API token")
        );
        assert!(remote_machine.run(&["login", "pics.test"]).failed().contains("http://"));
        assert!(!saved.exists());

        let printed = remote_machine
            .run_with_input(&["login", &format!("{}/", server.url)], &format!("{API_TOKEN}\n"))
            .ok();
        assert!(printed.contains("as api") && !printed.contains(API_TOKEN));
        assert_eq!(fs::metadata(&saved).unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[tokio::test]
async fn without_a_password_a_user_gets_a_link_to_choose_one() {
    let setup = Setup::accounts().env("PUBLIC_URL", "https://pics.test/family");
    let printed = setup.run(&["user", "add", "first", "--role", "admin"]).ok();
    let token = printed.split_once("https://pics.test/family/invite#").unwrap().1.trim();
    let server = setup.start().await;
    server.visitor().post(ACCEPT, json!({"token": token, "password": PASSWORD})).await.ok();
    server.login("first", PASSWORD).await;
}
