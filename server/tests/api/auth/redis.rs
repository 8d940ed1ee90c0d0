//! Keeping sessions in Redis.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::*;
use crate::support::{PASSWORD, RedisServer, Setup};

fn with_redis(redis: &RedisServer) -> Setup {
    Setup::bare().env("BOOTSTRAP_PASSWORD", PASSWORD).env("REDIS_URL", redis.url())
}

fn ask<T: ::redis::FromRedisValue>(redis: &RedisServer, words: &[&str]) -> T {
    redis.try_run(words).unwrap()
}

#[tokio::test]
async fn the_keys_are_the_documented_ones() {
    let redis = RedisServer::start("");
    let server = with_redis(&redis).start().await;
    assert!(bcrypt::verify(PASSWORD, &ask::<String>(&redis, &["GET", "auth:password"])).unwrap());
    assert_eq!(ask::<i64>(&redis, &["TTL", "auth:password"]), -1);

    let client = server.login("", PASSWORD).await;
    let key = format!("auth:token:{}", hex::encode(Sha256::digest(client.cookie("session").unwrap())));
    let record: Value = serde_json::from_str(&ask::<String>(&redis, &["GET", &key])).unwrap();
    assert_eq!(record["client_ip"], "127.0.0.1");
    assert_eq!(record["created_at"].as_i64().unwrap(), record["last_used"]);
    assert!((600_000..=604_800).contains(&ask::<i64>(&redis, &["TTL", &key])));

    client.post(LOGOUT, json!({})).await.ok();
    assert_eq!(ask::<i64>(&redis, &["EXISTS", &key]), 0);
}

#[tokio::test]
async fn a_password_full_of_url_punctuation_works_encoded_or_not() {
    let password = "p@ss:w/o#r?d&[=]+100%";
    let redis = RedisServer::start(password);
    let encoded: String = password.bytes().map(|byte| format!("%{byte:02x}")).collect();
    for url in [redis.url(), redis.url().replace(password, &encoded)] {
        let setup = with_redis(&redis).env("REDIS_URL", url);
        let report = setup.run(&["check"]).ok();
        assert!(report.contains("Redis: ok") && !report.contains("redis://"), "{report}");
        setup.start().await.login("", PASSWORD).await.get(WHOAMI).await.ok();
    }
    let wrong = with_redis(&redis).env("REDIS_URL", redis.url().replace(password, "not-the-password"));
    let report = wrong.run(&["check"]).failed();
    assert!(report.contains("Redis: FAILED") && !report.contains("not-the-password"), "{report}");
}

#[tokio::test]
async fn an_outage_is_a_503_that_signs_nobody_out() {
    let mut redis = RedisServer::start("");
    let server = with_redis(&redis).env("PUBLIC_READ", true).start().await;
    let client = server.login("", PASSWORD).await;
    ask::<()>(&redis, &["SAVE"]);
    redis.kill();

    for path in [WHOAMI, STATUS, "/ready"] {
        assert!(client.get(path).await.refused(503, "unavailable").contains("Redis"));
    }
    client.post(LOGOUT, json!({})).await.refused(503, "unavailable");
    server.visitor().post(LOGIN, json!({"password": PASSWORD})).await.refused(503, "unavailable");
    assert!(client.cookie("session").is_some());
    client.get("/").await.expect(200);
    server.visitor().get("/api/v1/images").await.ok();
    client.get("/health").await.ok();

    let server = server.restart().await;
    redis.resume();
    client.at(&server.url).get(WHOAMI).await.ok();
    redis.kill();
    redis.resume();
    client.at(&server.url).get(WHOAMI).await.ok();
}

#[tokio::test]
async fn a_redis_that_comes_back_empty_or_old_does_not_bring_back_an_old_key() {
    for saved_before_the_change in [false, true] {
        let mut redis = RedisServer::start("");
        let mut server = with_redis(&redis).start().await;
        if saved_before_the_change {
            ask::<()>(&redis, &["SAVE"]);
        }
        let change = json!({"currentPassword": PASSWORD, "newPassword": "a brand new key"});
        server.login("", PASSWORD).await.post(CHANGE_PASSWORD, change).await.ok();

        for restart_picket_too in [false, true] {
            redis.kill();
            redis.resume();
            if restart_picket_too {
                server = server.restart().await;
            }
            for old in [PASSWORD, "change-me"] {
                server
                    .visitor()
                    .post(LOGIN, json!({"password": old}))
                    .await
                    .refused(401, "invalid_credentials");
            }
            server.login("", "a brand new key").await;
            assert!(
                bcrypt::verify("a brand new key", &ask::<String>(&redis, &["GET", "auth:password"])).unwrap()
            );
        }
    }
}

#[tokio::test]
async fn a_key_that_is_only_in_redis_is_taken_over_and_not_bootstrapped_anew() {
    let redis = RedisServer::start("");
    ask::<()>(&redis, &["SET", "auth:password", &bcrypt::hash("the key from before", 4).unwrap()]);
    let server = with_redis(&redis).start().await;
    server.visitor().post(LOGIN, json!({"password": PASSWORD})).await.refused(401, "invalid_credentials");
    server.login("", "the key from before").await;
}
