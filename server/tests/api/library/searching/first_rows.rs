//! The server-rendered first rows of the gallery's page.

use serde_json::json;

use crate::{
    library::calls::start,
    support::{Client, Setup},
};

/// Which of the two pictures the page holds.
async fn shown(client: &Client, path: &str) -> [bool; 2] {
    let page = client.get(path).await.expect(200).text();
    ["open.png", "hidden.png"].map(|name| page.contains(name))
}

async fn fill(editor: &Client) {
    editor.add("open.png", "").await;
    editor.add("hidden.png", "private").await;
}

#[tokio::test]
async fn the_page_holds_what_its_caller_may_see_and_no_shared_cache_may_keep_it() {
    let server = Setup::accounts().env("PUBLIC_READ", true).start().await;
    let (admin, visitor) = (server.first_admin().await, server.visitor());
    fill(&admin).await;
    assert_eq!(shown(&admin, "/?fbclid=1").await, [true, true]);
    assert_eq!(shown(&visitor, "/").await, [true, false]);
    for path in ["/tags", "/?q=cat", "/?sort=name"] {
        assert_eq!(shown(&admin, path).await, [false, false], "{path}");
    }

    let page = admin.get("/").await;
    let policy = page.header("content-security-policy");
    assert_eq!(page.header("cache-control"), "private, no-cache");
    assert!(policy.contains("style-src 'self' 'sha256-") && !policy.contains("unsafe-inline"), "{policy}");
    let again = admin.with_header("if-none-match", page.header("etag"));
    assert_eq!(again.get("/").await.expect(304).header("content-security-policy"), policy);
    admin.post("/api/v1/auth/logout", json!({})).await.expect(200);
    assert_eq!(shown(&again, "/").await, [true, false]);
}

#[tokio::test]
async fn a_closed_library_a_bad_token_and_the_image_cookie_get_no_pictures() {
    let (server, owner) = start().await;
    fill(&owner).await;
    assert_eq!(shown(&owner.cookies_only(), "/").await, [false, false]);
    assert_eq!(shown(&server.bearer("wrong"), "/").await, [false, false]);

    let closed = Setup::owner().env("PUBLIC_READ", false).start().await;
    fill(&closed.owner().await).await;
    assert_eq!(shown(&closed.visitor(), "/").await, [false, false]);
}

#[tokio::test]
async fn a_guest_gets_the_links_pictures_once_past_its_password() {
    let (server, owner) = start().await;
    fill(&owner).await;
    let guest = server.guest(&owner.share(json!({"password": "lake house", "title": "<b>Ours"})).await);
    assert_eq!(shown(&guest, "").await, [false, false]);
    assert!(!guest.get("").await.text().contains("Ours"));
    guest.post("/api/v1/auth/login", json!({"password": "lake house"})).await.expect(200);
    assert_eq!(shown(&guest, "").await, [true, false]);
    assert!(guest.get("").await.text().contains("<h1>&lt;b&gt;Ours</h1>"));
}
