//! Roles whose scopes cover a part of the library.

use picket_api::library::{Image, Uploaded};
use reqwest::Method;
use serde_json::json;

use super::{
    calls::{stored_files, unzip, url},
    pictures::named,
};
use crate::support::{Client, Server, Setup};

struct Household {
    server: Server,
    admin: Client,
    cat: Image,
    dog: Image,
}

/// The roles `cats` and `dogs` may do anything to the pictures with their tag.
async fn household() -> Household {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    for (role, scope) in [("cats", "cat"), ("dogs", "dog")] {
        admin.put_role(role, &["read", "upload", "edit", "delete"], scope).await.ok();
    }
    let (cat, dog) = (admin.add("cat.png", "cat, pet").await, admin.add("dog.png", "dog, pet").await);
    Household { server, admin, cat, dog }
}

#[tokio::test]
async fn an_image_outside_the_scope_does_not_exist() {
    let Household { server, admin, cat, dog } = household().await;
    let keeper = server.member(&admin, "keeper", &["cats"]).await;
    assert_eq!(keeper.find("pet").await, ["cat.png"]);
    assert_eq!(keeper.tag_counts("").await, ["cat=1", "pet=1"]);
    assert_eq!(unzip(&keeper.archive("q", "").await.expect(200).body).len(), 1);
    for rest in ["", "/neighbours", "/thumbnail", "/file", "/original"] {
        keeper.get(&url(&cat, rest)).await.expect(200);
        keeper.get(&url(&dog, rest)).await.refused(404, "not_found");
    }
    keeper.change_tags(&dog, json!({"add": ["cat"]})).await.refused(404, "not_found");
    keeper.delete_image(&dog).await.refused(404, "not_found");
    keeper.rename_tag("dog", "cat").await.refused(404, "not_found");
    assert_eq!(keeper.rename_tag("pet", "friend").await.ok()["ids"], json!([cat.id]));
    assert_eq!(keeper.bulk("delete", json!({"q": ""})).await.ok()["ids"], json!([cat.id]));
    assert_eq!(admin.tags_of(&dog).await, ["dog", "pet"]);
}

#[tokio::test]
async fn an_editor_of_cats_who_views_everything_cannot_change_a_dog() {
    let Household { server, admin, cat, dog } = household().await;
    let keeper = server.member(&admin, "keeper", &["cats", "viewer"]).await;
    assert_eq!(keeper.get(&url(&cat, "")).await.ok()["permissions"], json!(["edit", "delete"]));
    assert_eq!(keeper.get(&url(&dog, "")).await.ok()["permissions"], json!([]));

    keeper.change_tags(&dog, json!({"add": ["cat"]})).await.refused(403, "forbidden");
    keeper.get(&url(&dog, "/original")).await.refused(403, "forbidden");
    keeper.delete_image(&dog).await.refused(403, "forbidden");
    keeper.rename_tag("pet", "friend").await.refused(403, "forbidden");
    keeper.bulk("tags", json!({"selection": {"q": "pet"}, "add": ["x"]})).await.refused(403, "forbidden");
    let detail = keeper.bulk("delete", json!({"ids": [cat.id, dog.id]})).await.refused(403, "forbidden");
    assert_eq!(detail, "You may not delete 1 of these 2 images, so none was changed");
    // Nor by sending the dog's bytes with a tag of their own.
    assert_ne!(keeper.add("dog.png", "cat").await.id, dog.id);
    assert_eq!(admin.tag_counts("").await, ["cat=2", "pet=2", "dog=1"]);
}

#[tokio::test]
async fn sending_an_image_again_cannot_make_it_ones_own() {
    let Household { server, admin, dog, .. } = household().await;
    admin.put_role("senders", &["read", "upload"], "").await.ok();
    let keeper = server.member(&admin, "keeper", &["cats", "senders"]).await;
    let script = keeper.script(&server, &["read", "upload"]).await;
    for sender in [&keeper, &script] {
        sender.upload("dog.png", &named("dog.png"), "cat").await.refused(403, "forbidden");
    }
    // An editor does not become a deleter either.
    admin.put_role("senders", &["read", "upload", "edit"], "").await.ok();
    keeper.upload("dog.png", &named("dog.png"), "cat").await.refused(403, "forbidden");
    script.upload("dog.png", &named("dog.png"), "garden").await.expect(200);
    assert_eq!(admin.tags_of(&dog).await, ["dog", "garden", "pet"]);
}

