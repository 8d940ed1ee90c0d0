//! A real full disk: a small tmpfs that only the server's own mount namespace has.

use std::{fs, io::Write, path::PathBuf, process::Command};

use serde_json::json;
use walkdir::WalkDir;

use super::with_token;
use crate::{
    library::{calls::url, pictures::named},
    support::API_TOKEN,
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

#[tokio::test]
async fn writes_fail_clearly_and_work_again_once_there_is_room() {
    let setup = with_token().on_local_backend();
    let mut trial = Command::new(ON_A_SMALL_DISK[0]);
    trial.args(&ON_A_SMALL_DISK[1..]).arg("true").current_dir(setup.path(""));
    if !trial.output().is_ok_and(|output| output.status.success()) {
        // Written past the test harness, which would hide it.
        let notice = "\nNOT RUN: the test of a full disk, which needs Linux with user namespaces.\n";
        return std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    let server = setup.launched_by(&ON_A_SMALL_DISK).start().await;
    let client = server.bearer(API_TOKEN);
    let first = client.add("first", "kept").await;
    let filler = PathBuf::from(format!("/proc/{}/cwd/data/filler", server.process_id()));
    fs::write(&filler, vec![1; 4 << 20]).unwrap_err();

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
