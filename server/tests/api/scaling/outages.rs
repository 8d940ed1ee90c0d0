//! A service stops and starts again. Picket says so meanwhile, and needs no restart.

use reqwest::Method;
use serde_json::json;

use super::with_token;
use crate::{
    library::{
        calls::{stored_files, url},
        pictures::named,
    },
    support::{API_TOKEN, PostgresServer},
};

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn postgres_stops_and_starts() {
    let mut postgres = PostgresServer::start();
    let server = with_token().on_postgres(&postgres).start().await;
    let client = server.bearer(API_TOKEN);
    let image = client.add("before", "kept").await;
    let files = stored_files(&server.setup);

    postgres.kill();
    let during = named("during");
    let replies = tokio::join!(
        client.list(&[]),
        client.upload("during", &during, ""),
        client.change_tags(&image, json!({"tags": []})),
        client.get("/ready"),
    );
    for reply in <[_; 4]>::from(replies) {
        assert!(reply.refused(503, "unavailable").contains("database"));
    }
    client.get("/health").await.ok();
    assert_eq!(stored_files(&server.setup), files);

    postgres.resume();
    client.get("/ready").await.ok();
    client.add("during", "kept").await;
    assert_eq!(client.find("kept").await, ["before", "during"]);
    server.setup.run(&["verify"]).ok();
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn s3_stops_and_starts() {
    let server = with_token().on_shared_backend().start().await;
    let client = server.bearer(API_TOKEN);
    let (image, unwanted) = (client.add("before", "").await, client.add("unwanted", "").await);

    server.setup.s3().kill();
    for path in [&image.thumbnail_url, &image.file_url, &url(&image, "/original"), "/ready"] {
        assert!(client.get(path).await.refused(503, "unavailable").contains("storage"));
    }
    client.upload("during", &named("during"), "").await.refused(503, "unavailable");
    // What needs no bytes goes on.
    client.change_tags(&image, json!({"add": ["kept"]})).await.ok();
    client.delete_image(&unwanted).await.expect(204);
    client.call(Method::DELETE, "/api/v1/trash").await.expect(204);
    assert_eq!(client.find("").await, ["before"]);
    assert!(!server.setup.run(&["verify"]).failed().contains("missing"));

    server.setup.s3().resume();
    client.get("/ready").await.ok();
    assert_eq!(client.bytes(&url(&image, "/original")).await, named("before"));
    client.add("during", "kept").await;
    client.call(Method::DELETE, "/api/v1/trash").await.expect(204);
    assert_eq!((client.find("kept").await.len(), stored_files(&server.setup).len()), (2, 6));
    server.setup.run(&["verify"]).ok();
}