#[tokio::test]
async fn an_upload_or_an_edit_must_stay_inside_the_role_that_allowed_it() {
    let Household { server, admin, cat, .. } = household().await;
    let keeper = server.member(&admin, "keeper", &["cats", "dogs"]).await;
    let files = stored_files(&server.setup);
    let detail = keeper.upload("bird.png", &named("bird"), "bird").await.refused(403, "forbidden");
    assert_eq!(detail, "You may only upload images that match “cat” or “dog”");
    assert_eq!(stored_files(&server.setup), files);

    keeper.change_tags(&cat, json!({"remove": ["cat"]})).await.refused(403, "forbidden");
    keeper.change_tags(&cat, json!({"tags": ["dog"]})).await.refused(403, "forbidden");
    keeper.rename_tag("cat", "kitten").await.refused(403, "forbidden");
    keeper
        .bulk("tags", json!({"selection": {"q": ""}, "remove": ["dog", "pet"]}))
        .await
        .refused(403, "forbidden");
    admin.put_role("cats", &["read", "upload"], "cat -private").await.ok();
    keeper.upload("again", &named("cat.png"), "private").await.refused(403, "forbidden");
    assert_eq!(admin.tag_counts("").await, ["pet=2", "cat=1", "dog=1"]);
}

#[tokio::test]
async fn the_bytes_of_a_hidden_image_make_a_new_one_and_reveal_nothing() {
    let Household { server, admin, dog, .. } = household().await;
    admin.put_role("drop-box", &["upload"], "").await.ok();
    for role in ["cats", "drop-box"] {
        let sender = server.member(&admin, role, &[role]).await;
        let sent: Uploaded = sender.upload("mine.png", &named("dog.png"), "cat").await.parsed(201);
        assert!(!sent.duplicate && sent.image.id != dog.id && sent.image.created_at > dog.created_at);
        assert_eq!((sent.image.filename.as_str(), sent.image.tags), ("mine.png", vec!["cat".to_owned()]));
    }
    // Each image has files of its own.
    admin.bulk("delete", json!({"q": "name:mine"})).await.ok();
    admin.call(Method::DELETE, "/api/v1/trash").await.expect(204);
    assert_eq!(admin.bytes(&url(&dog, "/original")).await, named("dog.png"));
    assert_eq!(admin.tags_of(&dog).await, ["dog", "pet"]);
}

#[tokio::test]
async fn the_trash_shows_only_what_one_could_restore() {
    let Household { server, admin, cat, dog } = household().await;
    let keeper = server.member(&admin, "keeper", &["cats", "viewer"]).await;
    admin.bulk("delete", json!({"q": ""})).await.ok();
    let trash = keeper.trash().await;
    assert_eq!((trash.total, &trash.items[0].id), (1, &cat.id));
    keeper.get(&dog.thumbnail_url).await.refused(404, "not_found");
    keeper.restore(&dog).await.refused(404, "not_found");

    keeper.call(Method::DELETE, "/api/v1/trash").await.expect(204);
    assert_eq!(Vec::from_iter(admin.trash().await.items.into_iter().map(|image| image.id)), [dog.id]);
}

#[tokio::test]
async fn a_changed_scope_holds_from_the_next_request_for_tokens_too() {
    let Household { server, admin, cat, .. } = household().await;
    let keeper = server.member(&admin, "keeper", &["cats"]).await;
    let script = keeper.script(&server, &["read"]).await;
    let etag = script.get(&cat.thumbnail_url).await.expect(200).header("etag").to_owned();
    assert_eq!(script.get(&url(&cat, "")).await.ok()["permissions"], json!([]));

    admin.put_role("cats", &["read"], "pet -cat").await.ok();
    for caller in [keeper, script] {
        assert_eq!(caller.find("").await, ["dog.png"]);
        caller.with_header("if-none-match", &etag).get(&cat.thumbnail_url).await.refused(404, "not_found");
    }
}

#[tokio::test]
async fn deletions_are_audited_by_id_and_refusals_are_not() {
    let Household { server, admin, cat, dog } = household().await;
    let keeper = server.member(&admin, "keeper", &["cats"]).await;
    keeper.delete_image(&dog).await.expect(404);
    keeper.delete_image(&cat).await.expect(204);
    admin.bulk("delete", json!({"q": ""})).await.ok();
    admin.call(Method::DELETE, "/api/v1/trash").await.expect(204);

    let log = admin.get("/api/v1/admin/audit").await.ok();
    let entries = log["items"].as_array().unwrap().iter().take(4);
    let entries =
        Vec::from_iter(entries.map(|entry| json!([entry["event"], entry["actor"], entry["detail"]])));
    let expected = [
        json!(["images_purged", "admin", format!("2: {}, {}", cat.id, dog.id)]),
        json!(["images_deleted", "admin", format!("1: {}", dog.id)]),
        json!(["images_deleted", "keeper", format!("1: {}", cat.id)]),
    ];
    assert_eq!(entries[..3], expected);
    assert_ne!(entries[3][0], "images_deleted");
}
