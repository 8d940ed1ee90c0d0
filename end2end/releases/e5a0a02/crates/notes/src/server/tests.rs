use axum::{body::Body, http::Request};
use picket_auth::testing::TestApp;

use super::{open, routes::routes};
use crate::shared::app;

#[tokio::test]
async fn each_role_may_do_what_it_should_and_no_more() {
    let folder = tempfile::tempdir().unwrap();
    let db = open(&format!("sqlite:{}/notes.db?mode=rwc", folder.path().display())).await.unwrap();
    let notes = TestApp::new(app(), routes(db)).await.unwrap();

    assert_eq!(notes.visitor().get("/api/notes").await.status(), 401);
    for (role, expected) in
        [("reader", [200, 403, 403]), ("writer", [200, 200, 403]), ("admin", [200, 200, 200])]
    {
        let client = notes.signed_in(role, &[role]).await.unwrap();
        let replies = [
            client.get("/api/notes").await,
            client.post("/api/notes", &"Milk").await,
            client.send(Request::delete("/api/notes/1").body(Body::empty()).unwrap()).await,
        ];
        assert_eq!(replies.map(|reply| reply.status().as_u16()), expected, "{role}");
    }
}
