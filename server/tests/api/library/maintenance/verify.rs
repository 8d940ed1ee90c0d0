//! The `picket verify` command.

use std::{
    fs,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

use image::ImageFormat;
use picket_api::library::Image;

use crate::{
    library::{
        calls::{start, stored_files},
        pictures,
    },
    support::{PostgresServer, Setup},
};

fn file_of(setup: &Setup, image: &Image, suffix: &str) -> PathBuf {
    let name = format!("{}.{suffix}", image.id);
    stored_files(setup).into_iter().find(|path| path.ends_with(&name)).unwrap()
}

#[tokio::test]
async fn missing_and_altered_originals_are_named_and_their_thumbnails_left_alone() {
    let (server, owner) = start().await;
    let setup = &server.setup;
    let (missing, altered) = (owner.add("one.png", "").await, owner.add("two.png", "").await);
    owner.add("sound.png", "").await;
    owner.delete_image(&missing).await.expect(204);
    assert_eq!(setup.run(&["verify"]).ok(), "Checked 3 images, and made thumbnails for 0.\n");

    fs::remove_file(file_of(setup, &missing, "png")).unwrap();
    let mut bytes = pictures::named("two.png");
    bytes[45] ^= 1;
    fs::write(file_of(setup, &altered, "png"), bytes).unwrap();

    let said = setup.run(&["verify", "--rebuild-all"]).failed();
    for (start, name) in [("missing: ", "one.png"), ("altered: ", "two.png")] {
        assert!(said.lines().any(|line| line.starts_with(start) && line.contains(name)), "{said}");
    }
    assert!(
        said.contains("thumbnails for 1") && said.contains("2 problems") && !said.contains("sound.png"),
        "{said}"
    );
    for image in [missing, altered] {
        owner.get(&image.thumbnail_url).await.expect(200);
    }
}

#[tokio::test]
async fn missing_and_damaged_thumbnails_are_rebuilt() {
    let (server, owner) = start().await;
    let setup = &server.setup;
    let (lost, cut) = (owner.add("lost", "").await, owner.add("cut", "").await);
    let wide = owner.add_file("wide", &pictures::jpeg(&pictures::quarters(500, 8), |_| {})).await;
    let larger = format!("{}?size=800", wide.thumbnail_url);
    let (small, before) = (file_of(setup, &lost, "400.webp"), owner.bytes(&larger).await);
    let (lost_bytes, cut_bytes) = (fs::read(&small).unwrap(), owner.bytes(&cut.thumbnail_url).await);

    fs::remove_file(&small).unwrap();
    fs::write(file_of(setup, &cut, "400.webp"), &cut_bytes[..30]).unwrap();
    fs::write(file_of(setup, &wide, "800.webp"), "junk").unwrap();
    assert!(setup.run(&["verify"]).ok().contains("thumbnails for 3"));
    assert_eq!(fs::read(small).unwrap(), lost_bytes);
    assert_eq!((owner.bytes(&cut.thumbnail_url).await, owner.bytes(&larger).await), (cut_bytes, before));
}

#[test]
fn a_folder_with_no_library_is_not_called_sound() {
    let setup = Setup::bare().on_local_backend();
    assert!(setup.run(&["verify"]).failed().contains("there is no library"));
    assert!(!setup.path("data").exists());
}

#[tokio::test]
async fn an_unreadable_original_is_named_and_the_rest_is_backed_up() {
    let server = Setup::owner().on_local_backend().start().await;
    let owner = server.owner().await;
    let unreadable = file_of(&server.setup, &owner.add("bad.png", "").await, "png");
    owner.add("sound.png", "").await;
    fs::remove_file(&unreadable).unwrap();
    // A link to itself, since permissions would not stop root.
    std::os::unix::fs::symlink(&unreadable, &unreadable).unwrap();
    let said = server.setup.run(&["backup", "out.zip"]).failed();
    assert!(said.lines().any(|line| line.starts_with("unreadable: ") && line.contains("bad.png")), "{said}");
    assert!(said.contains("symbolic link") && said.contains("Wrote 1 image"), "{said}");
}

#[tokio::test]
async fn a_damaged_display_copy_is_made_again() {
    let (server, owner) = start().await;
    let scan =
        owner.add_file("scan.tif", &pictures::encode(pictures::quarters(48, 32), ImageFormat::Tiff)).await;
    let (copy, shown) = (file_of(&server.setup, &scan, "copy"), owner.bytes(&scan.file_url).await);
    let sound = fs::read(&copy).unwrap();
    let (cut_off, mut zeroed) = (&sound[..sound.len() / 2], sound.clone());
    zeroed[sound.len() / 2..sound.len() - 16].fill(0);
    for damaged in [cut_off, &zeroed] {
        fs::write(&copy, damaged).unwrap();
        assert!(server.setup.run(&["verify"]).ok().contains("thumbnails for 1"));
        assert_eq!(fs::read(&copy).unwrap(), sound);
    }
    fs::write(&copy, cut_off).unwrap();
    assert_eq!(owner.bytes(&scan.file_url).await, shown);
}

#[tokio::test]
async fn a_zeroed_index_page_is_found_in_sqlite() {
    let setup = Setup::owner().on_local_backend();
    setup.start().await.owner().await.add("one", "cat").await;
    let database = rusqlite::Connection::open(setup.path("data/picket.db")).unwrap();
    let find = "SELECT rootpage FROM sqlite_schema WHERE name = 'images_by_hash'";
    let page: u32 = database.query_row(find, [], |row| row.get(0)).unwrap();
    drop(database);
    setup.run(&["verify"]).ok();

    zero(&setup.path("data/picket.db"), (u64::from(page) - 1) * 4096, 4096);
    assert!(setup.run(&["verify"]).failed().contains("the database is damaged"));
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn a_zeroed_index_page_is_found_in_postgres() {
    let mut postgres = PostgresServer::start();
    let setup = Setup::owner().on_postgres(&postgres);
    setup.start().await.owner().await.add("one", "cat").await;
    setup.run(&["verify"]).ok();

    let file = setup.ask_postgres(
        "SELECT current_setting('data_directory') || '/' || pg_relation_filepath('images_by_hash')",
    );
    setup.ask_postgres("CHECKPOINT");
    postgres.kill();
    zero(file.trim().as_ref(), 8192, 8192);
    postgres.resume();
    let said = setup.run(&["verify"]).failed();
    assert!(said.contains("images_by_hash") && said.contains("the database is damaged"), "{said}");
}

fn zero(file: &Path, start: u64, length: usize) {
    fs::File::options().write(true).open(file).unwrap().write_all_at(&vec![0; length], start).unwrap();
}
