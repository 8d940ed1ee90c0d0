//! Restoring backups that were repacked or are corrupt.

use std::{
    fs,
    io::{Cursor, Write},
};

use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    library::{
        calls::{start, stored_files, unzip},
        pictures::named,
    },
    support::Setup,
};

async fn backup_of_three() -> Vec<u8> {
    let (server, owner) = start().await;
    for name in ["one", "two", "three"] {
        owner.add(name, "kept").await;
    }
    server.setup.run(&["backup", "all.zip"]).ok();
    fs::read(server.setup.path("all.zip")).unwrap()
}

fn places(bytes: &[u8], wanted: &[u8]) -> Vec<usize> {
    memchr::memmem::find_iter(bytes, wanted).collect()
}

#[tokio::test]
async fn a_backup_that_was_unpacked_and_zipped_again_restores() {
    let entries = unzip(&backup_of_three().await);
    for (folder, separator) in [("My backup/", "/"), ("", "\\"), ("a\\写真\\", "\\"), ("./", "/")] {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in &entries {
            let name = name.replace('/', separator);
            for (path, content) in
                [(format!("__MACOSX/{folder}._{name}"), &b"notes"[..]), (format!("{folder}{name}"), content)]
            {
                zip.start_file(path, SimpleFileOptions::default()).unwrap();
                zip.write_all(content).unwrap();
            }
        }
        let said = Setup::bare()
            .file("again.zip", zip.finish().unwrap().into_inner())
            .run(&["restore", "again.zip"])
            .ok();
        assert!(said.contains("Restored 3 images"), "{said}");
        assert!(
            ["Restoring: 0 of 3", "Recording: 0 of", "Checking: 0 of 3"]
                .iter()
                .all(|stage| said.contains(stage)),
            "{said}"
        );
    }
}

#[tokio::test]
async fn a_flipped_bit_in_a_picture_costs_that_picture_and_only_when_asked() {
    let mut archive = backup_of_three().await;
    let place = places(&archive, &named("two"))[0] + 40;
    archive[place] ^= 1;
    let setup = Setup::owner().file("rotten.zip", archive);
    assert!(setup.run(&["restore", "rotten.zip"]).failed().contains("--skip-damaged"));
    assert!(stored_files(&setup).is_empty());

    let said = setup.run(&["restore", "--skip-damaged", "rotten.zip"]).ok();
    assert!(said.lines().any(|line| line.contains("skipped") && line.contains("\"two\"")), "{said}");
    assert_eq!(setup.start().await.visitor().find("kept").await, ["one", "three"]);
    setup.run(&["verify"]).ok();
}

#[tokio::test]
async fn a_flipped_bit_anywhere_else_costs_at_most_one_picture() {
    let archive = backup_of_three().await;
    let [headers, directory, end] =
        [b"PK\x03\x04", b"PK\x01\x02", b"PK\x05\x06"].map(|mark| places(&archive, mark));
    let manifest = headers[4];
    // Signatures, lengths, names and offsets, and the manifest's own bytes.
    let chosen = [
        headers[1],
        headers[1] + 26,
        manifest,
        manifest + 100,
        directory[0],
        directory[1] + 42,
        directory[4] + 50,
        end[0],
        end[0] + 17,
    ];
    let mut draws = fastrand::Rng::with_seed(1);
    for place in chosen.into_iter().chain((0..6).map(|_| draws.usize(..archive.len()))) {
        let mut rotten = archive.clone();
        rotten[place] ^= 4;
        let said = Setup::bare()
            .on_local_backend()
            .file("rotten.zip", rotten)
            .run(&["restore", "--skip-damaged", "rotten.zip"])
            .ok();
        assert!(
            said.contains("Restored 3") || said.contains("Restored 2") && place < headers[3],
            "at {place}: {said}"
        );
    }
}
