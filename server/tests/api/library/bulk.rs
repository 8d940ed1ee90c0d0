//! Tagging and deleting many images in one call.

use image::ImageFormat;
use serde_json::json;

use super::{
    calls::{start, unzip},
    pictures::{self, PLACE},
};

#[tokio::test]
async fn tags_change_on_images_chosen_by_id_or_by_search() {
    let (_server, owner) = start().await;
    let (a, b) = (owner.add("a", "cat").await, owner.add("b", "cat, old").await);
    owner.add("c", "old").await;

    let by_id = json!({"selection": {"ids": [a.id, b.id, a.id]}, "add": ["Pet"], "remove": ["old"]});
    assert_eq!(owner.bulk("tags", by_id).await.ok(), json!({"count": 2, "ids": [a.id, b.id]}));
    // The search is settled first, so a change can undo the match.
    let by_search = json!({"selection": {"q": "cat"}, "add": ["kitten"], "remove": ["cat"]});
    assert_eq!(owner.bulk("tags", by_search).await.ok()["count"], 2);
    assert_eq!(owner.bulk("tags", json!({"selection": {"q": "none"}, "add": ["x"]})).await.ok()["count"], 0);
    assert_eq!(owner.tag_counts("").await, ["kitten=2", "pet=2", "old=1"]);
}

#[tokio::test]
async fn deleting_gives_the_ids_that_undo_it() {
    let (_server, owner) = start().await;
    for (name, tags) in [("a", "cat"), ("b", "cat"), ("c", "dog")] {
        owner.add(name, tags).await;
    }
    let deleted = owner.bulk("delete", json!({"q": "cat"})).await.ok();
    assert_eq!(owner.find("").await, ["c"]);
    assert_eq!(owner.bulk("restore", json!({"ids": deleted["ids"]})).await.ok(), deleted);
    assert_eq!(owner.bulk("delete", json!({"q": ""})).await.ok()["count"], 3);
    owner.bulk("restore", json!({"q": "dog"})).await.ok();
    assert_eq!(owner.find("").await, ["c"]);
}

#[tokio::test]
async fn one_fault_stops_the_whole_call() {
    let (_server, owner) = start().await;
    let a = owner.add("a", "").await;
    owner.add("full", &Vec::from_iter((0..200).map(|number| number.to_string())).join(",")).await;

    let with_unknown = json!({"ids": [a.id, "0".repeat(24)]});
    owner.bulk("tags", json!({"selection": with_unknown, "add": ["x"]})).await.refused(404, "not_found");
    owner.bulk("delete", with_unknown).await.refused(404, "not_found");
    owner.bulk("tags", json!({"selection": {"q": ""}, "add": ["x"]})).await.refused(422, "invalid_tag");
    for unclear in [json!({}), json!({"ids": [a.id], "q": ""}), json!({"query": "cat"})] {
        owner.bulk("delete", unclear).await.refused(422, "invalid_request");
    }
    owner.bulk("delete", json!({"q": "cat|"})).await.refused(422, "invalid_query");
    assert_eq!(owner.find("-x").await, ["a", "full"]);
}

#[tokio::test]
async fn a_zip_holds_what_file_gives_under_names_that_do_not_clash() {
    let (server, owner) = start().await;
    let picture = pictures::quarters(32, 16);
    let located = pictures::jpeg(&picture, |jpeg| jpeg.add_exif_metadata(&pictures::exif(1)).unwrap());
    let images = [
        owner.add_file("写真.jpg", &located).await,
        owner.add_file("Scan.png", &pictures::named("a")).await,
        owner.add_file("scan.tif", &pictures::encode(picture, ImageFormat::Tiff)).await,
        owner.add_file("../up", &pictures::named("b")).await,
    ];
    owner.add("left out", "").await;

    let visitor = server.visitor();
    let reply = visitor.archive("ids", &images.each_ref().map(|image| image.id.as_str()).join(",")).await;
    assert_eq!(reply.expect(200).header("content-type"), "application/zip");
    assert!(reply.header("content-disposition").starts_with("attachment"));
    assert!(!pictures::contains(&reply.body, PLACE));
    let (names, contents): (Vec<_>, Vec<_>) = unzip(&reply.body).into_iter().unzip();
    assert_eq!(names, ["写真.jpg", "Scan.png", "scan (2).png", "up.png"]);
    for (image, content) in images.iter().zip(contents) {
        assert_eq!(content, visitor.bytes(&image.file_url).await);
    }
    visitor.archive("q", "nothing").await.refused(404, "not_found");
    visitor.archive("other", "").await.refused(422, "invalid_request");
}

#[tokio::test]
async fn a_zip_of_a_search_goes_on_from_one_batch_to_the_next() {
    let (_server, owner) = start().await;
    // A batch of 100, one of 200, and one more.
    for number in 0..301 {
        owner.add(&number.to_string(), "").await;
    }
    let names = Vec::from_iter(unzip(&owner.archive("q", "").await.body).into_iter().map(|(name, _)| name));
    assert_eq!(names, Vec::from_iter((0..301).map(|number| format!("{number}.png"))));
}
