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

use super::{admin, temporary_library};
use crate::{
    Error, ImageId, ImageMeta, ImageView, Imported, Library, Paging, Result, Selection, Upload,
    db::DiskSpace,
    files::{
        pending::Reservation,
        storage::{
            staging::StagedFile,
            store::{ByteStream, Key, Store},
        },
    },
    model::image::TIME_IN_TRASH_MS,
};

/// A store that can be made to refuse originals, and removals.
struct Failing {
    store: Arc<dyn Store>,
    refuses_originals: AtomicBool,
    refuses_removals: AtomicBool,
}

#[async_trait]
impl Store for Failing {
    async fn put(&self, key: &Key, file: StagedFile) -> Result<()> {
        if self.refuses_originals.load(SeqCst) && key.to_string().starts_with("originals") {
            return Err(io::Error::from(io::ErrorKind::StorageFull).into());
        }
        self.store.put(key, file).await
    }

    async fn length(&self, key: &Key) -> Result<Option<u64>> {
        self.store.length(key).await
    }

    async fn read(&self, key: &Key, range: Range<u64>) -> Result<Option<ByteStream>> {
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

fn make_fallible(library: &Library) -> (Library, Arc<Failing>) {
    let (catalog, files) = (&library.maintenance.catalog, &library.maintenance.files);
    let failing = Arc::new(Failing {
        store: files.store.clone(),
        refuses_originals: false.into(),
        refuses_removals: false.into(),
    });
    let (db, staging, limits) = (catalog.db.clone(), files.staging.clone(), library.ingest.limits().clone());
    (Library::from_parts(db, DiskSpace::default(), failing.clone(), staging, limits), failing)
}

async fn upload(library: &Library, width: u32) -> Result<ImageView> {
    let mut png = Cursor::new(Vec::new());
    RgbImage::new(width, 1).write_to(&mut png, ImageFormat::Png).unwrap();
    let mut file = library.ingest.receive().await?;
    file.write(png.get_ref()).await?;
    let upload = Upload { file, filename: "a.png".into(), fields: Default::default() };
    Ok(library.ingest.add_from_member(admin(), admin(), upload).await?.image)
}

fn count_files(data: &Path) -> usize {
    WalkDir::new(data.join("library"))
        .into_iter()
        .filter(|entry| entry.as_ref().unwrap().path().is_file())
        .count()
}

async fn count_trash(library: &Library) -> u64 {
    library.search.list_trash(&admin(), Paging { limit: 1, ..Paging::default() }).await.unwrap().total
}

#[tokio::test]
async fn a_full_disk_fails_the_upload_cleanly_and_the_next_one_works() {
    let (library, folder) = temporary_library().await;
    let (library, store) = make_fallible(&library);
    store.refuses_originals.store(true, SeqCst);
    assert!(matches!(upload(&library, 1).await, Err(Error::Unavailable(_))));
    assert_eq!(count_files(folder.path()), 0);

    store.refuses_originals.store(false, SeqCst);
    let id = upload(&library, 1).await.unwrap().meta.id;
    assert!(library.downloads.original(&admin(), id.as_str()).await.is_ok());
}

#[tokio::test]
async fn files_that_could_not_be_removed_go_at_the_next_tidying() {
    let (library, folder) = temporary_library().await;
    let (library, store) = make_fallible(&library);
    let image = Selection::one(upload(&library, 1).await.unwrap().meta.id.as_str());
    library.trash.delete(&admin(), &image).await.unwrap();
    store.refuses_removals.store(true, SeqCst);
    library.trash.purge(&admin(), &image).await.unwrap();
    assert_eq!((count_trash(&library).await, count_files(folder.path())), (0, 3));

    store.refuses_removals.store(false, SeqCst);
    library.maintenance.clean_up(now_ms()).await;
    assert_eq!(count_files(folder.path()), 0);
}

#[tokio::test]
async fn what_a_crash_leaves_goes_once_no_upload_can_still_want_it() {
    let (library, folder) = temporary_library().await;
    let kept = upload(&library, 1).await.unwrap().meta;
    let crashed = ImageMeta { id: ImageId::random(), ..kept.clone() };
    let files = Reservation::new([&crashed], DAY);
    library.maintenance.pending.reserve(&files).await.unwrap();
    let key = Key::original(&crashed.id, crashed.shape.format);
    library
        .maintenance
        .files
        .store
        .put(&key, library.maintenance.files.staging.stage(&b"stored"[..]).unwrap())
        .await
        .unwrap();
    library.maintenance.files.staging.stage(&b"half arrived"[..]).unwrap().path.keep().unwrap();

    library.maintenance.clean_up(now_ms()).await;
    assert_eq!(count_files(folder.path()), 5);
    library.maintenance.clean_up(now_ms() + 2 * DAY).await;
    assert_eq!(count_files(folder.path()), 3);
    assert!(library.downloads.original(&admin(), kept.id.as_str()).await.is_ok());
    assert!(files.claim(&mut library.maintenance.catalog.begin_change().await.unwrap()).await.is_err());
}

#[tokio::test]
async fn files_stay_if_their_commit_went_through_although_it_seemed_to_fail() {
    let (library, folder) = temporary_library().await;
    library
        .maintenance
        .pending
        .release(&Reservation::new([&upload(&library, 1).await.unwrap().meta], DAY))
        .await;
    assert_eq!(count_files(folder.path()), 3);
}

#[tokio::test]
async fn files_that_a_record_names_stay_whatever_the_list_says() {
    let (library, folder) = temporary_library().await;
    let images = [upload(&library, 1).await.unwrap().meta, upload(&library, 2).await.unwrap().meta];
    library.maintenance.pending.reserve(&Reservation::new(&images, 0)).await.unwrap();

    let unwanted = Selection::one(images[0].id.as_str());
    library.trash.delete(&admin(), &unwanted).await.unwrap();
    library.trash.purge(&admin(), &unwanted).await.unwrap();
    library.maintenance.clean_up(now_ms() + DAY).await;
    assert_eq!(count_files(folder.path()), 3);
    assert!(library.downloads.original(&admin(), images[1].id.as_str()).await.is_ok());
}

#[tokio::test]
async fn of_two_restores_at_once_the_one_whose_files_were_cleared_away_records_nothing() {
    let ((source, _source_folder), (library, _folder)) =
        (temporary_library().await, temporary_library().await);
    let image = upload(&source, 1).await.unwrap().meta;
    let bytes = source
        .maintenance
        .files
        .store
        .read_whole(&Key::original(&image.id, image.shape.format))
        .await
        .unwrap()
        .unwrap();
    let imported = Imported { meta: image.clone(), tags: BTreeSet::new(), removed_tags: BTreeSet::new() };

    let mut first = library.maintenance.begin_import([&image].into_iter()).await.unwrap();
    first.store(&imported, &*bytes).await.unwrap();
    tokio::time::sleep(std::time::Duration::from_millis(2)).await;
    let mut second = library.maintenance.begin_import([&image].into_iter()).await.unwrap();
    assert!(first.insert_rows(&[], |_, _| {}).await.is_err());

    second.store(&imported, &*bytes).await.unwrap();
    first.abandon().await;
    second.insert_rows(&[], |_, _| {}).await.unwrap().commit().await.unwrap();
    assert!(library.downloads.original(&admin(), image.id.as_str()).await.is_ok());
}

#[tokio::test]
async fn the_trash_keeps_an_image_for_thirty_days() {
    let (library, folder) = temporary_library().await;
    let (kept, deleted) = (upload(&library, 1).await.unwrap().meta, upload(&library, 2).await.unwrap().meta);
    library.trash.delete(&admin(), &Selection::one(deleted.id.as_str())).await.unwrap();

    library.maintenance.clean_up(now_ms() + TIME_IN_TRASH_MS - DAY).await;
    assert_eq!((count_trash(&library).await, count_files(folder.path())), (1, 6));
    library.maintenance.clean_up(now_ms() + TIME_IN_TRASH_MS).await;
    assert_eq!((count_trash(&library).await, count_files(folder.path())), (0, 3));
    assert!(library.downloads.original(&admin(), kept.id.as_str()).await.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn purging_while_the_same_bytes_arrive_never_loses_the_upload() {
    let (library, _folder) = temporary_library().await;
    let admin = admin();
    for width in 1..=20 {
        let old = Selection::one(upload(&library, width).await.unwrap().meta.id.as_str());
        library.trash.delete(&admin, &old).await.unwrap();
        let (_, again) = tokio::join!(library.trash.purge(&admin, &old), upload(&library, width));
        assert!(library.downloads.original(&admin, again.unwrap().meta.id.as_str()).await.is_ok());
    }
}
