//! Originals that have outlived their database.

use std::fs;

use super::backup::manifest_in;
use crate::{
    library::{
        calls::{start, url},
        pictures::named,
    },
    support::{Setup, eventually},
};

#[tokio::test]
async fn a_lost_database_is_noticed_replaces_no_backup_and_its_originals_are_adopted() {
    for lose in [|file| fs::remove_file(file), |file| fs::write(file, "")] {
        let setup = Setup::owner().on_local_backend();
        let server = setup.start().await;
        let (old, _) =
            (server.owner().await.add("old", "family").await, setup.run(&["backup", "night.zip"]).ok());
        drop(server);
        lose(setup.path("data/picket.db")).unwrap();

        assert!(setup.run(&["verify"]).failed().contains(&format!(
            "no record: originals/{}/{}.png",
            &old.id[..2],
            old.id
        )));
        assert!(setup.run(&["check"]).failed().contains("Pictures: FAILED"));
        let server = setup.start().await;
        eventually("the warning", async || server.log().contains("no record of: 1").then_some(())).await;
        // No longer empty, and yet no substitute.
        let owner = server.owner().await;
        owner.add("new", "").await;
        assert!(setup.run(&["backup", "--force", "night.zip"]).failed().contains("not replaced"));
        assert_eq!(manifest_in(&setup, "night.zip")["images"][0]["filename"], "old");

        assert!(setup.run(&["verify", "--adopt"]).ok().contains("Adopted 1 original"));
        assert_eq!(owner.tags_of(&old).await, ["private"]);
        assert_eq!(owner.bytes(&url(&old, "/original")).await, named("old"));
        assert_eq!(server.visitor().find("").await, ["new"]);
        setup.run(&["backup", "--force", "night.zip"]).ok();
    }
}

#[tokio::test]
async fn restoring_over_surviving_originals_keeps_the_newer_ones_for_adoption() {
    let (server, owner) = start().await;
    let setup = &server.setup;
    owner.add("old", "family").await;
    setup.run(&["backup", "night.zip"]).ok();
    let newer = owner.add("newer", "").await;
    setup.execute("DELETE FROM images").await;
    fs::write(setup.storage().join("originals/.DS_Store"), "not ours").unwrap();
    fs::write(
        setup.storage().join(format!("originals/{0}/{0}{1}.png", &newer.id[..2], "0".repeat(22))),
        "junk",
    )
    .unwrap();

    assert!(setup.run(&["restore", "night.zip"]).ok().contains("no record of: 2"));
    let said = setup.run(&["verify", "--adopt"]).failed();
    assert!(said.contains("Adopted 1 original") && said.contains("not adopted: originals/"), "{said}");
    let owner = server.owner().await;
    assert_eq!(owner.find("family").await, ["old"]);
    assert_eq!(owner.find("private").await, [format!("{}.png", newer.id)]);
}

#[tokio::test]
async fn an_empty_library_replaces_only_a_backup_that_is_as_empty() {
    let (server, owner) = start().await;
    owner.add("kept", "").await;
    server.setup.run(&["backup", "night.zip"]).ok();
    let empty = Setup::owner()
        .file("night.zip", fs::read(server.setup.path("night.zip")).unwrap())
        .file("notes.txt", "mine");
    empty.run(&["check"]).ok();
    for file in ["night.zip", "notes.txt"] {
        assert!(empty.run(&["backup", "--force", file]).failed().contains("this library has no images"));
    }
    assert_eq!(manifest_in(&empty, "night.zip")["images"][0]["filename"], "kept");
    for _ in 0..2 {
        empty.run(&["backup", "--force", "empty.zip"]).ok();
    }
}
