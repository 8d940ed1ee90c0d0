//! What an operator relies on once Picket faces the internet: time limits, metrics and logs.

use std::time::Duration;

use serde_json::{Value, json};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::{
    auth::TOKEN,
    support::{API_TOKEN, PASSWORD, Server, Setup},
};

/// Sends each piece after a pause, and reads until the server closes the connection.
async fn trickle(server: &Server, pieces: &[&str], pause: Duration) -> String {
    let mut socket = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    for piece in pieces {
        socket.write_all(piece.as_bytes()).await.unwrap();
        tokio::time::sleep(pause).await;
    }
    let mut reply = String::new();
    let closed = tokio::time::timeout(Duration::from_secs(100), socket.read_to_string(&mut reply));
    closed.await.expect("the server should have closed the connection").unwrap();
    reply
}

fn head_of_sign_in(length: usize) -> String {
    format!(
        "POST {TOKEN} HTTP/1.1\r\nhost: a\r\nconnection: close\r\ncontent-type: application/json\r\ncontent-length: {length}\r\n\r\n"
    )
}

#[tokio::test]
async fn unfinished_headers_and_a_stalled_body_are_cut_off() {
    let server = Setup::owner().env("HEADER_TIMEOUT", 2).env("BODY_TIMEOUT", 1).start().await;
    for silent in ["", "GET /health HTTP/1.1\r\nhost: a\r\n"] {
        assert_eq!(trickle(&server, &[silent], Duration::ZERO).await, "");
    }
    let reply = trickle(&server, &[&head_of_sign_in(100), "{"], Duration::ZERO).await;
    assert!(reply.starts_with("HTTP/1.1 408") && reply.contains(r#""code":"request_timeout""#), "{reply}");
}

#[tokio::test]
async fn a_slow_body_may_outlast_both_limits_while_it_keeps_coming() {
    let server = Setup::owner().env("HEADER_TIMEOUT", 4).env("BODY_TIMEOUT", 4).start().await;
    let body = json!({"username": "owner", "password": PASSWORD}).to_string();
    let head = head_of_sign_in(body.len());
    let pieces: Vec<&str> = [head.as_str()].into_iter().chain(body.split_inclusive(|_| true)).collect();
    let reply = trickle(&server, &pieces, Duration::from_secs(6) / pieces.len() as u32).await;
    assert!(reply.starts_with("HTTP/1.1 200"), "{reply}");
}

#[tokio::test]
async fn metrics_are_off_by_default_and_then_for_their_own_token_only() {
    Setup::owner().start().await.visitor().get("/metrics").await.refused(404, "not_found");

    let server = Setup::owner().env("METRICS_TOKEN", API_TOKEN).start().await;
    server.visitor().get("/metrics").await.unauthorized("MISSING_TOKEN");
    server.owner().await.get("/metrics").await.unauthorized("INVALID_TOKEN");
    server.bearer(API_TOKEN).get("/api/v1/images").await.unauthorized("INVALID_TOKEN");
    for made_up in ["/api/v1/images/first", "/api/v1/images/second", "/third"] {
        server.visitor().get(made_up).await;
    }
    let report = server.bearer(API_TOKEN).get("/metrics").await.expect(200).text();
    let series =
        r#"picket_request_duration_seconds_count{method="GET",route="/api/v1/images/{id}",status="404"} 2"#;
    assert!(report.contains(series) && !report.contains("first") && !report.contains("third"), "{report}");
}

#[tokio::test]
async fn json_logs_tie_each_line_to_the_id_that_the_reply_carries() {
    let server = Setup::owner().env("LOG_FORMAT", "json").start().await;
    let mut ids = Vec::new();
    for offered in ["from-the-proxy", "not \"plain\"", ""] {
        let client = server.visitor().with_header("x-request-id", offered);
        let reply = client.post(TOKEN, json!({"username": "owner", "password": "a wrong guess"})).await;
        ids.push(reply.header("x-request-id").to_owned());
    }
    assert_eq!((ids[0].as_str(), ids[1].len()), ("from-the-proxy", 16));
    assert_ne!(ids[1], ids[2]);

    let lines: Vec<Value> = server.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for id in ids {
        let own: Vec<&Value> = lines.iter().filter(|line| line["span"]["id"] == id).collect();
        assert_eq!(
            (&own[0]["outcome"], &own[0]["client"]),
            (&json!("invalid_credentials"), &json!("127.0.0.1"))
        );
        assert_eq!((&own[1]["path"], &own[1]["status"]), (&json!(TOKEN), &json!(401)));
    }
}

/// By default systemd gives up after five starts in ten seconds.
#[test]
fn the_systemd_unit_never_gives_up() {
    let (unit, service) = include_str!("../../../packaging/picket.service").split_once("[Service]").unwrap();
    assert!(unit.contains("\nStartLimitIntervalSec=0\n"));
    assert!(service.contains("\nRestart=on-failure\n") && service.contains("\nRestartSec=5\n"));
}

#[test]
fn a_command_whose_reader_has_gone_ends_without_a_word() {
    let (setup, (reader, writer)) = (Setup::owner(), std::io::pipe().unwrap());
    drop(reader);
    let ran = setup.command(&["check"]).stdout(writer).stderr(std::process::Stdio::piped()).output().unwrap();
    assert_eq!((ran.status.code(), String::from_utf8(ran.stderr).unwrap()), (Some(141), String::new()));
}
