//! Passwords as people really choose them, by every way that one reaches the server.

use serde_json::json;

use super::*;
use crate::support::{Server, Setup};

const AWKWARD: [&str; 2] = [r#" a$b #c 'd' "e" \f:g: "#, "pässwörd:пароль🔑"];

async fn owner_status(server: &Server, password: &str) -> u16 {
    server.visitor().post(TOKEN, json!({"username": "owner", "password": password})).await.status
}

#[tokio::test]
async fn punctuation_and_any_script_work_from_the_environment_a_file_and_the_config() {
    for password in AWKWARD {
        let unset = || Setup::owner().without("OWNER_PASSWORD");
        let in_toml = toml_edit::Value::from(password);
        for setup in [
            unset().env("OWNER_PASSWORD", password),
            unset().env("OWNER_PASSWORD_FILE", "secret").file("secret", format!("{password}\n")),
            unset().env("OWNER_PASSWORD_FILE", "secret").file("secret", format!("\u{feff}{password}\r\n")),
            unset().file("data/config.toml", format!("[owner]\npassword = {in_toml}\n")),
            unset().file("data/config.toml", "owner.password_file = 'secret'").file("secret", password),
        ] {
            let server = setup.start().await;
            assert_eq!(owner_status(&server, password).await, 200);
            assert_eq!(owner_status(&server, &format!("{password} ")).await, 401);
        }
    }
}

#[tokio::test]
async fn they_work_in_basic_and_as_the_access_key() {
    for password in AWKWARD {
        let server = Setup::bare().env("BASIC_AUTH_TOKEN", password).start().await;
        server.visitor().with_basic("anyone", password).get(WHOAMI).await.ok();
        let server = Setup::bare().env("BOOTSTRAP_PASSWORD", password).start().await;
        server.login("", password).await.get(WHOAMI).await.ok();
    }
}

#[tokio::test]
async fn a_long_password_is_never_cut() {
    let long = "x".repeat(128);
    let differs_at_73 = format!("{}y{}", &long[..72], &long[73..]);

    let setup = Setup::bare().env("CHECK_PASSWORD_STRENGTH", false);
    setup.run(&["init"]).ok();
    setup.run_with_input(&["passwd", "--password-stdin"], &long).ok();
    let server = setup.start().await;
    assert_eq!(owner_status(&server, &long).await, 200);
    assert_eq!(owner_status(&server, &differs_at_73).await, 401);

    for (key, others) in
        [(&long[..], [&differs_at_73[..], &long[..72]]), (&long[..71], [&long[..72], &long[..]])]
    {
        let server = Setup::bare().env("BOOTSTRAP_PASSWORD", key).start().await;
        server.login("", key).await;
        for other in others {
            server
                .visitor()
                .post(LOGIN, json!({"password": other}))
                .await
                .refused(401, "invalid_credentials");
        }
    }
}

#[tokio::test]
async fn the_limit_is_1024_bytes() {
    let longest = "x".repeat(1024);
    let server = Setup::owner().env("OWNER_PASSWORD", &longest).start().await;
    assert_eq!(owner_status(&server, &longest).await, 200);
    let reply = server.visitor().post(TOKEN, json!({"username": "owner", "password": longest + "x"})).await;
    assert!(reply.refused(422, "invalid_request").contains("1,024 bytes"));
}

#[tokio::test]
async fn a_hash_works_whole_and_stops_start_up_once_a_shell_has_eaten_it() {
    let hash = bcrypt::hash("from another tool", 4).unwrap();
    let setup = Setup::owner().without("OWNER_PASSWORD");
    let server = setup.clone().env("OWNER_PASSWORD_HASH", &hash).start().await;
    assert_eq!(owner_status(&server, "from another tool").await, 200);

    for mangled in ["=19=19456,t=2,p=1/kq3NmE", "$argon2id$v=19$m=19456,t=2,p=1", &hash[4..]] {
        let refusal = setup.clone().env("OWNER_PASSWORD_HASH", mangled).refusal().await;
        assert!(refusal.contains("OWNER_PASSWORD_HASH") && refusal.contains("`$`"), "{refusal}");
    }
}

#[tokio::test]
async fn an_accounts_password_is_taken_exactly() {
    let password = format!(" Zoë's {}", "long and winding pass phrase ".repeat(4));
    let setup = Setup::accounts();
    setup.run_with_input(&["user", "add", "a", "--password-stdin"], &password).ok();
    let server = setup.start().await;
    server.login("a", &password).await;
    for near in
        [password.trim(), &password.to_lowercase(), &password[..72], &password.replace('ë', "e\u{308}")]
    {
        server.visitor().post(LOGIN, json!({"username": "a", "password": near})).await.expect(401);
    }
}

#[tokio::test]
async fn settings_from_a_file_with_crlf_line_ends_sign_in() {
    let setup = Setup::owner().env("OWNER_USERNAME", "owner\r").env("OWNER_PASSWORD", "a passphrase\r");
    let server = setup.start().await;
    for (username, password) in
        [("owner", "a passphrase"), ("Owner", "a passphrase"), ("owner\r", "a passphrase\r")]
    {
        server.visitor().post(TOKEN, json!({"username": username, "password": password})).await.ok();
    }
    let server = Setup::bare().env("BASIC_AUTH_TOKEN", "a passphrase\r").start().await;
    server.visitor().with_basic("anyone", "a passphrase").get(WHOAMI).await.ok();
    Setup::bare().env("BOOTSTRAP_PASSWORD", "a passphrase\r").start().await.login("", "a passphrase").await;
}

#[tokio::test]
async fn all_72_bytes_of_another_tools_bcrypt_hash_count() {
    let password = "x".repeat(72);
    let hash = bcrypt::hash(&password, 4).unwrap();
    let server = Setup::owner().without("OWNER_PASSWORD").env("OWNER_PASSWORD_HASH", hash).start().await;
    for (given, status) in [(&password[..], 200), (&password[..71], 401), (&format!("{password}y"), 401)] {
        assert_eq!(owner_status(&server, given).await, status);
    }
}

#[tokio::test]
async fn an_empty_access_key_is_no_guess_and_a_foreign_token_is_merely_wrong() {
    let server = Setup::bare().env("BOOTSTRAP_PASSWORD", "a passphrase").start().await;
    for _ in 0..6 {
        server.visitor().post(LOGIN, json!({"password": ""})).await.refused(422, "invalid_request");
    }
    server.login("", "a passphrase").await;
    let visitor = server.visitor();
    for header in ["Bearer töken".as_bytes(), b"Bearer t\xf6ken"] {
        let request = visitor.request(reqwest::Method::GET, WHOAMI).header("authorization", header);
        visitor.send(request).await.unauthorized("INVALID_TOKEN");
    }
}
