//! Adds uploaded images. A member's upload and a guest's are two functions over the same steps:
//! read the metadata, decode, store the files, and then commit the row.

mod duplicates;
pub mod upload;

use std::{collections::HashSet, fs, mem, sync::Arc};

use picket_api::library::Limits;
use picket_base::clock::{MINUTE, now_ms};
use picket_media::{Details, Metadata, Sidecar, read_metadata};
use sha2::{Digest, Sha256};

use self::upload::{Added, Additions, Upload};
use crate::{
    access::{Access, guest::GuestLimits},
    catalog::{Catalog, change::Change},
    error::{Error, Result},
    files::{
        Derived, Files,
        pending::{PendingFiles, Reservation},
        storage::{
            staging::{IncomingFile, StagedFile},
            store::{Key, time_to_send},
        },
    },
    model::{
        filename::clean_filename,
        id::ImageId,
        image::{ImageMeta, ImageRow, Person},
        link::{Link, no_such_link},
        tag_edit::TagEdit,
    },
};

/// Far longer than storing one image takes, besides sending its bytes.
const TIME_TO_STORE_MS: i64 = 60 * MINUTE;

#[derive(Clone)]
pub struct Ingest {
    catalog: Catalog,
    files: Arc<Files>,
    pending: PendingFiles,
    limits: Limits,
}

/// An upload whose metadata has been read.
struct Received {
    original: StagedFile,
    filename: String,
    sha256: String,
}

/// The files of an upload that has been decoded, and not yet stored.
struct Decoded {
    original: StagedFile,
    derived: Derived,
}

