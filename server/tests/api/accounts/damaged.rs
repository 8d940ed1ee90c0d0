//! Users whose stored credentials cannot be read.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    auth::LOGIN,
    library::calls::unzip,
    support::{PASSWORD, Setup},
};

#[tokio::test]
async fn a_restore_refuses_a_password_hash_of_an_unknown_kind_and_names_its_user() {
    let server = Setup::accounts().start().await;
    server.first_admin().await;
    server.setup.run(&["backup", "all.zip"]).ok();
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in unzip(&std::fs::read(server.setup.path("all.zip")).unwrap()) {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(String::from_utf8_lossy(&content).replace("$argon2id$", "pbkdf2_sha256$").as_bytes())
            .unwrap();
    }
    let setup = Setup::accounts().file("edited.zip", zip.finish().unwrap().into_inner());
    let said = setup.run(&["restore", "edited.zip"]).failed();
    assert!(said.contains("\"admin\""), "{said}");
    assert!(setup.start().await.first_admin_token().is_some());
}

#[tokio::test]
async fn one_damaged_row_keeps_out_only_its_user_until_they_get_a_new_password() {
    let server = Setup::accounts().start().await;
    server.member(&server.first_admin().await, "member", &["viewer"]).await;
    let damage = "UPDATE auth_users SET password_hash = 'md5$x', claim_names = '[' WHERE username = 'member'";
    server.setup.execute(damage).await;
    let server = server.restart().await;
    assert!(server.log().contains(r#"They need a new password user="member""#));
    let users = server.login("admin", PASSWORD).await.get("/api/v1/admin/users").await.ok();
    assert_eq!(users["items"].as_array().unwrap().len(), 2);
    for password in [PASSWORD, "md5$x"] {
        server.visitor().post(LOGIN, json!({"username": "member", "password": password})).await.expect(401);
    }

    server.setup.run(&["backup", "all.zip"]).ok();
    Setup::accounts().run(&["restore", server.setup.path("all.zip").to_str().unwrap()]).ok();
    server.setup.run_with_input(&["user", "passwd", "member", "--password-stdin"], PASSWORD).ok();
    server.login("member", PASSWORD).await;
}
