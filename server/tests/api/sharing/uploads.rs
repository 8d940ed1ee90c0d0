//! Uploads by a share link's guests.

use exif::{Context, Tag, Value};
use futures_util::future::join_all;
use reqwest::multipart::Form;
use serde_json::json;

use crate::{
    library::{
        calls::{file_part, start, stored_files, url},
        pictures::{self, named},
    },
    support::eventually,
};

#[tokio::test]
async fn they_get_the_links_tags_and_no_others_and_are_private_by_default() {
    let (server, owner) = start().await;
    owner.add("cat", "party").await;
    let closed = server.guest(&owner.share(json!({"uploadTags": []})).await);
    closed.upload("a", &named("a"), "").await.refused(403, "forbidden");
    let share =
        owner.share(json!({"selection": {"q": "party"}, "live": true, "uploadTags": ["Party"]})).await;
    let guest = server.guest(&share);

    let keywords = Value::Byte("inside".encode_utf16().flat_map(u16::to_le_bytes).collect());
    let exif = pictures::exif_of([(Tag(Context::Tiff, 0x9C9E), keywords)]);
    let photo = pictures::jpeg(&pictures::quarters(32, 16), |jpeg| jpeg.add_exif_metadata(&exif).unwrap());
    let form = Form::new()
        .part("file", file_part("a.jpg", &photo))
        .part("sidecar", file_part("a.jpg.txt", b"beside"));
    let reply =
        guest.send_form(form.text("tags", "typed").text("embedded", "true").text("caption", "Buy now")).await;
    assert_eq!(reply.expect(201).json()["tags"], json!([]));
    let sent = owner.page().await.items.remove(0);
    assert_eq!((sent.tags.join(" "), &sent.caption), ("party private".into(), &None));
    assert_eq!(
        (guest.find("").await, server.visitor().find("").await),
        (vec!["cat".into()], vec!["cat".into()])
    );

    owner.change_share(&share, json!({"uploadsArePrivate": false})).await.ok();
    let shown = guest.add("b", "").await;
    assert_eq!(guest.find("").await, ["b", "cat"]);
    guest.delete_image(&shown).await.expect(403);
    guest.change_tags(&shown, json!({"add": ["mine"]})).await.expect(403);

    let frozen = json!({"selection": {"q": "party"}, "uploadTags": ["party"], "uploadsArePrivate": false});
    let guest = server.guest(&owner.share(frozen).await);
    guest.add("c", "").await;
    assert_eq!(guest.find("").await, ["b", "cat"]);
}

#[tokio::test]
async fn a_file_that_the_library_has_neither_tells_a_guest_so_nor_changes_it() {
    let (server, owner) = start().await;
    let (known, trashed) = (owner.add("known", "mine").await, owner.add("trashed", "mine").await);
    owner.delete_image(&trashed).await.expect(204);
    let (before, files) = (owner.get(&url(&known, "")).await.ok(), stored_files(&server.setup).len());
    let share =
        owner.share(json!({"selection": {"q": "party"}, "live": true, "uploadTags": ["party"]})).await;
    let guest = server.guest(&share);
    for name in ["known", "trashed", "new"] {
        let reply = guest.upload("a.png", &named(name), "").await.expect(201).json();
        assert_eq!(
            json!([reply["duplicate"], reply["restored"], reply["filename"]]),
            json!([false, false, "a.png"])
        );
        assert!(reply["id"] != known.id && reply["id"] != trashed.id);
    }
    assert_eq!((owner.find("party").await.len(), owner.trash().await.total), (2, 1));
    assert_eq!(owner.shares().await[0].uploads, 3);
    eventually("the dropped file to go", async || {
        (stored_files(&server.setup).len() == files * 2).then_some(())
    })
    .await;

    // Where their own pictures show, one that was dropped would be missed.
    owner.change_share(&share, json!({"uploadsArePrivate": false})).await.ok();
    guest.add("known", "").await;
    assert_eq!(guest.find("").await, ["known"]);
    assert_eq!(owner.get(&url(&known, "")).await.ok(), before);
}

#[tokio::test]
async fn the_limits_hold_for_uploads_that_come_at_once() {
    let (server, owner) = start().await;
    let files = ["a", "b", "c", "d", "e", "f"].map(named);
    let bytes = files.iter().map(Vec::len).max().unwrap() * 2;
    for limit in
        [json!({"uploadTags": ["x"], "maxUploads": 2}), json!({"uploadTags": ["y"], "maxUploadBytes": bytes})]
    {
        let guest = server.guest(&owner.share(limit).await);
        let replies = join_all(files.iter().map(|file| guest.upload("a", file, ""))).await;
        let count = |status| replies.iter().filter(|reply| reply.status == status).count();
        assert_eq!((count(201), count(413)), (2, 4));
    }
    assert_eq!(stored_files(&server.setup).len() as u64, 3 * owner.page().await.total);
}

#[tokio::test]
async fn the_copy_that_browsers_need_counts_too() {
    let (server, owner) = start().await;
    let scan = pictures::encode(pictures::quarters(64, 64), image::ImageFormat::Tiff);
    let guest = server.guest(&owner.share(json!({"uploadTags": ["x"], "maxUploadBytes": scan.len()})).await);
    guest.upload("scan.tif", &scan, "").await.refused(413, "too_large");
}
