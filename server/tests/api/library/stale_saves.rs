//! An edit is refused if its effect on who sees what has changed since its preview.

use reqwest::Method;
use serde_json::json;

use super::calls::{start, url};
use crate::support::{Setup, if_version};

const BULK: &str = "/api/v1/images/bulk/tags";
const RENAME: &str = "/api/v1/tags/rename";

#[tokio::test]
async fn a_stale_edit_of_one_picture_is_merged_unless_it_could_show_it() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.put_role("kin", &["read"], "family|text:holiday").await.ok();
    let viewer = server.member(&admin, "viewer", &["viewer"]).await;
    let image = admin.add("a", "cat").await;
    assert_eq!(viewer.get(&url(&image, "")).await.ok().get("version"), None);
    let seen = admin.get(&url(&image, "")).await.ok();
    admin.change_tags(&image, json!({"add": ["private"]})).await.ok();
    let save = async |rest, seen, body| {
        admin.send_json(Method::PATCH, &if_version(&url(&image, rest), &[seen]), body).await
    };

    for (rest, change) in [
        ("/tags", json!({"tags": ["cat", "dog"]})),
        ("/tags", json!({"remove": ["private"]})),
        ("/tags", json!({"add": ["family"]})),
        ("", json!({"caption": "On holiday"})),
    ] {
        save(rest, &seen, change).await.refused(409, "conflict");
    }
    save("", &seen, json!({"caption": "At home"})).await.ok();
    let now = save("/tags", &seen, json!({"add": ["dog"], "remove": ["cat"]})).await.ok();
    assert_eq!(now["tags"], json!(["dog", "private"]));
    assert_eq!(save("/tags", &now, json!({"tags": ["family"]})).await.ok()["tags"], json!(["family"]));
}

#[tokio::test]
async fn a_bulk_edit_is_refused_once_other_pictures_would_be_shown_than_in_its_preview() {
    let (server, owner) = start().await;
    let (first, second) = (owner.add("a", "trip, private").await, owner.add("b", "trip").await);
    let change = json!({"selection": {"q": "trip"}, "remove": ["private"]});
    let preview = async || owner.bulk("tags/preview", change.clone()).await.ok();
    let seen = preview().await;
    owner.change_tags(&first, json!({"remove": ["private"]})).await.ok();
    owner.change_tags(&second, json!({"add": ["private"]})).await.ok();

    let now = preview().await;
    assert_eq!(now["shifts"], seen["shifts"]);
    owner.post(&if_version(BULK, &[&seen]), change.clone()).await.refused(409, "conflict");
    assert_eq!(server.visitor().find("").await, ["a"]);
    // It changes nothing for anyone, and so is no reason to refuse.
    owner.add("c", "trip").await;
    owner.post(&if_version(BULK, &[&now]), change.clone()).await.ok();
    assert_eq!(server.visitor().find("").await, ["a", "b", "c"]);
}

#[tokio::test]
async fn a_preview_goes_stale_when_a_role_a_holder_or_a_link_appears() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.add("a", "work").await;
    for (route, change, scope) in [
        (RENAME, json!({"from": "work", "to": "family"}), "family"),
        (
            "/api/v1/images/bulk/details",
            json!({"selection": {"q": ""}, "takenAt": "2019-07-04T12:00"}),
            "taken:2019",
        ),
    ] {
        let name = &scope[..5];
        let preview = async || admin.post(&format!("{route}/preview"), change.clone()).await.ok();
        let save = async |seen| admin.post(&if_version(route, &[&seen]), change.clone()).await;
        let seen = preview().await;
        admin.put_role(name, &["read"], scope).await.ok();
        save(seen).await.refused(409, "conflict");
        let seen = preview().await;
        let member = server.member(&admin, name, &[name]).await;
        save(seen).await.refused(409, "conflict");
        let seen = preview().await;
        admin.share(json!({"selection": {"q": scope}, "live": true})).await;
        save(seen).await.refused(409, "conflict");
        assert!(member.find("").await.is_empty());
        save(preview().await).await.ok();
        assert_eq!(member.find("").await, ["a"]);
    }
}

#[tokio::test]
async fn an_undo_shows_only_what_its_edit_hid() {
    let server = Setup::accounts().env("PUBLIC_READ", true).start().await;
    let admin = server.first_admin().await;
    admin.put_role("kin", &["read"], "family -private").await.ok();
    let image = admin.add("a", "").await;
    let hidden =
        admin.bulk("tags?undoable=true", json!({"selection": {"q": ""}, "add": ["private"]})).await.ok();
    let path = format!("/api/v1/undo?ifVersion={}", hidden["undoVersion"].as_str().unwrap());
    let undo = async || admin.post(&path, json!({"undoId": hidden["undoId"]})).await;

    admin.change_tags(&image, json!({"add": ["family", "later"]})).await.ok();
    undo().await.refused(409, "conflict");
    assert_eq!(admin.find("private").await, ["a"]);
    admin.change_tags(&image, json!({"remove": ["family"]})).await.ok();
    undo().await.ok();
    assert_eq!(admin.tags_of(&image).await, ["later"]);
}
