//! Deleting, restoring and purging images.

use picket_api::library::{Image, ImagePage};
use reqwest::Method;
use serde_json::json;

use super::calls::{start, stored_files, url};
use crate::support::now_seconds;

#[tokio::test]
async fn a_deleted_image_waits_in_the_trash_and_comes_back_whole() {
    let (server, owner) = start().await;
    let image = owner.add("a", "cat").await;
    owner.restore(&image).await.refused(404, "not_found");
    owner.delete_image(&image).await.expect(204);

    assert!(owner.find("").await.is_empty());
    for rest in ["", "/file", "/original", "/neighbours"] {
        owner.get(&url(&image, rest)).await.refused(404, "not_found");
    }
    owner.change_tags(&image, json!({"tags": []})).await.refused(404, "not_found");
    owner.delete_image(&image).await.refused(404, "not_found");
    owner.cookies_only().get(&image.thumbnail_url).await.expect(200);
    server.visitor().get(&image.thumbnail_url).await.refused(404, "not_found");
    let seconds_left = owner.trash().await.items[0].purge_at.unwrap() / 1000 - now_seconds();
    assert_eq!((seconds_left + 43_200) / 86_400, 30);

    assert_eq!(owner.restore(&image).await.parsed::<Image>(200), image);
    assert_eq!((owner.find("cat").await.len(), owner.trash().await.total), (1, 0));
}

#[tokio::test]
async fn the_trash_is_paged_with_the_last_deleted_first() {
    let (_server, owner) = start().await;
    let (older, newer) = (owner.add("older", "").await, owner.add("newer", "").await);
    owner.delete_image(&newer).await.expect(204);
    owner.add("between", "").await;
    owner.delete_image(&older).await.expect(204);

    let first: ImagePage = owner.get("/api/v1/trash?limit=1").await.parsed(200);
    let cursor = first.next_cursor.unwrap();
    let second: ImagePage = owner.get(&format!("/api/v1/trash?limit=1&cursor={cursor}")).await.parsed(200);
    assert_eq!([&first.items[0].id, &second.items[0].id], [&older.id, &newer.id]);
    assert_eq!((second.total, second.next_cursor), (2, None));
}

#[tokio::test]
async fn deleting_for_good_removes_the_files_and_spares_the_gallery() {
    let (server, owner) = start().await;
    let kept = owner.add("kept", "").await;
    let files = stored_files(&server.setup);
    let (one, other) = (owner.add("one", "").await, owner.add("other", "").await);
    owner.bulk("delete", json!({"ids": [one.id, other.id]})).await.ok();

    owner.call(Method::DELETE, &format!("/api/v1/trash/{}", kept.id)).await.refused(404, "not_found");
    owner.call(Method::DELETE, &format!("/api/v1/trash/{}", one.id)).await.expect(204);
    owner.restore(&one).await.refused(404, "not_found");
    assert_eq!(owner.trash().await.total, 1);
    owner.call(Method::DELETE, "/api/v1/trash").await.expect(204);
    assert_eq!((owner.trash().await.total, stored_files(&server.setup)), (0, files));
    assert_ne!(owner.add("one", "").await.id, one.id);
}
