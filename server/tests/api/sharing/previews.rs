//! A link's preview says who sees its guests' uploads, and a link is saved only as its author saw it.

use reqwest::Method;
use serde_json::{Value, json};

use super::SHARES;
use crate::{
    library::calls::start,
    support::{Setup, if_version},
};

const PREVIEW: &str = "/api/v1/shares/preview";

fn collecting(search: &str, are_private: bool) -> Value {
    json!({"selection": {"q": search}, "live": true, "uploadTags": ["party"], "uploadsArePrivate": are_private})
}

#[tokio::test]
async fn a_preview_tells_who_sees_an_upload_before_anyone_has_looked() {
    let server = Setup::accounts().env("PUBLIC_READ", true).start().await;
    let admin = server.first_admin().await;
    for (name, scope) in [("own", "by:me"), ("careful", "party -private")] {
        admin.put_role(name, &["read"], scope).await.ok();
    }
    let careful = server.member(&admin, "careful", &["own", "careful"]).await;
    let viewers = async |settings| admin.post(PREVIEW, settings).await.ok()["uploadViewers"].take();
    let role = |name, people| json!({"name": name, "people": people, "onlyUploader": false});

    let nobody = json!({"visitors": false, "roles": [], "thisLink": false, "otherLinks": 0});
    assert_eq!(viewers(collecting("party", true)).await, nobody);
    let all = json!({"visitors": true, "roles": [role("careful", 1)], "thisLink": true, "otherLinks": 0});
    assert_eq!(viewers(collecting("party", false)).await, all);
    assert_eq!(viewers(collecting("party|private", true)).await["thisLink"], true);

    let share = admin.share(collecting("party", true)).await;
    let revealing = json!({"selection": {"q": "private"}, "live": true});
    assert_eq!(admin.post(PREVIEW, revealing.clone()).await.ok()["showsUploadsOf"], 1);
    let revealing = admin.share(revealing).await;
    admin.put_role("friends", &["read"], "party").await.ok();
    admin.put_role("year", &["read"], "taken:2019").await.ok();
    let friend = server.member(&admin, "friend", &["friends"]).await;
    let preview = admin.post(&format!("{SHARES}/{}/preview", share.id), json!({})).await.ok();
    let roles = [role("friends", 1), role("year", 0)];
    assert_eq!(
        preview["uploadViewers"],
        json!({"visitors": false, "roles": roles, "thisLink": false, "otherLinks": 1})
    );

    server.guest(&share).add("sent", "").await;
    for (client, count) in [
        (friend, 1),
        (server.guest(&revealing), 1),
        (careful, 0),
        (server.visitor(), 0),
        (server.guest(&share), 0),
    ] {
        assert_eq!(client.find("").await.len(), count);
    }
}

#[tokio::test]
async fn a_link_is_made_only_if_its_preview_still_holds() {
    let (_server, owner) = start().await;
    let image = owner.add("a", "party").await;
    let (chosen, searched) =
        (json!({"selection": {"ids": [image.id]}}), json!({"selection": {"q": "party"}}));
    let live = collecting("party", true);
    let preview = async |settings: &Value| owner.post(PREVIEW, settings.clone()).await.ok();
    let make = async |settings: &Value, seen: &Value| {
        owner.post(&if_version(SHARES, &[seen]), settings.clone()).await
    };

    let seen = [preview(&chosen).await, preview(&searched).await, preview(&live).await];
    owner.change_tags(&image, json!({"add": ["private"]})).await.ok();
    owner.add("b", "party").await;
    owner.add("c", "party").await;
    make(&chosen, &seen[0]).await.refused(409, "conflict");
    make(&searched, &seen[1]).await.refused(409, "conflict");
    assert_eq!(owner.shares().await, []);
    make(&live, &seen[2]).await.expect(201);

    owner.share(json!({"selection": {"q": "private"}, "live": true})).await;
    make(&live, &seen[2]).await.refused(409, "conflict");
    for settings in [chosen, searched, live] {
        make(&settings, &preview(&settings).await).await.expect(201);
    }
}

#[tokio::test]
async fn a_link_is_not_made_with_other_pictures_than_its_preview_had_even_if_they_are_as_many() {
    let (_server, owner) = start().await;
    let (previewed, other) = (owner.add("a", "party").await, owner.add("b", "work").await);
    let settings = json!({"selection": {"q": "party"}});
    let seen = owner.post(PREVIEW, settings.clone()).await.ok();
    owner.change_tags(&previewed, json!({"tags": []})).await.ok();
    owner.change_tags(&other, json!({"add": ["party"]})).await.ok();
    owner.post(&if_version(SHARES, &[&seen]), settings).await.refused(409, "conflict");
}

#[tokio::test]
async fn a_stale_save_does_not_take_a_links_password_off() {
    let (server, owner) = start().await;
    let share = owner.share(collecting("party", true)).await;
    let (path, seen) = (format!("{SHARES}/{}", share.id), json!(share));
    let save = async |seen: &[&Value], settings| {
        owner.send_json(Method::PATCH, &if_version(&path, seen), settings).await
    };

    // What guests do changes no setting.
    server.guest(&share).add("sent", "").await;
    let now = save(&[&seen], json!({"password": "lake house"})).await.ok();
    save(&[&seen], json!({"title": "Party", "password": null})).await.refused(409, "conflict");
    server.guest(&share).list(&[]).await.expect(401);

    let preview = owner.post(&format!("{path}/preview"), json!({})).await.ok();
    save(&[&now, &preview], json!({"uploadsArePrivate": false})).await.refused(409, "conflict");
    save(&[&now, &preview], json!({"title": "Party"})).await.ok();
}