impl Ingest {
    pub(crate) fn new(catalog: Catalog, files: Arc<Files>, pending: PendingFiles, limits: Limits) -> Self {
        Self { catalog, files, pending, limits }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Somewhere to write an upload as it arrives. Dropping it leaves nothing behind.
    pub async fn receive(&self) -> Result<IncomingFile> {
        self.files.receive(self.limits.max_upload_bytes).await
    }

    /// `account` is what the member may do in person, which can be more than the token of this request allows.
    pub async fn add_from_member(&self, access: Access, account: Access, upload: Upload) -> Result<Added> {
        let Upload { file, filename, mut fields } = upload;
        let sidecars = mem::take(&mut fields.sidecars);
        let (received, metadata) =
            self.read(file.finish().await?, filename, sidecars, fields.takes_embedded).await?;
        let additions = Additions::new(fields, metadata);

        // A duplicate needs no decoding, so sending a folder again is quick.
        if duplicates::find(&mut *self.catalog.reader().await?, &access, &received.sha256).await?.is_some() {
            let mut change = self.catalog.begin_change().await?;
            if let Some(added) =
                duplicates::merge(&mut change, &access, &account, &additions, &received.sha256).await?
            {
                return change.commit().await.map(|()| added);
            }
        }
        let (meta, decoded) = self.decode(received, additions.details.clone(), access.me.clone()).await?;

        // A task of its own finishes, or cleans up, even if the caller hangs up.
        let ingest = self.clone();
        let storing = tokio::spawn(async move {
            let reservation = reservation_for(&meta);
            let store_and_commit = async {
                let mut change = ingest.store(&meta, decoded, &reservation).await?;
                // The same file may have arrived twice at once.
                let added = match duplicates::merge(&mut change, &access, &account, &additions, &meta.sha256)
                    .await?
                {
                    Some(added) => added,
                    None => {
                        let (tags, warnings) = additions.tags_for(&[], &HashSet::new());
                        let image = ImageRow::unsaved(meta.clone(), tags.applied_to(&[]));
                        if !access.upload.contains(&image) {
                            return Err(Error::Forbidden(format!(
                                "You may only upload images that match {}",
                                access.upload
                            )));
                        }
                        insert(&mut change, &reservation, &meta, &tags).await?;
                        Added::new_image(access.view(image), warnings)
                    }
                };
                change.commit().await.map(|()| added)
            };
            let outcome = store_and_commit.await;
            if !outcome.as_ref().is_ok_and(|added| !added.duplicate) {
                ingest.pending.release(&reservation).await;
            }
            outcome
        });
        storing.await?
    }

    /// A guest's picture gets the link's tags and no others. Neither the reply nor its timing tells of a duplicate.
    pub async fn add_from_guest(&self, access: Access, upload: Upload) -> Result<Added> {
        let (guest, original) = (access.guest.clone().ok_or_else(no_such_link)?, upload.file.finish().await?);
        let tags = TagEdit::adding(guest.tags_of_upload(&access.upload, original.length)?);
        let (received, metadata) = self.read(original, upload.filename, Vec::new(), false).await?;
        let (meta, decoded) =
            self.decode(received, metadata.details, Some(guest.link.settings.maker.clone())).await?;

        let ingest = self.clone();
        let storing = tokio::spawn(async move {
            let (reservation, bytes) =
                (reservation_for(&meta), meta.size_bytes + decoded.derived.length_of_copy());
            let image = ImageRow::unsaved(meta, tags.applied_to(&[]));
            let store_and_commit = async {
                let mut change = ingest.store(&image.meta, decoded, &reservation).await?;
                count_against_link(&mut change, &guest, &access, &image, bytes).await?;
                let is_kept =
                    !duplicates::is_redundant_for_maker(change.connection(), &guest, &access, &image).await?;
                if is_kept {
                    insert(&mut change, &reservation, &image.meta, &tags).await?;
                }
                change.commit().await.map(|()| is_kept)
            };
            let outcome = store_and_commit.await;
            match outcome {
                Ok(true) => {}
                Ok(false) => _ = tokio::spawn(async move { ingest.pending.release(&reservation).await }),
                Err(_) => ingest.pending.release(&reservation).await,
            }
            outcome.map(|_| Added::new_image(access.view(image), Vec::new()))
        });
        storing.await?
    }

    async fn read(
        &self,
        original: StagedFile,
        filename: String,
        sidecars: Vec<Sidecar>,
        takes_embedded: bool,
    ) -> Result<(Received, Metadata)> {
        let (path, name) = (original.path.to_path_buf(), filename.clone());
        let work = move || -> Result<_> {
            let bytes = fs::read(path)?;
            Ok((
                hex::encode(Sha256::digest(&bytes)),
                read_metadata(&bytes, &name, &sidecars, takes_embedded)?,
            ))
        };
        let (sha256, metadata) = self.files.workers.run(work).await??;
        Ok((Received { original, filename, sha256 }, metadata))
    }

    async fn decode(
        &self,
        received: Received,
        details: Details,
        uploader: Option<Person>,
    ) -> Result<(ImageMeta, Decoded)> {
        let Received { original, filename, sha256 } = received;
        let derived = self.files.derive(&original, picket_media::prepare_new).await?;
        let meta = ImageMeta {
            id: ImageId::random(),
            filename: clean_filename(&filename, derived.shape.format),
            shape: derived.shape,
            colours: derived.colours,
            size_bytes: original.length,
            sha256,
            created_at: now_ms(),
            deleted_at: None,
            details,
            uploader,
        };
        Ok((meta, Decoded { original, derived }))
    }

    /// Makes the files durable, and only then begins the change that adds their row.
    async fn store(&self, meta: &ImageMeta, decoded: Decoded, reservation: &Reservation) -> Result<Change> {
        self.pending.reserve(reservation).await?;
        let key = Key::original(&meta.id, meta.shape.format);
        // Both are awaited to the end, so that neither is still writing when a failure is cleaned up.
        let (original, derived) = tokio::join!(
            self.files.store.put(&key, decoded.original),
            self.files.store_derived(&meta.id, decoded.derived)
        );
        original.and(derived)?;
        self.catalog.begin_change().await
    }
}

fn reservation_for(image: &ImageMeta) -> Reservation {
    Reservation::new([image], TIME_TO_STORE_MS + time_to_send(image.size_bytes).as_millis() as i64)
}

async fn insert(change: &mut Change, files: &Reservation, image: &ImageMeta, tags: &TagEdit) -> Result<()> {
    files.claim(change).await?;
    let seq = change.insert_image(image).await?;
    change.edit_tags(&[seq], tags).await
}

/// Checks the link as it is now, since it may have ended or filled up while the upload arrived.
async fn count_against_link(
    change: &mut Change,
    guest: &GuestLimits,
    access: &Access,
    image: &ImageRow,
    bytes: u64,
) -> Result<()> {
    let link = Some(Link::load(change.connection(), &guest.link.id).await?)
        .filter(Link::is_active)
        .ok_or_else(no_such_link)?;
    link.check_room(bytes)?;
    if !access.upload.contains(image) {
        return Err(Error::Forbidden("This link does not take this picture".into()));
    }
    link.count_upload(change.connection(), bytes).await
}
