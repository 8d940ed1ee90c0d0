//! A visitor can learn nothing about a `private` image.

use serde_json::json;

use super::calls::{IMAGES, start, unzip, url};

#[tokio::test]
async fn it_is_absent_from_lists_totals_tags_neighbours_and_zips() {
    let (server, owner) = start().await;
    let older = owner.add("older.png", "cat").await;
    owner.add("secret.png", "cat, Private, surprise party").await;
    let newer = owner.add("newer.png", "cat").await;

    let visitor = server.visitor();
    for search in ["", "cat", "cat|private", "*", "-dog"] {
        assert_eq!(visitor.find(search).await, ["newer.png", "older.png"]);
    }
    for search in ["private", "name:secret", "sur*"] {
        assert!(visitor.find(search).await.is_empty());
        assert_eq!(owner.find(search).await, ["secret.png"]);
    }
    assert_eq!(visitor.tag_counts("").await, ["cat=2"]);
    assert_eq!(visitor.get(&url(&newer, "/neighbours")).await.ok()["next"], older.id);
    assert_eq!(visitor.get(&url(&newer, "")).await.ok()["permissions"], json!([]));
    let zip = unzip(&visitor.archive("q", "").await.expect(200).body);
    assert_eq!(Vec::from_iter(zip.iter().map(|(name, _)| name)), ["older.png", "newer.png"]);
}

#[tokio::test]
async fn its_routes_answer_as_for_an_image_that_never_was() {
    let (server, owner) = start().await;
    let (image, visitor) = (owner.add("a", "").await, server.visitor());
    let seen = visitor.get(&image.thumbnail_url).await;
    assert_eq!(seen.header("cache-control"), "private, no-cache");
    owner.change_tags(&image, json!({"add": ["private"]})).await.ok();

    let never = "0".repeat(24);
    let asks = [("if-none-match", seen.header("etag")), ("if-none-match", "*"), ("range", "bytes=99999-")];
    for visitor in asks.map(|(name, value)| visitor.with_header(name, value)) {
        for rest in ["", "/thumbnail", "/thumbnail?size=800", "/file", "/neighbours"] {
            let (hidden, absent) = (
                visitor.get(&url(&image, rest)).await,
                visitor.get(&format!("{IMAGES}/{never}{rest}")).await,
            );
            assert_eq!((hidden.status, &hidden.body, hidden.header("etag")), (404, &absent.body, ""));
        }
    }
    assert_eq!(
        visitor.archive("ids", &image.id).await.expect(404).body,
        visitor.archive("ids", &never).await.body
    );
}

#[tokio::test]
async fn the_image_cookie_opens_its_bytes_and_nothing_else() {
    let (_server, owner) = start().await;
    let (image, img_element) = (owner.add("a", "private").await, owner.cookies_only());
    for rest in ["/thumbnail", "/file", "/original"] {
        img_element.get(&url(&image, rest)).await.expect(200);
    }
    img_element.archive("ids", &image.id).await.expect(200);
    img_element.get(&url(&image, "")).await.refused(404, "not_found");
    assert!(img_element.find("").await.is_empty());
    img_element.delete_image(&image).await.expect(401);
}
