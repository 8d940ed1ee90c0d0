//! Reads keep working while something else holds the database's write lock, as a long edit or a frozen replica does.

use std::time::Duration;

use futures_util::future::join_all;

use super::callers::{Callers, MODES, setup_in};
use crate::support::{Setup, eventually};

#[tokio::test]
async fn every_kind_of_caller_can_read() {
    let mut all = Vec::new();
    for mode in MODES {
        all.push(Callers::sign_in(mode, setup_in(mode).start().await).await);
    }
    let _locks = join_all(all.iter().map(|callers| callers.server.setup.block_writes())).await;
    tokio::time::sleep(Duration::from_secs(2)).await;
    join_all(all.iter().map(Callers::expect_reads_to_work)).await;
}

#[tokio::test]
async fn a_tokens_use_is_saved_afterwards() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let script = admin.script(&server, &["read"]).await;
    let other = server.setup.start().await;
    let last_used = async |url: &str| {
        admin.at(url).get("/api/v1/account/tokens").await.ok()["items"][0]["lastUsedAt"].as_i64()
    };
    let lock = server.setup.block_writes().await;
    script.find("").await;
    assert!(last_used(&server.url).await.is_some() && last_used(&other.url).await.is_none());
    drop(lock);
    eventually("the token's use to be saved", async || last_used(&other.url).await).await;
}

#[tokio::test]
async fn groups_that_a_proxy_gave_and_took_back_meanwhile_are_not_saved_afterwards() {
    let server = setup_in("proxy").env("PROXY_GROUP_ROLES", "staff=admin,family=viewer").start().await;
    let member =
        |groups| server.visitor().with_header("remote-user", "member").with_header("remote-groups", groups);
    member("family").find("").await;
    let lock = server.setup.block_writes().await;
    for groups in ["staff", "family"] {
        member(groups).find("").await;
    }
    drop(lock);
    // Both writes are made within moments, and the last is what must stay.
    tokio::time::sleep(Duration::from_secs(3)).await;
    let users = server.setup.run(&["user", "list"]).ok();
    assert!(users.contains("viewer") && !users.contains("admin"), "{users}");
}
