//! The ways in which a share link stops working: expiry, pausing, revocation, and its maker's loss of rights.

use std::time::Duration;

use image::{ImageFormat, Rgb, RgbImage};
use picket_api::sharing::ShareState;
use reqwest::Method;
use serde_json::json;

use crate::{
    library::{
        calls::{start, url},
        pictures,
    },
    support::{API_TOKEN, PASSWORD, Setup, eventually},
};

#[tokio::test]
async fn wrong_expired_paused_and_revoked_links_all_answer_alike_at_every_address() {
    let (server, owner) = start().await;
    let cat = owner.add("cat", "").await;
    let (expired, paused) =
        (owner.share(json!({"expiresInSeconds": 1})).await, owner.share(json!({"paused": true})).await);
    let revoked = owner.share(json!({})).await;
    let etag =
        server.guest(&revoked).get(&url(&cat, "/thumbnail")).await.expect(200).header("etag").to_owned();
    owner.revoke(&revoked).await.expect(204);
    eventually("the expiry", async || (server.guest(&expired).get("").await.status == 404).then_some(()))
        .await;

    let wrong = ["0".repeat(32), "-".into(), "%00".into()]
        .map(|token| server.visitor().at(&format!("{}/s/{token}", server.url)));
    let guests = [wrong, [&expired, &paused, &revoked].map(|share| server.guest(share))].concat();
    for path in
        ["", "/", "/images/x", "/preview.jpg", "/index.html", "/api/v1/images", &url(&cat, "/thumbnail")]
    {
        let first = guests[0].get(path).await.expect(404).text();
        assert!(first.contains("This link is not available"), "{first}");
        for guest in &guests {
            assert_eq!(guest.with_header("if-none-match", &etag).get(path).await.expect(404).text(), first);
        }
    }
    let states = Vec::from_iter(owner.shares().await.iter().map(|share| share.state));
    assert_eq!(states, [ShareState::Paused, ShareState::Expired]);
    owner.change_share(&expired, json!({"expiresInSeconds": 600})).await.ok();
    assert_eq!(server.guest(&expired).find("").await, ["cat"]);
}

#[tokio::test]
async fn a_link_shrinks_with_its_makers_rights_and_ends_with_their_account() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.add("cat", "cats").await;
    admin.add("dog", "dogs").await;
    admin.put_role("helper", &["edit", "upload"], "").await.ok();
    let maker = server.member(&admin, "maker", &["helper", "viewer"]).await;
    let guest = server.guest(&maker.share(json!({"uploadTags": ["dogs"]})).await);
    admin.put_role("helper", &["edit", "upload"], "cats").await.ok();
    assert_eq!(guest.find("").await, ["cat"]);
    let refusal = guest.upload("a", &pictures::named("a"), "").await.refused(403, "forbidden");
    assert!(!refusal.contains("cats") && !refusal.contains("dogs"), "{refusal}");
    admin.put_role("helper", &["upload"], "").await.ok();
    guest.get("").await.expect(404);
    admin.put_role("helper", &["edit"], "").await.ok();
    assert_eq!(guest.find("").await, ["cat", "dog"]);
    admin.call(Method::DELETE, &maker.admin_path().await).await.expect(204);
    server.member(&admin, "maker", &["editor"]).await;
    guest.get("").await.expect(404);
    assert_eq!(admin.shares().await[0].state, ShareState::Orphaned);
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn it_opens_and_ends_on_every_replica() {
    let shared = Setup::bare().env("API_BEARER_TOKEN", API_TOKEN).on_shared_backend();
    let [a, b] = [shared.replica("a").start().await, shared.replica("b").start().await];
    let script = a.bearer(API_TOKEN);
    script.add("cat", "private").await;
    assert_eq!(b.bearer(API_TOKEN).find("").await, ["cat"]);
    let share = script.share(json!({"selection": {"q": "private"}, "password": PASSWORD})).await;
    let guest = a.guest(&share);
    guest.post("/api/v1/auth/login", json!({"password": PASSWORD})).await.ok();
    let guest = guest.at(&share.url.replace(&a.url, &b.url));
    assert_eq!(guest.find("").await, ["cat"]);
    script.revoke(&share).await.expect(204);
    guest.list(&[]).await.expect(404);
}

#[tokio::test]
async fn a_backup_holds_links_and_uploaders_and_the_links_come_back_paused() {
    let (server, owner) = start().await;
    let cat = owner.add("cat", "").await;
    owner.add("dog", "").await;
    let share =
        owner.share(json!({"selection": {"ids": [cat.id]}, "password": PASSWORD, "title": "Cat"})).await;
    server.setup.run(&["backup", "all.zip"]).ok();
    let elsewhere = Setup::owner();
    let said = elsewhere.run(&["restore", server.setup.path("all.zip").to_str().unwrap()]).ok();
    assert!(said.contains("1 share link came back paused"), "{said}");

    let restored = elsewhere.start().await;
    let (owner, guest) = (restored.owner().await, restored.guest(&share));
    guest.get("").await.expect(404);
    assert_eq!(owner.find("by:me").await, ["cat", "dog"]);
    assert_eq!(owner.change_share(&share, json!({"paused": false})).await.ok()["title"], "Cat");
    guest.list(&[]).await.expect(401);
    guest.post("/api/v1/auth/login", json!({"password": PASSWORD})).await.ok();
    assert_eq!(guest.find("").await, ["cat"]);
}

#[tokio::test]
async fn a_zip_that_is_under_way_ends_with_the_links_maker() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    // More than the sockets on the way can hold.
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let noise = RgbImage::from_fn(1800, 1800, |_, _| Rgb([(); 3].map(|()| random.u8(..))));
        admin.add_file("noise.png", &pictures::encode(noise, ImageFormat::Png)).await;
    }
    let maker = server.member(&admin, "maker", &["editor"]).await;
    let guest = server.guest(&maker.share(json!({})).await);
    let download = guest.request(Method::GET, "/api/v1/images/archive?q=").send().await.unwrap();
    assert_eq!(download.status(), 200);
    admin.send_json(Method::PATCH, &maker.admin_path().await, json!({"disabled": true})).await.ok();
    tokio::time::sleep(Duration::from_millis(200)).await;
    assert!(download.bytes().await.is_err());
}
