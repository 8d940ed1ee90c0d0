//! Uploading an image through the API.

use futures_util::future::join_all;
use picket_api::library::{Image, Uploaded};
use reqwest::multipart::Form;
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::{
    library::{
        calls::{file_part, start, stored_files, url},
        pictures,
    },
    support::{PASSWORD, Setup},
};

#[tokio::test]
async fn an_upload_gives_its_record_and_survives_a_crash() {
    let (server, owner) = start().await;
    let bytes = pictures::jpeg(&pictures::quarters(60, 40), |_| {});
    let mut reply = owner.upload("Beach.jpg", &bytes, " Sea,, Golden  Hour ,sea").await.expect(201).json();
    let (id, created_at) = (reply["id"].as_str().unwrap().to_owned(), reply["createdAt"].clone());
    for flag in ["duplicate", "restored"] {
        assert_eq!(reply.as_object_mut().unwrap().remove(flag), Some(json!(false)));
    }
    assert_eq!(reply["colours"].as_array().unwrap().len(), 3);
    assert_eq!(
        reply,
        json!({
            "colours": reply["colours"], "version": reply["version"].as_str().unwrap(),
            "id": id, "filename": "Beach.jpg", "mimeType": "image/jpeg", "sizeBytes": bytes.len(),
            "width": 60, "height": 40, "animated": false, "sha256": hex::encode(Sha256::digest(&bytes)),
            "tags": ["golden hour", "sea"], "createdAt": created_at, "permissions": ["edit", "delete"],
            "takenAt": null, "caption": null, "camera": null, "uploadedBy": "owner",
            "fileUrl": format!("/api/v1/images/{id}/file"), "thumbnailUrl": format!("/api/v1/images/{id}/thumbnail"),
        })
    );

    let server = server.restart().await;
    let owner = owner.at(&server.url);
    assert_eq!(owner.get(&format!("/api/v1/images/{id}")).await.ok(), reply);
    assert_eq!(owner.bytes(&format!("/api/v1/images/{id}/original")).await, bytes);
}

#[tokio::test]
async fn tags_may_come_first_or_not_at_all() {
    let (_server, owner) = start().await;
    let tags_first =
        Form::new().text("tags", "a").text("tags", "b").part("file", file_part("a", &pictures::named("a")));
    assert_eq!(owner.send_form(tags_first).await.parsed::<Image>(201).tags, ["a", "b"]);
    let bare: Image =
        owner.send_form(Form::new().part("file", file_part("", &pictures::named("b")))).await.parsed(201);
    assert_eq!((bare.filename.as_str(), bare.tags.len()), ("image.png", 0));
}

#[tokio::test]
async fn known_bytes_add_their_tags_and_come_back_from_the_trash() {
    let (server, owner) = start().await;
    let first = owner.add("cat", "cat").await;
    let files = stored_files(&server.setup);
    let again: Uploaded = owner.upload("other name", &pictures::named("cat"), "pet").await.parsed(200);
    assert!(again.duplicate && !again.restored);
    assert_ne!(again.image.version, first.version);
    assert_eq!(
        again.image,
        Image {
            tags: vec!["cat".into(), "pet".into()],
            version: again.image.version.clone(),
            ..first.clone()
        }
    );

    owner.delete_image(&first).await.expect(204);
    let back: Uploaded = owner.upload("cat", &pictures::named("cat"), "").await.parsed(200);
    assert_eq!(back, Uploaded { restored: true, ..again });
    assert_eq!(owner.trash().await.total, 0);
    assert_eq!(stored_files(&server.setup), files);
}

#[tokio::test]
async fn one_file_sent_many_times_at_once_is_one_image() {
    let (server, owner) = start().await;
    let bytes = pictures::jpeg(&pictures::quarters(120, 80), |_| {});
    let tags = ["a", "b", "c", "d", "e", "f"];
    let replies = join_all(tags.map(|tag| owner.upload("same.jpg", &bytes, tag))).await;

    let mut statuses = Vec::from_iter(replies.iter().map(|reply| reply.status));
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 200, 200, 200, 200, 201]);
    assert_eq!(owner.find(&tags.join(" ")).await, ["same.jpg"]);
    assert!(
        stored_files(&server.setup)
            .iter()
            .all(|path| { path.to_string_lossy().contains(replies[0].json()["id"].as_str().unwrap()) })
    );
}

#[tokio::test]
async fn links_hold_the_sub_path() {
    let server = Setup::owner().env("PUBLIC_URL", "http://pictures.test/pics").start().await;
    let visitor = server.visitor();
    let token = visitor
        .post("/pics/api/v1/auth/token", json!({"username": "owner", "password": PASSWORD}))
        .await
        .ok();
    let owner = server.bearer(token["access_token"].as_str().unwrap());
    let image = owner.at(&format!("{}/pics", server.url)).add("cat", "").await;
    assert_eq!(image.thumbnail_url, format!("/pics{}", url(&image, "/thumbnail")));
    visitor.get(&image.file_url).await.expect(200);
}
