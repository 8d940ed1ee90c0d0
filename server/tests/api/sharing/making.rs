//! Creating and changing share links.

use picket_api::sharing::{Share, Shown};
use serde_json::json;

use super::{SHARES, token_of};
use crate::{
    library::calls::{start, url},
    support::{Setup, eventually},
};

#[tokio::test]
async fn a_link_is_frozen_for_thirty_days_unless_told_otherwise_and_a_search_leaves_out_private() {
    let (server, owner) = start().await;
    let (cat, secret) = (owner.add("cat", "pets").await, owner.add("secret", "pets, private").await);
    let frozen = owner.share(json!({"selection": {"q": "pets"}})).await;
    assert!((frozen.expires_at.unwrap() - frozen.created_at - 30 * 86_400_000).abs() < 1000);
    assert!(frozen.url.starts_with(&server.url) && token_of(&frozen).len() == 32);
    assert!(frozen.qr_code.as_ref().unwrap().starts_with("data:image/svg+xml"));
    let live = owner.share(json!({"selection": {"q": "pets"}, "live": true, "expiresInSeconds": null})).await;
    assert_eq!(live.expires_at, None);
    let named = owner.share(json!({"selection": {"q": "pets|private"}})).await;
    let chosen = json!({"selection": {"ids": [secret.id, cat.id]}});
    let preview: Shown = owner.post(&format!("{SHARES}/preview"), chosen.clone()).await.parsed(200);
    assert_eq!(preview, Shown { count: 2, private: 1 });
    let chosen = owner.share(chosen).await;
    assert_eq!((frozen.shows, named.shows), (Shown { count: 1, private: 0 }, Shown { count: 2, private: 1 }));

    owner.add("dog", "pets").await;
    let all = [&frozen, &live, &named, &chosen];
    let expect = async |expected: [&str; 4]| {
        for (share, names) in all.iter().zip(expected) {
            assert_eq!(server.guest(share).find("").await.join(" "), names);
        }
    };
    expect(["cat", "cat dog", "cat secret", "cat secret"]).await;
    owner.rename_tag("pets", "animals").await.ok();
    expect(["cat", "cat dog", "cat secret", "cat secret"]).await;
    owner.change_tags(&cat, json!({"add": ["private"]})).await.ok();
    owner.delete_image(&secret).await.expect(204);
    expect(["", "dog", "cat", "cat"]).await;
}

#[tokio::test]
async fn what_is_wrong_is_named_and_makes_no_link() {
    let (_server, owner) = start().await;
    let secret = owner.add("secret", "private").await;
    let one = json!({"ids": [secret.id]});
    for (settings, cause) in [
        (json!({}), "nothing to share"),
        (json!({"selection": {}}), "either ids or q"),
        (json!({"selection": {"q": "\"open"}}), "never closed"),
        (json!({"selection": one, "live": true}), "from a whole search"),
        (json!({"selection": one, "password": ""}), "give null"),
        (json!({"selection": one, "pasword": "x"}), "pasword"),
        (json!({"selection": one, "expiresInSeconds": 0}), "at least 1"),
        (json!({"selection": one, "title": "a\nb"}), "one line"),
        (json!({"selection": one, "uploadTags": ["a,b"]}), "no comma"),
    ] {
        let reply = owner.try_to_share(settings).await;
        assert!(reply.expect(422).text().contains(cause), "{}", reply.text());
    }
    assert_eq!(owner.shares().await, []);
    let share = owner.share(json!({"selection": one})).await;
    owner.change_share(&share, json!({"selection": {"q": ""}})).await.refused(422, "invalid_request");
}

#[tokio::test]
async fn it_takes_edit_and_links_are_their_makers_and_the_admins_alone() {
    let server = Setup::accounts().env("PUBLIC_READ", true).start().await;
    let admin = server.first_admin().await;
    let (cat, dog) = (admin.add("cat", "cats").await, admin.add("dog", "dogs").await);
    admin.put_role("cats", &["read", "edit"], "cats").await.ok();
    let (keeper, editor) = (
        server.member(&admin, "keeper", &["cats"]).await,
        server.member(&admin, "editor", &["editor"]).await,
    );
    keeper.try_to_share(json!({"selection": {"ids": [cat.id, dog.id]}})).await.refused(403, "forbidden");
    keeper.try_to_share(json!({"uploadTags": ["cats"]})).await.refused(403, "forbidden");
    let share = keeper.share(json!({"title": "Cats", "live": true})).await;
    assert_eq!(server.guest(&share).find("").await, ["cat"]);
    keeper.change_share(&share, json!({"uploadTags": ["cats"]})).await.refused(403, "forbidden");

    assert_eq!(editor.shares().await, []);
    let with_uploads = editor.share(json!({"selection": {"ids": [dog.id]}, "uploadTags": ["x"]})).await;
    assert_eq!(editor.script(&server, &["edit"]).await.shares().await, []);
    editor.script(&server, &["edit", "upload"]).await.revoke(&with_uploads).await.expect(204);
    editor.get(&format!("{SHARES}/{}", share.id)).await.refused(404, "not_found");
    editor.change_share(&share, json!({"paused": true})).await.refused(404, "not_found");
    editor.revoke(&share).await.refused(404, "not_found");
    let viewers = editor.get(&url(&cat, "/viewers")).await.ok();
    assert_eq!(json!([viewers["visitors"], viewers["links"], viewers["otherLinks"]]), json!([true, [], 1]));
    let viewers = keeper.get(&url(&cat, "/viewers")).await.ok();
    assert_eq!(viewers["links"], json!([{"id": share.id, "title": "Cats"}]));
    assert!(
        viewers["roles"]
            .as_array()
            .unwrap()
            .contains(&json!({"name": "cats", "people": 1, "onlyUploader": false}))
    );
    keeper.get(&url(&dog, "/viewers")).await.refused(403, "forbidden");

    assert_eq!(admin.shares().await[0].last_opened_at, None);
    server.guest(&share).get("/api/v1/link").await.ok();
    eventually("the opening to be noted", async || keeper.shares().await[0].last_opened_at).await;
    let changed: Share =
        admin.change_share(&share, json!({"title": null, "allowDownload": false})).await.parsed(200);
    assert_eq!(
        (changed.title, changed.allow_download, &changed.url, changed.made_by),
        (None, false, &share.url, "keeper".into())
    );
    admin.revoke(&share).await.expect(204);

    let log = admin.get("/api/v1/admin/audit").await;
    let events = Vec::from_iter((0..2).map(|index| log.ok()["items"][index]["event"].clone()));
    assert_eq!(events, ["link_revoked", "link_changed"]);
    assert!(log.text().contains("link_made"));
    assert!(log.text().contains(&share.id) && !log.text().contains(token_of(&share)));
}

#[tokio::test]
async fn the_operator_can_turn_them_off() {
    let (server, owner) = start().await;
    owner.add("cat", "").await;
    let share = owner.share(json!({})).await;
    let server = server.setup.clone().env("SHARE_LINKS", false).start().await;
    let owner = server.owner().await;
    assert!(owner.try_to_share(json!({})).await.refused(403, "forbidden").contains("SHARE_LINKS"));
    server.guest(&share).get("").await.expect(404);
    server.guest(&share).list(&[]).await.expect(404);
    owner.revoke(&share).await.expect(204);
}
