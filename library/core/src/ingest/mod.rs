//! Adding an image.

use std::{collections::BTreeSet, fs, sync::Arc};

use picket_base::clock::{MINUTE, now_ms};
use sha2::{Digest, Sha256};

use super::{
    Library,
    access::Access,
    arrival::{Added, Arrival, find_duplicate},
    derived::Derived,
    description::{Description, Sidecar, describe},
    details::Details,
    filename::clean_filename,
    guest::Guest,
    id::ImageId,
    loose::Reservation,
    picture,
    record::Facts,
    storage::{Incoming, Key, Staged, time_to_send},
    tag::Tag,
};
use crate::error::{Error, Result};

/// Far longer than storing one image takes, besides sending its bytes.
const TIME_TO_STORE_MS: i64 = 60 * MINUTE;

pub struct Upload {
    pub file: Incoming,
    pub filename: String,
    pub given: Given,
    /// What the sender may do in person, which can be more than this request may.
    pub in_person: Access,
}

/// What the sender says of a file. It goes before what the file says of itself.
#[derive(Default)]
pub struct Given {
    pub tags: BTreeSet<Tag>,
    pub details: Details,
    pub sidecars: Vec<Sidecar>,
    /// Whether to take the keywords and the caption that are in the file, or in XMP beside it.
    pub takes_embedded: bool,
    /// Whether `tags`, but for `private`, yield to an edit that has removed them.
    pub keeps_edits: bool,
}

impl Library {
    /// Somewhere to write an upload as it arrives. Dropping it leaves nothing behind.
    pub async fn receive(&self) -> Result<Incoming> {
        self.disk.require_room_for_files().await?;
        self.staging.receive(self.limits.max_upload_bytes).await
    }

    pub async fn add(self: &Arc<Self>, access: &Access, upload: Upload) -> Result<Added> {
        let Upload { file, filename, mut given, in_person } = upload;
        let (original, guest) = (file.finish().await?, access.guest.as_deref());
        if let Some(guest) = guest {
            given = Given { tags: guest.tags_of_upload(original.length)?, ..Given::default() };
        }
        let (sha256, mut found) = self.hash_and_describe(&original, &filename, &mut given).await?;
        if guest.is_some() {
            found = Description { details: found.details, ..Description::default() };
        }
        let arrival = Arrival::new(given, found, access.clone(), in_person);

        // Known bytes need no decoding, so sending a folder again is quick. That would tell a guest.
        if guest.is_none() && find_duplicate(&mut *self.reader().await?, access, &sha256).await?.is_some() {
            let mut change = self.begin_change().await?;
            if let Some(added) = arrival.merge(&mut change, &sha256).await? {
                change.commit().await?;
                return Ok(added);
            }
        }

        let derived = self.derive(&original, self.limits.max_pixels, picture::prepare_new).await?;
        let image = Facts {
            id: ImageId::random(),
            filename: clean_filename(&filename, derived.shape.format),
            shape: derived.shape,
            colours: derived.colours,
            size_bytes: original.length,
            sha256,
            created_at: now_ms(),
            deleted_at: None,
            details: arrival.details().clone(),
            uploader: guest.map(Guest::uploader).or(access.me.as_ref()).cloned(),
        };
        // A task of its own finishes, or cleans up, even if the caller hangs up.
        let (library, is_guest) = (Arc::clone(self), guest.is_some());
        let storing = tokio::spawn(async move {
            let sending = time_to_send(image.size_bytes).as_millis() as i64;
            let files = Reservation::new([&image], TIME_TO_STORE_MS + sending);
            let stored_bytes = image.size_bytes + derived.length_of_copy();
            let outcome = async {
                library.reserve_files(&files).await?;
                library.store_files(&image, original, derived).await?;
                library.record(&image, stored_bytes, &files, &arrival).await
            };
            let outcome = outcome.await;
            match outcome {
                Ok((_, true)) => {}
                // The time that it takes would tell a guest that the file is known.
                Ok(_) if is_guest => _ = tokio::spawn(async move { library.release_files(&files).await }),
                _ => library.release_files(&files).await,
            }
            outcome.map(|(added, _)| added)
        });
        storing.await.map_err(Error::internal)?
    }

    async fn hash_and_describe(
        &self,
        file: &Staged,
        filename: &str,
        given: &mut Given,
    ) -> Result<(String, Description)> {
        let (path, filename) = (file.path.to_path_buf(), filename.to_owned());
        let (sidecars, takes_embedded) = (std::mem::take(&mut given.sidecars), given.takes_embedded);
        let work = move || {
            let bytes = fs::read(path)?;
            Ok((hex::encode(Sha256::digest(&bytes)), describe(&bytes, &filename, &sidecars, takes_embedded)?))
        };
        self.workers.run(work).await?
    }

    async fn store_files(&self, image: &Facts, original: Staged, derived: Derived) -> Result<()> {
        let key = Key::original(&image.id, image.shape.format);
        // Both are awaited to the end, so that neither is still writing when a failure is cleaned up.
        let (stored, stored_derived) =
            tokio::join!(self.store.put(&key, original), self.store_derived(&image.id, derived));
        stored.and(stored_derived)
    }

    /// Also tells whether `image` was kept.
    async fn record(
        &self,
        image: &Facts,
        stored_bytes: u64,
        files: &Reservation,
        arrival: &Arrival,
    ) -> Result<(Added, bool)> {
        let mut change = self.begin_change().await?;
        // The same file may have arrived twice at once.
        let outcome = match arrival.instead_of(&mut change, image, stored_bytes).await? {
            Some(added) => (added, false),
            None => {
                files.claim(&mut change).await?;
                (arrival.insert(&mut change, image).await?, true)
            }
        };
        change.commit().await?;
        Ok(outcome)
    }
}
