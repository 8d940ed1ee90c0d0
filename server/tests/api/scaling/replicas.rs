//! Several replicas that share one database and one bucket.

use futures_util::future::join_all;
use serde_json::json;

use super::with_token;
use crate::{
    library::{
        calls::{stored_files, url},
        pictures::{self, named},
    },
    support::{API_TOKEN, PASSWORD, Setup},
};

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn several_starting_at_once_migrate_once() {
    let shared = with_token().on_shared_backend();
    let on_one_file = vec![with_token().on_local_backend(); 4];
    for setups in [Vec::from(["a", "b", "c", "d"].map(|name| shared.replica(name))), on_one_file] {
        let servers = join_all(setups.iter().map(Setup::start)).await;
        servers[0].bearer(API_TOKEN).add("cat", "").await;
        for server in &servers {
            assert_eq!(server.visitor().find("").await, ["cat"]);
        }
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn one_file_sent_to_both_at_once_is_one_image() {
    let shared = with_token().on_shared_backend();
    let servers = [shared.replica("a").start().await, shared.replica("b").start().await];
    let [a, b] = servers.each_ref().map(|server| server.bearer(API_TOKEN));
    for number in 0..10 {
        let bytes = named(&number.to_string());
        let (at_a, at_b) = tokio::join!(a.upload("same", &bytes, "a"), b.upload("same", &bytes, "b"));
        assert_eq!(at_a.status + at_b.status, 200 + 201, "{} and {}", at_a.text(), at_b.text());
        assert_eq!(at_a.json()["id"], at_b.json()["id"]);
    }
    assert_eq!(a.tag_counts("").await, ["a=10", "b=10"]);
    assert_eq!((b.find("").await.len(), stored_files(&shared).len()), (10, 30));
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn edits_at_both_at_once_all_hold() {
    let shared = with_token().on_shared_backend();
    let servers = [shared.replica("a").start().await, shared.replica("b").start().await];
    let clients = servers.each_ref().map(|server| server.bearer(API_TOKEN));
    let image = clients[0].add("cat", "").await;
    let edits = (0..20)
        .map(|number| clients[number % 2].change_tags(&image, json!({"add": [format!("{number:02}")]})));
    assert!(join_all(edits).await.iter().all(|reply| reply.status == 200));
    assert_eq!(
        clients[1].tag_counts("").await,
        Vec::from_iter((0..20).map(|number| format!("{number:02}=1")))
    );
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn a_replica_keeps_nothing_that_matters() {
    let shared = with_token().on_shared_backend();
    let (doomed, survivor) = (shared.replica("a").start().await, shared.replica("b").start().await);
    // Large enough to go to S3 in parts.
    let mut bytes = pictures::jpeg(&pictures::quarters(500, 20), |_| {});
    bytes.extend((0..9_000_000_u32).map(|number| (number % 251) as u8));
    let image = doomed.bearer(API_TOKEN).add_file("large.jpg", &bytes).await;
    doomed.bearer(API_TOKEN).change_tags(&image, json!({"add": ["kept"]})).await.ok();
    drop(doomed);
    std::fs::remove_dir_all(shared.path("a")).unwrap();

    let client = survivor.bearer(API_TOKEN);
    assert_eq!(client.find("kept").await, ["large.jpg"]);
    assert!(client.bytes(&url(&image, "/original")).await == bytes);
    for rest in ["/file", "/thumbnail", "/thumbnail?size=800"] {
        pictures::assert_upright(&pictures::shown(&client.bytes(&url(&image, rest)).await), rest);
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn a_backup_moves_a_library_from_one_folder_to_shared_services_and_back() {
    let server = Setup::accounts().on_local_backend().start().await;
    let admin = server.first_admin().await;
    admin.put_role("cats", &["read"], "cat").await.ok();
    server.member(&admin, "relative", &["cats"]).await;
    let (cat, _) = (admin.add("cat", "cat, Ökonomie").await, admin.add("dog", "dog").await);
    let listed = admin.list(&[]).await.ok();

    let mut from = server.setup.clone();
    for to in [Setup::accounts().on_shared_backend(), Setup::accounts().on_local_backend()] {
        from.run(&["backup", "all.zip"]).ok();
        to.run(&["restore", from.path("all.zip").to_str().unwrap()]).ok();
        let moved = to.start().await;
        assert_eq!(moved.login("relative", PASSWORD).await.find("").await, ["cat"]);
        let admin = moved.login("admin", PASSWORD).await;
        assert_eq!(admin.list(&[]).await.ok(), listed);
        assert_eq!(admin.bytes(&url(&cat, "/original")).await, named("cat"));
        from = to;
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn each_answer_reflects_every_change_that_the_other_replica_has_acknowledged() {
    let shared = with_token().on_shared_backend();
    let servers = [shared.replica("a").start().await, shared.replica("b").start().await];
    let clients = servers.each_ref().map(|server| server.bearer(API_TOKEN));
    let (mut random, mut public, mut all) = (fastrand::Rng::with_seed(1), Vec::new(), Vec::new());
    for number in 0..80 {
        let writer = &clients[random.usize(..2)];
        match random.usize(..5) {
            _ if all.len() < 3 => all.push(writer.add(&number.to_string(), "cat, private").await),
            0 | 1 => {
                let image = &all[random.usize(..all.len())];
                writer.change_tags(image, json!({"tags": ["cat"]})).await.ok();
                writer.describe(image, json!({"takenAt": "2019-07-04"})).await.ok();
                public.retain(|name| *name != image.filename);
                public.push(image.filename.clone());
            }
            2 => {
                let image = all.swap_remove(random.usize(..all.len()));
                writer.delete_image(&image).await.expect(204);
                writer.call(reqwest::Method::DELETE, "/api/v1/trash").await.expect(204);
                public.retain(|name| *name != image.filename);
            }
            _ => all.push(writer.add(&number.to_string(), "cat, private").await),
        }
        public.sort();
        let reader = random.usize(..2);
        assert_eq!(servers[reader].visitor().find("cat taken:2019").await, public);
        assert_eq!(clients[1 - reader].tag_counts("prefix=c").await, [format!("cat={}", all.len())]);
    }
}
