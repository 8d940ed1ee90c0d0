//! Rate limits on failed sign-ins.

use futures_util::future::join_all;
use serde_json::json;

use super::*;
use crate::support::{Client, PASSWORD, Setup};

async fn guess(client: &Client, password: &str) -> u16 {
    client.post(TOKEN, json!({"username": "owner", "password": password})).await.status
}

#[tokio::test]
async fn of_twenty_parallel_wrong_guesses_five_are_checked_and_all_are_logged() {
    let server = Setup::owner().start().await;
    let client = server.visitor();
    let statuses = join_all((0..20).map(|_| guess(&client, "a wrong guess"))).await;
    assert_eq!(statuses.iter().filter(|status| **status == 401).count(), 5);
    assert_eq!(statuses.iter().filter(|status| **status == 429).count(), 15);

    let right = client.post(TOKEN, json!({"username": "owner", "password": PASSWORD})).await;
    right.refused(429, "rate_limited");
    assert!((1..=12).contains(&right.header("retry-after").parse().unwrap()));
    let logged = |outcome| format!(r#"sign-in client=127.0.0.1 mode="owner" outcome="{outcome}""#);
    assert_eq!(server.log().matches(&logged("invalid_credentials")).count(), 5);
    assert_eq!(server.log().matches(&logged("rate_limited")).count(), 16);
}

#[tokio::test]
async fn successes_and_bad_tokens_are_not_guesses() {
    let server = Setup::owner().env("LOGIN_ATTEMPTS_PER_MINUTE", 1).start().await;
    for _ in 0..3 {
        server.bearer("a.b.c").get(WHOAMI).await.unauthorized("INVALID_TOKEN");
        assert_eq!(guess(&server.visitor(), PASSWORD).await, 200);
    }
    assert_eq!(server.log().matches(r#"outcome="success" user="owner""#).count(), 3);
}

#[tokio::test]
async fn only_a_trusted_proxy_can_tell_clients_apart() {
    for (trusted, second_client) in [("127.0.0.0/8", 200), ("192.0.2.200", 429)] {
        let server =
            Setup::owner().env("LOGIN_ATTEMPTS_PER_MINUTE", 1).env("TRUSTED_PROXIES", trusted).start().await;
        let from = |addresses| server.visitor().with_header("x-forwarded-for", addresses);
        assert_eq!(guess(&from("192.0.2.1"), "a wrong guess").await, 401);
        assert_eq!(guess(&from("192.0.2.99, 192.0.2.1"), PASSWORD).await, 429);
        assert_eq!(guess(&from("192.0.2.2"), PASSWORD).await, second_client);
    }
}
