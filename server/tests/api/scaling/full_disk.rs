//! A real full disk: a small tmpfs that only the server's own mount namespace has.

use std::{fs, io::Write, path::PathBuf, process::Command, time::Duration};

use futures_util::future::join_all;
use serde_json::json;
use walkdir::WalkDir;

use super::{
    callers::{Callers, MODES, setup_in},
    with_token,
};
use crate::{
    library::{calls::url, pictures::named},
    support::{API_TOKEN, PASSWORD, Server, Setup, eventually},
};

const ON_A_SMALL_DISK: [&str; 7] = [
    "unshare",
    "--map-root-user",
    "--mount",
    "sh",
    "-c",
    "mkdir -p data && mount -t tmpfs -o size=4m tmpfs data && exec \"$@\"",
    "sh",
];

/// `None` where this machine cannot make such a disk.
async fn start_on_a_small_disk(setup: Setup) -> Option<Server> {
    let mut trial = Command::new(ON_A_SMALL_DISK[0]);
    trial.args(&ON_A_SMALL_DISK[1..]).arg("true").current_dir(setup.path(""));
    if !trial.output().is_ok_and(|output| output.status.success()) {
        // Written past the test harness, which would hide it.
        let notice = "\nNOT RUN: a test of a full disk, which needs Linux with user namespaces.\n";
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
        return None;
    }
    Some(setup.on_local_backend().launched_by(&ON_A_SMALL_DISK).start().await)
}

fn in_data_folder(server: &Server, name: &str) -> PathBuf {
    format!("/proc/{}/cwd/data/{name}", server.process_id()).into()
}

/// Gives the file that took all the free space.
fn fill(server: &Server, name: &str) -> PathBuf {
    let filler = in_data_folder(server, name);
    fs::write(&filler, vec![1; 4 << 20]).unwrap_err();
    filler
}

/// Also takes the space that Picket had held back, so that no write at all succeeds.
async fn fill_to_the_last_byte(server: &Server) -> PathBuf {
    fill(server, "first filler");
    let detail = server.bearer(API_TOKEN).get("/ready").await.refused(503, "unavailable");
    assert!(detail.contains("The disk that holds the database is full"), "{detail}");
    fill(server, "second filler")
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs unshare and mount")]
async fn every_kind_of_caller_can_still_read_a_minute_later() {
    let mut all = Vec::new();
    for mode in MODES {
        let Some(server) = start_on_a_small_disk(setup_in(mode)).await else { return };
        all.push(Callers::sign_in(mode, server).await);
    }
    join_all(all.iter().map(|callers| fill_to_the_last_byte(&callers.server))).await;
    for pause in [0, 61, 2] {
        tokio::time::sleep(Duration::from_secs(pause)).await;
        join_all(all.iter().map(Callers::expect_reads_to_work)).await;
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs unshare and mount")]
async fn a_sign_in_reaches_the_audit_log_once_there_is_room() {
    let Some(server) = start_on_a_small_disk(setup_in("owner")).await else { return };
    let filler = fill_to_the_last_byte(&server).await;
    let owner = server.owner().await;
    let entries = async || owner.get("/api/v1/admin/audit").await.ok()["items"].as_array().unwrap().clone();
    assert!(entries().await.is_empty());
    assert!(server.log().contains("signed_in"));
    fs::remove_file(filler).unwrap();
    assert_eq!(eventually("the entry", async || entries().await.pop()).await["event"], "signed_in");
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs unshare and mount")]
async fn someone_can_sign_in_and_make_room_by_emptying_the_trash() {
    let Some(server) = start_on_a_small_disk(setup_in("accounts")).await else { return };
    let large = [named("large"), vec![0; 600_000]].concat();
    let image = server.first_admin().await.add_file("large", &large).await;
    fill(&server, "filler");
    server.visitor().get("/ready").await.expect(503);

    let admin = server.login("admin", PASSWORD).await;
    let detail = admin.upload("second", &named("second"), "").await.refused(503, "unavailable");
    assert!(detail.contains("full. Empty the trash"), "{detail}");
    admin.delete_image(&image).await.expect(204);
    admin.remove("/api/v1/trash").await.expect(204);
    server.visitor().get("/ready").await.ok();
    admin.add("second", "").await;
    assert!(in_data_folder(&server, "reserved-space").exists());
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs unshare and mount")]
async fn writes_fail_clearly_and_work_again_once_there_is_room() {
    let Some(server) = start_on_a_small_disk(with_token()).await else { return };
    let client = server.bearer(API_TOKEN);
    let first = client.add("first", "kept").await;
    let filler = fill(&server, "filler");

    let detail = client.change_tags(&first, json!({"tags": ["lost"]})).await.refused(503, "unavailable");
    assert!(detail.contains("database"), "{detail}");
    assert_eq!(client.find("kept").await, ["first"]);
    client.get(&first.thumbnail_url).await.expect(200);

    // A little more room each time, so that the disk runs out at each step of an upload in turn.
    let (second, mut refusals) = (named("second"), 0);
    loop {
        let reply = client.upload("second", &second, "kept").await;
        if reply.status == 201 {
            break;
        }
        reply.refused(503, "unavailable");
        assert_eq!(client.find("").await, ["first"]);
        refusals += 1;
        let file = fs::File::options().write(true).open(&filler).unwrap();
        file.set_len(file.metadata().unwrap().len().checked_sub(4096 * refusals).unwrap()).unwrap();
    }
    assert!(refusals > 4);

    fs::remove_file(&filler).unwrap();
    let third = client.add("third", "kept").await;
    assert_eq!(client.tag_counts("").await, ["kept=3"]);
    assert_eq!(client.bytes(&url(&third, "/original")).await, named("third"));
    let stored = WalkDir::new(filler.with_file_name("library")).into_iter().flatten();
    assert_eq!(stored.filter(|entry| entry.file_type().is_file()).count(), 3 * 3);
}
