//! An S3 service that is there, but refuses one object or says nothing.

use std::{
    fs,
    process::Command,
    sync::{Arc, Mutex},
};

use axum::{Router, body::to_bytes, extract::Request, http::StatusCode, response::IntoResponse};
use reqwest::Method;

use super::with_token;
use crate::{
    library::calls::stored_files,
    support::{API_TOKEN, Setup, eventually},
};

/// For each request whose address holds the text.
#[derive(Clone)]
enum Trouble {
    None,
    Refuses(String),
    IsSilent(&'static str),
}

async fn behind_a_proxy() -> (Setup, Arc<Mutex<Trouble>>) {
    let (setup, trouble) = (with_token().on_shared_backend(), Arc::new(Mutex::new(Trouble::None)));
    let (s3, current) = (setup.s3().settings()[1].1.clone(), trouble.clone());
    let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
    let pass = move |request: Request| {
        let (s3, http, trouble) = (s3.clone(), http.clone(), current.lock().unwrap().clone());
        async move {
            let (parts, body) = request.into_parts();
            match trouble {
                Trouble::Refuses(text) if parts.uri.path().contains(&text) => {
                    return StatusCode::FORBIDDEN.into_response();
                }
                Trouble::IsSilent(text) if parts.uri.path().contains(text) => std::future::pending().await,
                _ => {}
            }
            let onward = http.request(parts.method, format!("{s3}{}", parts.uri)).headers(parts.headers);
            let reply = onward.body(to_bytes(body, usize::MAX).await.unwrap()).send().await.unwrap();
            (reply.status(), reply.headers().clone(), reply.bytes().await.unwrap()).into_response()
        }
    };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let setup = setup.env("AWS_ENDPOINT_URL", format!("http://{}", listener.local_addr().unwrap()));
    tokio::spawn(axum::serve(listener, Router::new().fallback(pass)).into_future());
    (setup, trouble)
}

#[tokio::test(flavor = "multi_thread")]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn one_refused_object_is_named_and_holds_up_no_other() {
    let (setup, trouble) = behind_a_proxy().await;
    let server = setup.start().await;
    let client = server.bearer(API_TOKEN);
    let images =
        [client.add("refused", "").await, client.add("two", "").await, client.add("three", "").await];
    let refused = format!("{}.png", images[0].id);
    *trouble.lock().unwrap() = Trouble::Refuses(refused.clone());

    let said = setup.run(&["backup", "out.zip"]).failed();
    assert!(said.contains("Wrote 2 images") && said.contains(&refused), "{said}");
    for image in &images {
        client.delete_image(image).await.expect(204);
        client.call(Method::DELETE, "/api/v1/trash").await.expect(204);
    }
    assert!(matches!(&stored_files(&setup)[..], [only] if only.ends_with(&refused)));
    assert!(server.log().contains(&format!("cannot remove originals/{}/{refused}", &refused[..2])));

    assert!(setup.run(&["restore", "out.zip"]).failed().contains(&refused));
    *trouble.lock().unwrap() = Trouble::None;
    setup.run(&["restore", "out.zip"]).ok();
}

#[tokio::test(flavor = "multi_thread")]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn ready_does_not_wait_for_storage_that_is_silent() {
    let (setup, trouble) = behind_a_proxy().await;
    let server = setup.start().await;
    *trouble.lock().unwrap() = Trouble::IsSilent("");
    assert!(server.visitor().get("/ready").await.refused(503, "unavailable").contains("storage"));
    assert!(server.log().contains("no answer within 4 seconds"));
}

#[tokio::test(flavor = "multi_thread")]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn a_backup_that_is_told_to_stop_leaves_nothing() {
    let (setup, trouble) = behind_a_proxy().await;
    setup.start().await.bearer(API_TOKEN).add("one", "").await;
    *trouble.lock().unwrap() = Trouble::IsSilent(".png");
    fs::create_dir(setup.path("out")).unwrap();
    let files = || fs::read_dir(setup.path("out")).unwrap().count();
    for signal in ["INT", "TERM"] {
        let mut backup = setup.command(&["backup", "out/all.zip"]).spawn().unwrap();
        eventually("the backup to begin", async || (files() == 1).then_some(())).await;
        Command::new("sh").args(["-c", "kill -s $0 $1", signal, &backup.id().to_string()]).status().unwrap();
        assert!(!backup.wait().unwrap().success());
        assert_eq!(files(), 0);
    }
}
