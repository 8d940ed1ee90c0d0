//! Previews of how a change affects who sees what, and undoing the change.

use serde_json::json;

use crate::support::Setup;

const UNDO: &str = "/api/v1/tags/undo";

#[tokio::test]
async fn numbers_cover_only_what_the_caller_can_see() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.put_role("cats", &["read", "edit", "admin"], "cat").await.ok();
    admin.put_role("relatives", &["read"], "family").await.ok();
    admin.put_role("inbox", &["upload"], "family").await.ok();
    let keeper = server.member(&admin, "keeper", &["cats"]).await;
    admin.add("cat", "cat, family").await;
    admin.add("dog", "dog, family, private").await;

    for (caller, count, private, complete) in [(&admin, 2, 1, true), (&keeper, 1, 0, false)] {
        let effect =
            caller.post("/api/v1/tags/rename/preview", json!({"from": "family", "to": "kin"})).await.ok();
        let shift = json!({"role": "relatives", "people": 0, "gained": 0, "lost": count});
        assert_eq!(json!([effect["count"], effect["shifts"]]), json!([count, [shift]]));
        let reach = caller.post("/api/v1/admin/reach", json!({"after": ["family"]})).await.ok();
        assert_eq!(
            reach,
            json!({"count": count, "private": private, "gained": count, "lost": 0, "complete": complete})
        );
    }
    keeper
        .post("/api/v1/tags/rename/preview", json!({"from": "dog", "to": "cat"}))
        .await
        .refused(404, "not_found");
    admin.post("/api/v1/admin/reach", json!({"after": ["cat|"]})).await.refused(422, "invalid_query");
    assert_eq!(admin.find("family").await.len(), 2);
}

#[tokio::test]
async fn undoing_takes_the_right_to_edit_and_keeps_later_changes() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.put_role("cats", &["read", "edit"], "cat").await.ok();
    let keeper = server.member(&admin, "keeper", &["cats"]).await;
    let (cat, dog) = (admin.add("cat", "cat").await, admin.add("dog", "dog").await);
    let hidden =
        admin.bulk("tags?undoable=true", json!({"selection": {"q": ""}, "add": ["private"]})).await.ok();
    let undo = json!({"undoId": hidden["undoId"]});

    keeper.post(UNDO, undo.clone()).await.refused(403, "forbidden");
    assert_eq!(admin.find("private").await.len(), 2);
    admin.change_tags(&dog, json!({"add": ["later"]})).await.ok();
    assert_eq!(admin.post(UNDO, undo.clone()).await.ok()["count"], 2);
    assert_eq!([admin.tags_of(&cat).await, admin.tags_of(&dog).await], [vec!["cat"], vec!["dog", "later"]]);
    admin.post(UNDO, undo).await.refused(404, "not_found");

    let old =
        admin.post("/api/v1/tags/rename?undoable=true", json!({"from": "dog", "to": "hound"})).await.ok();
    server.setup.execute("UPDATE tag_undos SET made_at = made_at - 86400000").await;
    admin.post(UNDO, json!({"undoId": old["undoId"]})).await.refused(404, "not_found");
}
