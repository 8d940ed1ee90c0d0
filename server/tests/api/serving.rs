//! What holds for every route: error shape, headers, the embedded app, and stopping.

use std::io::Read;

use reqwest::Method;
use serde_json::json;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::{
    auth::{TOKEN, WHOAMI},
    support::{Client, PASSWORD, Server, Setup, eventually},
};

/// The path of the file with this extension that the page loads.
async fn asset(client: &Client, extension: &str) -> String {
    let page = client.get("/").await.text();
    let name = page.split(['"', '\'']).find(|word| word.ends_with(extension));
    format!(
        "/{}",
        name.expect("the binary has no app; scripts/test builds it").trim_start_matches(['.', '/'])
    )
}

#[tokio::test]
async fn the_frameworks_rejections_have_our_shape() {
    let server = Setup::owner().start().await;
    let client = server.visitor();
    let raw = |kind, body: String| {
        client.send(client.request(Method::POST, TOKEN).header("content-type", kind).body(body))
    };
    client.get("/api/v1/nothing").await.refused(404, "not_found");
    client.get("/auth/nothing").await.refused(404, "not_found");
    client.get(TOKEN).await.refused(405, "method_not_allowed");
    client.post("/health", json!({})).await.refused(405, "method_not_allowed");
    raw("text/plain", "{}".to_owned()).await.refused(415, "unsupported_type");
    raw("application/json", "{".to_owned()).await.refused(422, "invalid_request");
    assert!(client.post(TOKEN, json!({})).await.refused(422, "invalid_request").contains("password"));
    let numeric = client.post(TOKEN, json!({"password": 86_753_091})).await.refused(422, "invalid_request");
    assert!(numeric.contains("password") && !numeric.contains("86753091"), "{numeric}");

    let padded = |size: usize| format!("{{\"password\":\"x\"}}{}", " ".repeat(size - 16));
    raw("application/json", padded(256 * 1024)).await.refused(401, "invalid_credentials");
    for size in [256 * 1024 + 1, 30 << 20] {
        assert!(raw("application/json", padded(size)).await.refused(413, "too_large").contains("256 KiB"));
    }
}

#[tokio::test]
async fn every_reply_carries_the_security_headers() {
    let server = Setup::owner().start().await;
    for path in ["/", "/health", WHOAMI, "/gone.wasm"] {
        let reply = server.visitor().get(path).await;
        let policy = reply.header("content-security-policy");
        assert!(policy.starts_with("default-src 'self'") && policy.contains("frame-ancestors 'none'"));
        assert!(!policy.contains("'unsafe-"), "{policy}");
        assert_eq!(reply.header("x-content-type-options"), "nosniff");
        assert_eq!(reply.header("referrer-policy"), "same-origin");
        assert_eq!(reply.header("strict-transport-security"), "");
    }
    let over_https = Setup::owner().env("PUBLIC_URL", "https://pics.test").start().await;
    assert_eq!(over_https.visitor().get("/").await.header("strict-transport-security"), "max-age=31536000");
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs the app")]
async fn the_page_is_always_fresh_and_hashed_files_are_compressed_and_immutable() {
    let server = Setup::owner().start().await;
    let client = server.visitor();
    for path in ["/", "/index.html", "/images/anything"] {
        assert_eq!(client.get(path).await.expect(200).header("cache-control"), "no-cache");
    }
    client.get("/picket-app-0123456789abcdef_bg.wasm").await.refused(404, "not_found");

    let wasm = asset(&client, ".wasm").await;
    let plain = client.with_header("accept-encoding", "br;q=0").get(&wasm).await;
    assert!(plain.body.starts_with(b"\0asm"));
    assert_eq!(plain.header("content-type"), "application/wasm");
    assert_eq!(plain.header("cache-control"), "public, max-age=31536000, immutable");
    assert_eq!(plain.header("vary"), "Accept-Encoding");
    client.with_header("if-none-match", plain.header("etag")).get(&wasm).await.expect(304);

    let brotli = client.with_header("accept-encoding", "gzip, br").get(&wasm).await;
    assert_eq!(brotli.header("content-encoding"), "br");
    assert!(brotli.body.len() < plain.body.len() / 2);
    let (gzip, mut unpacked) = (client.with_header("accept-encoding", "gzip").get(&wasm).await, Vec::new());
    flate2::read::GzDecoder::new(&gzip.body[..]).read_to_end(&mut unpacked).unwrap();
    assert!(unpacked == plain.body);
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs the app")]
async fn under_a_sub_path_it_answers_whether_or_not_the_proxy_strips_it() {
    let server = Setup::owner().env("PUBLIC_URL", "http://pics.test/pics/").start().await;
    let (client, script) = (server.visitor(), asset(&server.visitor(), ".js").await);
    for prefix in ["/pics", ""] {
        assert!(client.get(&format!("{prefix}/tags")).await.text().contains(r#"<base href="/pics/""#));
        client.get(&format!("{prefix}{script}")).await.expect(200);
        client.get(&format!("{prefix}/auth/config")).await.ok();
    }
}

#[tokio::test]
async fn the_request_log_leaves_out_the_query() {
    let server = Setup::owner().start().await;
    server.visitor().get("/api/v1/auth/whoami?code=not-for-the-log").await;
    assert!(server.log().contains(r#"method=GET path="/api/v1/auth/whoami" status=401"#));
    assert!(!server.log().contains("not-for-the-log"));
}

/// A sign-in whose handler is running, and waiting for the body that this returns.
async fn request_under_way(server: &Server) -> (TcpStream, String) {
    let body = json!({"username": "owner", "password": PASSWORD}).to_string();
    let head = format!(
        "POST {TOKEN} HTTP/1.1\r\nhost: a\r\nexpect: 100-continue\r\n\
         content-type: application/json\r\ncontent-length: {}\r\n\r\n",
        body.len()
    );
    let mut socket = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    socket.write_all(head.as_bytes()).await.unwrap();
    socket.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).await.unwrap();
    (socket, body)
}

#[tokio::test]
async fn sigterm_lets_a_request_finish() {
    let mut server = Setup::owner().start().await;
    let (mut socket, body) = request_under_way(&server).await;
    server.terminate();
    eventually("shutdown to begin", async || server.log().find("shutting down")).await;

    let mut reply = String::new();
    socket.write_all(body.as_bytes()).await.unwrap();
    socket.read_to_string(&mut reply).await.unwrap();
    assert!(reply.starts_with("HTTP/1.1 200"), "{reply}");
    assert!(server.exited().await);
}

#[tokio::test]
async fn sigterm_does_not_wait_for_ever() {
    let mut server = Setup::owner().env("SHUTDOWN_TIMEOUT", 1).start().await;
    let _stalled = request_under_way(&server).await;
    server.terminate();
    assert!(server.exited().await);
    assert!(server.log().contains("SHUTDOWN_TIMEOUT has passed"));
}
