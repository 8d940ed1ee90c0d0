//! The `by:me` scope, and who may learn who uploaded a picture.

use serde_json::json;

use crate::{library::calls::url, support::Setup};

#[tokio::test]
async fn by_me_gives_each_member_a_corner_and_only_editors_learn_who_else_uploaded() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.put_role("own", &["read", "upload", "edit", "delete"], "by:me").await.ok();
    admin.put_role("pool", &["read"], "family").await.ok();
    let roles = ["own", "pool"];
    let (one, two) = (server.member(&admin, "One", &roles).await, server.member(&admin, "two", &roles).await);
    let (diary, party) = (one.add("diary", "").await, one.add("party", "family").await);
    // The same bytes, which must not make the first member's picture theirs.
    let copy = two.add("diary", "").await;
    assert_ne!(copy.id, diary.id);
    two.get(&url(&diary, "")).await.expect(404);
    two.change_tags(&party, json!({"add": ["x"]})).await.expect(403);

    for (caller, search, found) in [
        (&one, "by:me", "diary party"),
        (&one, "by:one", "diary party"),
        (&two, "by:me", "diary"),
        (&two, "by:one", ""),
        (&two, "-by:one", "diary party"),
        (&admin, "by:ONE", "diary party"),
        (&admin, "by:me", ""),
    ] {
        assert_eq!(caller.find(search).await.join(" "), found, "{search}");
    }
    for (caller, name) in [(&one, json!("One")), (&admin, json!("One")), (&two, json!(null))] {
        assert_eq!(caller.get(&url(&party, "")).await.ok()["uploadedBy"], name);
    }
    let roles = &one.get(&url(&diary, "/viewers")).await.ok()["roles"];
    assert!(roles.as_array().unwrap().contains(&json!({"name": "own", "people": 2, "onlyUploader": true})));

    let share = two.share(json!({"selection": {"q": "by:me"}, "live": true, "uploadTags": ["x"]})).await;
    assert_eq!(server.guest(&share).page().await.items[0].id, copy.id);
    server.guest(&share).add("gift", "").await;
    assert_eq!(two.find("by:me").await, ["diary", "gift"]);
}
