//! One behaviour suite, run on each store.

use axum::http::HeaderMap;
use picket_auth_types::{App, auth::Method};
use picket_base::clock::DAY;

use super::*;
use crate::{
    request::{authorization::Authorization, credentials::Purpose},
    sign_in::{
        gate::{Gate, SignInAttempt},
        rate_limit::RateLimiter,
    },
    site::Site,
};

#[tokio::test]
async fn in_the_database() {
    let (db, _folder) = crate::db::temporary().await;
    behaves(open_store(&db, None)).await;
}

#[cfg(feature = "redis")]
#[tokio::test]
async fn in_redis() {
    let server = crate::db::redis_server::RedisServer::start("");
    let (db, _folder) = crate::db::temporary().await;
    let redis = Redis::open(&server.url()).unwrap();
    behaves(open_store(&db, Some(&redis))).await;
}

async fn behaves(store: SessionStore) {
    keeps_sessions_apart(&store).await;
    does_not_revive_an_ended_session(&store).await;
    let lifetime = Lifetime::sliding(7 * 86_400);
    let sessions = Sessions {
        store,
        cookie: CookieSpec::new("test", "session", "0", &Site::default()),
        lifetime,
        long_lifetime: None,
    };
    ends_after_a_week_unused(&sessions).await;
    ends_after_ninety_days_however_much_used(&sessions).await;
}

fn session_of(subject: &str) -> Session {
    let (client_ip, user_agent) = ("192.0.2.1".to_owned(), "it's \"odd\" ✓".to_owned());
    Session {
        subject: subject.to_owned(),
        created_at: 1,
        signed_in_at: 1,
        last_used: 1,
        expires_at: DAY,
        client_ip,
        user_agent,
        by_passkey: false,
        ..Session::default()
    }
}

async fn keeps_sessions_apart(store: &SessionStore) {
    let [laptop, phone, other] = ["laptop", "phone", "other"].map(TokenHash::of);
    for (token, subject) in [(&laptop, "a"), (&phone, "a"), (&other, "b")] {
        store.insert(token, &session_of(subject)).await.unwrap();
    }
    assert_eq!(store.load(&other).await.unwrap(), Some(session_of("b")));
    assert_eq!(store.list("a").await.unwrap().len(), 2);

    store.remove_all("a", Some(&phone)).await.unwrap();
    assert_eq!(store.load(&laptop).await.unwrap(), None);
    assert_eq!(store.list("a").await.unwrap(), [(phone, session_of("a"))]);
    assert_eq!(store.list("b").await.unwrap().len(), 1);
}

async fn does_not_revive_an_ended_session(store: &SessionStore) {
    let (token, used) = (TokenHash::of("ended"), Session { last_used: 2, ..session_of("c") });
    store.insert(&token, &session_of("c")).await.unwrap();
    store.update(&token, used.clone());
    assert_eq!(store.load(&token).await.unwrap().as_ref(), Some(&used));
    // An older change that is saved later undoes nothing.
    store.db().finish_background_writes().await;
    store.update(&token, session_of("c"));
    store.db().finish_background_writes().await;
    assert_eq!(store.load(&token).await.unwrap().as_ref(), Some(&used));
    store.remove(&token).await.unwrap();
    store.update(&token, used);
    assert_eq!(store.load(&token).await.unwrap(), None);
    store.db().finish_background_writes().await;
    assert_eq!(store.load(&token).await.unwrap(), None);
}

async fn ends_after_a_week_unused(sessions: &Sessions) {
    let browser = sign_in_at_time_zero(sessions).await;
    assert!(is_live(sessions, &browser, 7 * DAY - 1).await);
    assert!(is_live(sessions, &browser, 13 * DAY).await);
    assert!(!is_live(sessions, &browser, 20 * DAY).await);
}

async fn ends_after_ninety_days_however_much_used(sessions: &Sessions) {
    let browser = sign_in_at_time_zero(sessions).await;
    for day in (5..90).step_by(6) {
        assert!(is_live(sessions, &browser, day * DAY).await);
    }
    assert!(!is_live(sessions, &browser, 90 * DAY).await);
}

fn client() -> Client {
    Client::new([192, 0, 2, 1].into(), &HeaderMap::new(), &[])
}

/// The headers that the browser sends from then on.
async fn sign_in_at_time_zero(sessions: &Sessions) -> HeaderMap {
    let identity =
        Identity::sole_user(Method::AccessKey, "guest", &Box::leak(Box::new(App::new("Test"))).roles[0]);
    let ((db, _folder), client) = (crate::db::temporary().await, client());
    let gate = Gate::new(db, RateLimiter::new(None), 1);
    let admitted = gate
        .sign_in(SignInAttempt::anonymous(&client, Method::AccessKey), async { Ok(Some(identity)) })
        .await
        .unwrap();
    let (cookies, mut reply) = (CookieJar::of(&HeaderMap::new()), HeaderMap::new());
    sessions.start(admitted, SessionOptions::default(), &client, &cookies, 0).await.unwrap();
    cookies.write_changes(&mut reply);
    HeaderMap::from_iter([(axum::http::header::COOKIE, reply["set-cookie"].clone())])
}

async fn is_live(sessions: &Sessions, browser: &HeaderMap, now: i64) -> bool {
    let (cookies, client) = (&CookieJar::of(browser), &client());
    let request = RequestCredentials {
        headers: browser,
        authorization: Authorization::Absent,
        cookies,
        client,
        purpose: Purpose::Api,
    };
    sessions.resume(&request, now).await.unwrap().is_some()
}
