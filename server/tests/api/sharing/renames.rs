//! What renaming a tag, or changing many pictures' tags, does to share links.

use picket_api::sharing::Share;
use serde_json::{Value, json};

use super::SHARES;
use crate::{
    library::calls::start,
    support::{Client, Reply, Setup},
};

impl Client {
    async fn live_link(&self, search: &str) -> Share {
        self.share(json!({"selection": {"q": search}, "live": true, "title": search})).await
    }

    async fn search_of(&self, share: &Share) -> Value {
        self.get(&format!("{SHARES}/{}", share.id)).await.ok()["q"].take()
    }

    async fn preview_rename(&self, from: &str, to: &str) -> Value {
        self.post("/api/v1/tags/rename/preview", json!({"from": from, "to": to})).await.ok()
    }

    async fn rename_undoably(&self, from: &str, to: &str) -> Value {
        self.post("/api/v1/tags/rename?undoable=true", json!({"from": from, "to": to})).await.ok()
    }

    async fn undo(&self, done: &Value) -> Reply {
        let path = format!("/api/v1/undo?ifVersion={}", done["undoVersion"].as_str().unwrap());
        self.post(&path, json!({"undoId": done["undoId"]})).await
    }
}

/// Each link of a preview as `[title, gained, lost, follows]`.
fn links_in(preview: &Value) -> Value {
    let row = |link: &Value| json!([link["title"], link["gained"], link["lost"], link["follows"]]);
    let mut rows = Vec::from_iter(preview["links"].as_array().unwrap().iter().map(row));
    rows.sort_by_key(Value::to_string);
    rows.into()
}

#[tokio::test]
async fn previews_count_the_links_that_would_gain_or_lose() {
    let (_server, owner) = start().await;
    let secret = owner.add("secret", "rome").await;
    owner.add("forum", "rome").await;
    owner.share(json!({"selection": {"q": "rome"}, "title": "frozen"})).await;
    owner.share(json!({"selection": {"ids": [secret.id]}, "title": "chosen"})).await;
    owner.change_tags(&secret, json!({"add": ["private"]})).await.ok();
    owner.change_share(&owner.live_link("rome").await, json!({"paused": true})).await.ok();
    owner.live_link("taken:2019").await;

    let expected = json!([["frozen", 1, 0, false], ["rome", 1, 0, false]]);
    assert_eq!(links_in(&owner.preview_rename("private", "hidden").await), expected);
    let untag = owner.bulk("tags/preview", json!({"selection": {"q": ""}, "remove": ["rome"]})).await.ok();
    assert_eq!(links_in(&untag), json!([["rome", 0, 1, false]]));
    let redate = json!({"selection": {"q": ""}, "takenAt": "2019-07-04T12:00"});
    assert_eq!(
        links_in(&owner.bulk("details/preview", redate).await.ok()),
        json!([["taken:2019", 1, 0, false]])
    );
}

#[tokio::test]
async fn a_live_link_follows_a_rename_and_its_undo() {
    let (server, owner) = start().await;
    owner.add("forum", "rome").await;
    owner.add("kiss", "rome, ex").await;
    let settings = json!({"selection": {"q": "Rome  -ex"}, "live": true, "uploadTags": ["rome"], "uploadsArePrivate": false});
    let share = owner.share(settings).await;
    let guest = server.guest(&share);
    assert_eq!(links_in(&owner.preview_rename("rome", "old rome").await), json!([[null, 0, 0, true]]));

    let first = owner.rename_undoably("rome", "old rome").await;
    let second = owner.rename_undoably("ex", "former").await;
    assert_eq!(owner.search_of(&share).await, "\"old rome\"  -former");
    assert_eq!(guest.find("").await, ["forum"]);
    let sent = guest.add("sent", "").await;
    assert_eq!(owner.tags_of(&sent).await, ["old rome"]);

    // Going back to `-ex` would show a picture that was hidden under the new name.
    let later = owner.add("later", "old rome, former").await;
    owner.undo(&second).await.refused(409, "conflict");
    assert_eq!(guest.find("").await, ["forum", "sent"]);
    owner.change_tags(&later, json!({"tags": []})).await.ok();
    owner.undo(&second).await.ok();
    owner.undo(&first).await.ok();
    assert_eq!(owner.shares().await[0].version, share.version);
    assert_eq!(guest.find("").await, ["forum"]);
}

#[tokio::test]
async fn it_does_not_follow_where_that_could_show_more() {
    let (server, owner) = start().await;
    owner.add("forum", "rome").await;
    owner.add("canal", "italy").await;
    owner.delete_image(&owner.add("binned", "trips").await).await.expect(204);
    let share = owner.live_link("rome").await;
    for to in ["italy", "trips", "private"] {
        assert_eq!(links_in(&owner.preview_rename("rome", to).await), json!([["rome", 0, 1, false]]), "{to}");
        let done = owner.rename_undoably("rome", to).await;
        assert_eq!(owner.search_of(&share).await, "rome");
        assert!(server.guest(&share).find("").await.is_empty());
        owner.undo(&done).await.ok();
    }
}

#[tokio::test]
async fn other_peoples_links_are_counted_and_follow_only_a_rename_of_all_that_they_can_show() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.put_role("own", &["read", "upload", "edit"], "by:me").await.ok();
    let member = server.member(&admin, "member", &["own"]).await;
    let editor = server.member(&admin, "editor", &["editor"]).await;
    member.add("forum", "rome").await;
    let theirs =
        admin.share(json!({"selection": {"q": "rome|milan"}, "live": true, "title": "Surprise"})).await;
    let own = member.live_link("rome").await;

    let preview = member.preview_rename("rome", "passport").await;
    assert_eq!(links_in(&preview), json!([["rome", 0, 0, true]]));
    assert_eq!(preview["otherLinks"], json!({"gaining": 0, "losing": 1, "following": 0}));
    let done = member.rename_undoably("rome", "passport").await;
    assert_eq!([admin.search_of(&theirs).await, admin.search_of(&own).await], ["rome|milan", "passport"]);
    let told = preview.to_string() + &member.get("/api/v1/account/audit").await.text();
    assert!(told.contains("Share links that show fewer: 1"), "{told}");
    assert!([&theirs.id, "Surprise", "milan"].iter().all(|secret| !told.contains(secret)), "{told}");
    member.undo(&done).await.ok();

    let preview = editor.preview_rename("rome", "roma").await;
    assert_eq!(preview["links"], json!([]));
    assert_eq!(preview["otherLinks"], json!({"gaining": 0, "losing": 0, "following": 2}));
    editor.rename_tag("rome", "roma").await.ok();
    assert_eq!(server.guest(&theirs).find("").await, ["forum"]);
}
