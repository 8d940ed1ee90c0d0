//! One-time codes (TOTP) as a second factor.

use futures_util::future::join_all;
use reqwest::Method;

use super::*;
use crate::{
    accounts::{ACCEPT, NEW_PASSWORD, ROLES, TOKENS, USERS},
    auth::*,
    support::{PASSWORD, Reply, Server, Setup},
};

async fn sign_in(server: &Server, username: &str, otp: impl Into<Value>) -> Reply {
    let route = if username == "owner" { TOKEN } else { LOGIN };
    server.visitor().post(route, json!({"username": username, "password": PASSWORD, "otp": otp.into()})).await
}

#[tokio::test]
async fn once_enrolled_the_password_alone_opens_nothing_and_a_code_works_once() {
    let (for_owner, for_accounts) = (Setup::owner().start().await, Setup::accounts().start().await);
    let callers = [
        (&for_owner, for_owner.owner().await, "owner"),
        (&for_accounts, for_accounts.first_admin().await, "admin"),
    ];
    for (server, client, name) in callers {
        sign_in(server, name, "123456").await.ok();
        let app = Authenticator::enrol(&client).await;
        assert_eq!(client.get(TOTP).await.ok(), json!({"enabled": true, "recoveryCodesLeft": 10}));

        let without = sign_in(server, name, Value::Null).await;
        without.refused(401, "otp_required");
        assert_eq!(without.header("set-cookie"), "");
        for used_or_early in [app.code(0), app.code(9)] {
            sign_in(server, name, used_or_early).await.refused(401, "invalid_credentials");
        }
        let racing = join_all([sign_in(server, name, app.code(1)), sign_in(server, name, app.code(1))]).await;
        assert_eq!(racing[0].status + racing[1].status, 200 + 401);

        client.remove(TOTP).await.expect(204);
        sign_in(server, name, Value::Null).await.ok();
    }
}

#[tokio::test]
async fn a_wrong_password_does_not_learn_of_the_second_factor_or_use_up_a_code() {
    let server = Setup::owner().start().await;
    let app = Authenticator::enrol(&server.owner().await).await;
    for otp in [Value::Null, app.code(1).into()] {
        let reply = server
            .visitor()
            .post(TOKEN, json!({"username": "owner", "password": "a wrong guess", "otp": otp}))
            .await;
        assert_eq!(reply.refused(401, "invalid_credentials"), "Invalid credentials");
    }
    sign_in(&server, "owner", app.code(1)).await.ok();
}

#[tokio::test]
async fn enrolment_counts_only_when_confirmed_and_then_ends_the_other_sessions() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.post(CONFIRM, json!({"otp": "123456"})).await.refused(409, "conflict");
    let abandoned = admin.post(TOTP, json!({})).await.ok();
    assert!(abandoned["qrCode"].as_str().unwrap().starts_with("data:image/svg+xml;base64,"));
    let elsewhere = server.login("admin", PASSWORD).await;
    admin.post(CONFIRM, json!({"otp": "wrong"})).await.refused(422, "invalid_request");
    elsewhere.get(WHOAMI).await.ok();

    let app = Authenticator::enrol(&admin).await;
    assert_ne!(abandoned["secret"], app.secret());
    elsewhere.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    admin.post(TOTP, json!({})).await.refused(409, "conflict");
    assert!(!server.log().contains(&app.secret()));
}

#[tokio::test]
async fn recovery_codes_work_once_each_and_are_stored_hashed() {
    let server = Setup::owner().start().await;
    let owner = server.owner().await;
    let codes = Authenticator::enrol(&owner).await.recovery_codes;
    let stored = server.setup.database_text();
    for code in codes.iter().map(|code| code.as_str().unwrap()) {
        assert!(code.len() == 29 && !stored.contains(code) && !stored.contains(&code.replace('-', "")));
    }
    sign_in(&server, "owner", codes[0].as_str().unwrap().to_uppercase().replace('-', " ")).await.ok();
    sign_in(&server, "owner", codes[0].clone()).await.refused(401, "invalid_credentials");
    assert_eq!(owner.get(TOTP).await.ok()["recoveryCodesLeft"], 9);

    let renewed = owner.post(&format!("{TOTP}/recovery-codes"), json!({})).await.ok();
    sign_in(&server, "owner", codes[1].clone()).await.refused(401, "invalid_credentials");
    sign_in(&server, "owner", renewed["codes"][9].clone()).await.ok();
}

