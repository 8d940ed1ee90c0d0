//! What is left when storage fails, the process dies, or time passes.

use std::{
    collections::BTreeSet,
    io::{self, Cursor},
    ops::Range,
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use async_trait::async_trait;
use image::{ImageFormat, RgbImage};
use picket_base::clock::{DAY, now_ms};
use walkdir::WalkDir;

use super::{admin, shared_library, temporary_library};
use crate::{
    error::{Error, Result},
    library::{
        Library, Paging, Record, Selection, Upload,
        id::ImageId,
        loose::Reservation,
        record::{Facts, TIME_IN_TRASH_MS},
        storage::{Chunks, Key, Staged, Store},
        transfer::Imported,
    },
};

/// A store that can be made to refuse originals, and removals.
struct Failing {
    store: Arc<dyn Store>,
    refuses_originals: AtomicBool,
    refuses_removals: AtomicBool,
}

#[async_trait]
impl Store for Failing {
    async fn put(&self, key: &Key, file: Staged) -> Result<()> {
        if self.refuses_originals.load(SeqCst) && key.to_string().starts_with("originals") {
            return Err(io::Error::from(io::ErrorKind::StorageFull).into());
        }
        self.store.put(key, file).await
    }

    async fn length(&self, key: &Key) -> Result<Option<u64>> {
        self.store.length(key).await
    }

    async fn read(&self, key: &Key, range: Range<u64>) -> Result<Option<Chunks>> {
        self.store.read(key, range).await
    }

    async fn remove(&self, key: &Key) -> Result<()> {
        if self.refuses_removals.load(SeqCst) {
            return Err(io::Error::from(io::ErrorKind::ReadOnlyFilesystem).into());
        }
        self.store.remove(key).await
    }

    async fn list(&self, folder: &str) -> Result<Vec<String>> {
        self.store.list(folder).await
    }

    async fn check(&self) -> Result<()> {
        self.store.check().await
    }
}

fn make_fallible(mut library: Library) -> (Arc<Library>, Arc<Failing>) {
    let failing =
        Failing { store: library.store, refuses_originals: false.into(), refuses_removals: false.into() };
    let failing = Arc::new(failing);
    library.store = failing.clone();
    (Arc::new(library), failing)
}

async fn upload(library: &Arc<Library>, width: u32) -> Result<Record> {
    let mut png = Cursor::new(Vec::new());
    RgbImage::new(width, 1).write_to(&mut png, ImageFormat::Png).unwrap();
    let mut file = library.receive().await?;
    file.write(png.get_ref()).await?;
    Ok(library
        .add(
            &admin(),
            Upload { file, filename: "a.png".into(), given: Default::default(), in_person: admin() },
        )
        .await?
        .record)
}

fn count_files(data: &Path) -> usize {
    WalkDir::new(data.join("library"))
        .into_iter()
        .filter(|entry| entry.as_ref().unwrap().path().is_file())
        .count()
}

async fn count_trash(library: &Library) -> u64 {
    library.list_trash(&admin(), Paging { limit: 1, ..Paging::default() }).await.unwrap().total
}

#[tokio::test]
async fn a_full_disk_fails_the_upload_cleanly_and_the_next_one_works() {
    let (library, folder) = temporary_library().await;
    let (library, store) = make_fallible(library);
    store.refuses_originals.store(true, SeqCst);
    assert!(matches!(upload(&library, 1).await, Err(Error::Unavailable(_))));
    assert_eq!(count_files(folder.path()), 0);

    store.refuses_originals.store(false, SeqCst);
    let id = upload(&library, 1).await.unwrap().facts.id;
    assert!(library.original(&admin(), id.as_str()).await.is_ok());
}

#[tokio::test]
async fn files_that_could_not_be_removed_go_at_the_next_tidying() {
    let (library, folder) = temporary_library().await;
    let (library, store) = make_fallible(library);
    let image = Selection::one(upload(&library, 1).await.unwrap().facts.id.as_str());
    library.move_to_trash(&admin(), &image).await.unwrap();
    store.refuses_removals.store(true, SeqCst);
    library.purge(&admin(), &image).await.unwrap();
    assert_eq!((count_trash(&library).await, count_files(folder.path())), (0, 3));

    store.refuses_removals.store(false, SeqCst);
    library.tidy(now_ms()).await;
    assert_eq!(count_files(folder.path()), 0);
}

#[tokio::test]
async fn what_a_crash_leaves_goes_once_no_upload_can_still_want_it() {
    let (library, folder) = shared_library().await;
    let kept = upload(&library, 1).await.unwrap().facts;
    let crashed = Facts { id: ImageId::random(), ..kept.clone() };
    let files = Reservation::new([&crashed], DAY);
    library.reserve_files(&files).await.unwrap();
    let key = Key::original(&crashed.id, crashed.shape.format);
    library.store.put(&key, library.staging.hold(&b"stored"[..]).unwrap()).await.unwrap();
    library.staging.hold(&b"half arrived"[..]).unwrap().path.keep().unwrap();

    library.tidy(now_ms()).await;
    assert_eq!(count_files(folder.path()), 5);
    library.tidy(now_ms() + 2 * DAY).await;
    assert_eq!(count_files(folder.path()), 3);
    assert!(library.original(&admin(), kept.id.as_str()).await.is_ok());
    assert!(files.claim(&mut library.begin_change().await.unwrap()).await.is_err());
}

#[tokio::test]
async fn files_stay_if_their_commit_went_through_although_it_seemed_to_fail() {
    let (library, folder) = shared_library().await;
    library.release_files(&Reservation::new([&upload(&library, 1).await.unwrap().facts], DAY)).await;
    assert_eq!(count_files(folder.path()), 3);
}

#[tokio::test]
async fn files_that_a_record_names_stay_whatever_the_list_says() {
    let (library, folder) = shared_library().await;
    let images = [upload(&library, 1).await.unwrap().facts, upload(&library, 2).await.unwrap().facts];
    library.reserve_files(&Reservation::new(&images, 0)).await.unwrap();

    let unwanted = Selection::one(images[0].id.as_str());
    library.move_to_trash(&admin(), &unwanted).await.unwrap();
    library.purge(&admin(), &unwanted).await.unwrap();
    library.tidy(now_ms() + DAY).await;
    assert_eq!(count_files(folder.path()), 3);
    assert!(library.original(&admin(), images[1].id.as_str()).await.is_ok());
}

#[tokio::test]
async fn of_two_restores_at_once_the_one_whose_files_were_cleared_away_records_nothing() {
    let ((source, _source_folder), (library, _folder)) = (shared_library().await, shared_library().await);
    let image = upload(&source, 1).await.unwrap().facts;
    let bytes = source.read_whole(&Key::original(&image.id, image.shape.format)).await.unwrap().unwrap();
    let imported = Imported { facts: image.clone(), tags: BTreeSet::new(), removed_tags: BTreeSet::new() };

    let mut first = library.begin_import([&image].into_iter()).await.unwrap();
    first.store(&imported, &*bytes).await.unwrap();
    tokio::time::sleep(std::time::Duration::from_millis(2)).await;
    let mut second = library.begin_import([&image].into_iter()).await.unwrap();
    assert!(first.record(|_, _| {}).await.is_err());

    second.store(&imported, &*bytes).await.unwrap();
    first.abandon().await;
    second.record(|_, _| {}).await.unwrap().commit().await.unwrap();
    assert!(library.original(&admin(), image.id.as_str()).await.is_ok());
}

#[tokio::test]
async fn the_trash_keeps_an_image_for_thirty_days() {
    let (library, folder) = shared_library().await;
    let (kept, deleted) =
        (upload(&library, 1).await.unwrap().facts, upload(&library, 2).await.unwrap().facts);
    library.move_to_trash(&admin(), &Selection::one(deleted.id.as_str())).await.unwrap();

    library.tidy(now_ms() + TIME_IN_TRASH_MS - DAY).await;
    assert_eq!((count_trash(&library).await, count_files(folder.path())), (1, 6));
    library.tidy(now_ms() + TIME_IN_TRASH_MS).await;
    assert_eq!((count_trash(&library).await, count_files(folder.path())), (0, 3));
    assert!(library.original(&admin(), kept.id.as_str()).await.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn purging_while_the_same_bytes_arrive_never_loses_the_upload() {
    let (library, _folder) = shared_library().await;
    let admin = admin();
    for width in 1..=20 {
        let old = Selection::one(upload(&library, width).await.unwrap().facts.id.as_str());
        library.move_to_trash(&admin, &old).await.unwrap();
        let (_, again) = tokio::join!(library.purge(&admin, &old), upload(&library, width));
        assert!(library.original(&admin, again.unwrap().facts.id.as_str()).await.is_ok());
    }
}
