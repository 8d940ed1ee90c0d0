use picket_auth_types::{
    auth::{Method, User, WhoAmI},
    fill,
};

use super::{AuthEvent::*, Phase::*, RestoreFailure::*, *};

const HOUR: i64 = 3_600_000;

fn config(method: Method, public_read: bool) -> AuthConfig {
    fill!(AuthConfig { methods: vec![method], public_read })
}

/// A session with two hours left.
fn session(name: &str, device_time: i64) -> Session {
    let reply = fill!(WhoAmI {
        user: fill!(User { id: name.into(), username: name.into() }),
        permissions: vec!["read".into(), "upload".into()],
        expires_at: Some(102 * HOUR),
        server_time: 100 * HOUR,
    });
    Session::new(reply, device_time)
}

fn state(phase: Phase) -> AuthState {
    AuthState { config: Some(config(Method::Owner, true)), phase }
}

/// The phases by the one-letter names that the tables use.
fn phase(letter: char) -> Phase {
    match letter {
        'L' => Loading,
        'U' => Unreachable,
        'O' => SignedOut(None),
        'X' => SignedOut(Some(AuthError::SessionExpired)),
        'W' => SignedOut(Some(AuthError::WrongCredentials(Method::Owner))),
        'C' => SignedOut(Some(AuthError::MethodChanged)),
        'B' => SigningIn,
        'A' => AwaitingCode(None),
        'R' => AwaitingCode(Some(AuthError::WrongCredentials(Method::Owner))),
        'Q' => AwaitingCode(Some(AuthError::CodeRequired)),
        'K' => CheckingCode,
        'I' => SignedIn(session("first", 0)),
        'T' => SignedIn(session("first", HOUR)),
        'E' => Renewing(session("first", 0)),
        'G' => SigningOut(session("first", 0)),
        'H' => SigningOut(session("second", 0)),
        'N' => SignedIn(session("second", 0)),
        other => panic!("no phase is called {other}"),
    }
}

#[test]
fn starts_as_loading() {
    assert_eq!(AuthState::default(), AuthState { config: None, phase: Loading });
}

#[test]
fn every_event_in_every_phase() {
    let wrong = AuthError::WrongCredentials(Method::Owner);
    #[rustfmt::skip]
    let (before, table) = (                          "L U O X W B A R K I E G", [
        (ConfigLoaded(config(Method::Owner, false)), "L U O X W B A R K I E G"),
        (ConfigLoaded(config(Method::Token, true)),  "L U O X C B C C K I E G"),
        (RestoreStarted,                             "L L O X W B A R K I E G"),
        (RestoreSucceeded(session("second", 0)),     "N N N N N N N N N N N H"),
        (RestoreFailed(NoSession),                   "O O O X W B A R K X X G"),
        (RestoreFailed(Outage),                      "U U O X W B A R K I E G"),
        (LoginStarted,                               "L B B B B B K K K I E G"),
        (LoginSucceeded(session("second", 0)),       "L U O X W N A R N I E G"),
        (LoginFailed(wrong),                         "L U O X W W A R R I E G"),
        (LoginFailed(AuthError::CodeRequired),       "L U O X W A A R Q I E G"),
        (LoginCancelled,                             "L U O X W B O O K I E G"),
        (RenewalStarted,                             "L U O X W B A R K E E G"),
        (RenewalSucceeded { ends_at: 3 * HOUR },     "L U O X W B A R K I T G"),
        (RenewalFailed,                              "L U O X W B A R K I I G"),
        (LogoutStarted,                              "L U O X W B A R K G G G"),
        (LogoutFailed,                               "L U O X W B A R K I E I"),
        (Logout,                                     "O O O O O O O O O O O O"),
        (SessionExpired,                             "X X O X W B A R K X X G"),
    ]);
    for (event, after) in table {
        for (from, to) in before.chars().zip(after.chars()).step_by(2) {
            let mut expected = state(phase(to));
            if let ConfigLoaded(config) = &event {
                expected.config = Some(config.clone());
            }
            assert_eq!(state(phase(from)).apply(event.clone()), expected, "{event:?} in {from}");
        }
    }
}

#[test]
fn access_in_every_phase() {
    use Access::*;
    let (read, upload, admin) = (Some("read"), Some("upload"), Some("admin"));
    for (needs, public_read, expected) in [
        (read, true, [Pending, Granted, Granted, Granted, Granted]),
        (read, false, [Pending, Unknown, NeedsSignIn, NeedsSignIn, Granted]),
        (upload, true, [Pending, Unknown, NeedsSignIn, NeedsSignIn, Granted]),
        (admin, true, [Pending, Unknown, NeedsSignIn, NeedsSignIn, Forbidden]),
        (None, true, [Pending, Unknown, NeedsSignIn, NeedsSignIn, Granted]),
    ] {
        let access = ['L', 'U', 'O', 'A', 'I'].map(|letter| {
            AuthState { config: Some(config(Method::Owner, public_read)), phase: phase(letter) }
                .access(needs, &["read"])
        });
        assert_eq!(access, expected, "{needs:?}, public read {public_read}");
    }
}

#[test]
fn time_left_does_not_depend_on_the_device_clock() {
    for device_time in [76 * HOUR, 100 * HOUR, 124 * HOUR] {
        assert_eq!(session("first", device_time).ends_at, Some(device_time + 2 * HOUR));
    }
}