#[tokio::test]
async fn code_guesses_are_limited_for_the_account_from_any_address() {
    let server = Setup::owner().env("TRUSTED_PROXIES", "127.0.0.1").start().await;
    let app = Authenticator::enrol(&server.owner().await).await;
    for host in 1..=5 {
        let client = server.visitor().with_header("x-forwarded-for", &format!("192.0.2.{host}"));
        client
            .post(TOKEN, json!({"username": "owner", "password": PASSWORD, "otp": app.code(9)}))
            .await
            .expect(401);
    }
    sign_in(&server, "owner", app.code(1)).await.refused(429, "rate_limited");
    sign_in(&server, "owner", app.recovery_codes[0].clone()).await.ok();
}

#[tokio::test]
async fn a_reset_link_does_not_get_around_the_second_factor() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let member = server.member(&admin, "member", &[]).await;
    let app = Authenticator::enrol(&member).await;
    let link = admin.post(&format!("{}/reset", member.admin_path().await), json!({})).await.ok();
    let accept = async |password: &str, otp: Value| {
        server.visitor().post(ACCEPT, json!({"token": link["token"], "password": password, "otp": otp})).await
    };
    accept(NEW_PASSWORD, Value::Null).await.refused(401, "otp_required");
    member.get(WHOAMI).await.ok();
    accept("password", app.code(1).into()).await.refused(422, "invalid_request");
    accept(NEW_PASSWORD, app.code(1).into()).await.ok();
}

#[tokio::test]
async fn a_role_that_requires_a_second_factor_is_withheld_until_there_is_one() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let member = server.member(&admin, "member", &["viewer", "editor"]).await;
    let script = member.script(&server, &["read", "upload"]).await;
    let rule = admin
        .send_json(Method::PUT, &format!("{ROLES}/editor/second-factor"), json!({"required": true}))
        .await;
    assert_eq!(rule.ok()["requiresSecondFactor"], true);

    for client in [&member, &script] {
        let me = client.get(WHOAMI).await.ok();
        assert_eq!((&me["permissions"], &me["needsSecondFactor"]), (&json!(["read"]), &json!(true)));
        client.get("/api/v1/limits").await.refused(403, "forbidden");
    }
    member.post(TOKENS, json!({"name": "a", "permissions": ["upload"]})).await.refused(403, "forbidden");

    Authenticator::enrol(&member).await;
    assert_eq!(member.get(WHOAMI).await.ok().get("needsSecondFactor"), None);
    script.get("/api/v1/limits").await.refused(403, "forbidden");
    member.script(&server, &["upload"]).await.get("/api/v1/limits").await.ok();
    assert_eq!(admin.get(USERS).await.ok()["items"][1]["secondFactor"], true);
    member.remove(TOTP).await.expect(204);
    member.get("/api/v1/limits").await.refused(403, "forbidden");
}

#[tokio::test]
async fn the_operator_can_take_a_lost_factor_away() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    Authenticator::enrol(&admin).await;
    server.setup.run(&["user", "reset-2fa", "admin"]).ok();
    admin.get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    sign_in(&server, "admin", Value::Null).await.ok();

    let server = Setup::owner().start().await;
    Authenticator::enrol(&server.owner().await).await;
    assert!(server.setup.run(&["passwd"]).ok().contains("authenticator app is turned off"));
    sign_in(&server, "owner", Value::Null).await.refused(503, "unavailable");
    server.restart().await.owner().await.get(WHOAMI).await.ok();
}

#[tokio::test]
async fn the_owners_other_tokens_end_at_enrolment_too() {
    let server = Setup::owner().start().await;
    let (here, elsewhere) = (server.owner().await, server.owner().await);
    Authenticator::enrol(&here).await;
    let server = server.restart().await;
    elsewhere.at(&server.url).get(WHOAMI).await.unauthorized("INVALID_TOKEN");
    here.at(&server.url).get(WHOAMI).await.ok();
}
