//! Adding an image.

use std::{collections::BTreeSet, sync::Arc};

use picket_base::clock::now_ms;
use sqlx::AnyConnection;

use super::{
    Library,
    access::Access,
    derived::Derived,
    filename::clean_filename,
    id::ImageId,
    loose::Reservation,
    picture::Prepared,
    record::{Facts, Record},
    sql::Sql,
    storage::{Incoming, Key, Staged, time_to_send},
    tag::Tag,
    tagging::{TagEdit, pair_with_roles},
    trash::bring_back,
};
use crate::error::{Error, Result};

/// Far longer than storing one image takes, besides sending its bytes.
const TIME_TO_STORE_MS: i64 = 60 * 60 * 1000;

pub struct Upload {
    pub file: Incoming,
    pub filename: String,
    pub tags: BTreeSet<Tag>,
    /// What the sender may do in person, which can be more than this request may.
    pub in_person: Access,
}

/// An upload's tags, and who gives them.
struct Tagging {
    edit: TagEdit,
    in_person: Access,
}

pub struct Added {
    pub record: Record,
    /// Whether the library had these bytes already.
    pub duplicate: bool,
    /// Whether it had them in the trash.
    pub restored: bool,
}

impl Library {
    /// Somewhere to write an upload as it arrives. Dropping it leaves nothing behind.
    pub async fn receive(&self) -> Result<Incoming> {
        self.staging.receive(self.limits.max_upload_bytes).await
    }

    pub async fn add(self: &Arc<Self>, access: &Access, upload: Upload) -> Result<Added> {
        let original = upload.file.finish().await?;
        let sha256 = self.sha256(&original).await?;
        let edit = TagEdit::Adjust { add: upload.tags, remove: BTreeSet::new() };
        let tagging = Tagging { edit, in_person: upload.in_person };

        // Known bytes need no decoding, so sending a folder again is quick.
        if find_duplicate(&mut *self.reader().await?, access, &sha256).await?.is_some() {
            let mut change = self.begin_change().await?;
            if let Some(added) = merge(&mut change, access, &sha256, &tagging).await? {
                change.commit().await?;
                return Ok(added);
            }
        }

        let derived = self.derive(&original, self.limits.max_pixels, Prepared::complete).await?;
        let image = Facts {
            id: ImageId::random(),
            filename: clean_filename(&upload.filename, derived.shape.format),
            shape: derived.shape,
            size_bytes: original.length,
            sha256,
            created_at: now_ms(),
            deleted_at: None,
        };
        // A task of its own finishes, or cleans up, even if the caller hangs up.
        let (library, access) = (Arc::clone(self), access.clone());
        let storing = tokio::spawn(async move {
            let sending = time_to_send(image.size_bytes).as_millis() as i64;
            let files = Reservation::new([&image], TIME_TO_STORE_MS + sending);
            let outcome = async {
                library.reserve_files(&files).await?;
                library.store_files(&image, original, derived).await?;
                library.record(&access, &image, &files, &tagging).await
            };
            let outcome = outcome.await;
            if !matches!(outcome, Ok(Added { duplicate: false, .. })) {
                library.release_files(&files).await;
            }
            outcome
        });
        storing.await.map_err(Error::internal)?
    }

    async fn store_files(&self, image: &Facts, original: Staged, derived: Derived) -> Result<()> {
        let key = Key::original(&image.id, image.shape.format);
        // Both are awaited to the end, so that neither is still writing when a failure is cleaned up.
        let (stored, stored_derived) =
            tokio::join!(self.store.put(&key, original), self.store_derived(&image.id, derived));
        stored.and(stored_derived)
    }

    async fn record(
        &self,
        access: &Access,
        image: &Facts,
        files: &Reservation,
        tagging: &Tagging,
    ) -> Result<Added> {
        let mut change = self.begin_change().await?;
        // The same file may have arrived twice at once.
        let added = match merge(&mut change, access, &image.sha256, tagging).await? {
            Some(added) => added,
            None => {
                files.claim(&mut change).await?;
                insert(&mut change, access, image, tagging).await?
            }
        };
        change.commit().await?;
        Ok(added)
    }
}

/// Only an image that the caller can see, and could have uploaded, counts. To be told of any other
/// would reveal it, and to add tags to any other could pull it into a scope.
async fn find_duplicate(db: &mut AnyConnection, access: &Access, sha256: &str) -> Result<Option<i64>> {
    let sql =
        Sql::new("SELECT seq FROM images WHERE sha256 = ").bind(sha256).and(&access.read).and(&access.upload);
    let found = sql.then(" ORDER BY deleted_at IS NOT NULL, created_at, id LIMIT 1").row(db).await?;
    Ok(found.map(|(seq,)| seq))
}

async fn merge(
    db: &mut AnyConnection,
    access: &Access,
    sha256: &str,
    tagging: &Tagging,
) -> Result<Option<Added>> {
    let Some(seq) = find_duplicate(db, access, sha256).await? else { return Ok(None) };
    let before = Record::changed(db, &tagging.in_person, seq).await?;
    tagging.edit.apply_within(db, &access.upload, &[seq]).await?;
    bring_back(db, &[seq]).await?;
    let after = Record::changed(db, &tagging.in_person, seq).await?;
    // Or anyone who can download an image could send it back with a tag that makes it theirs.
    if (after.may_edit && !before.may_edit) || (after.may_delete && !before.may_delete) {
        return Err(Error::Forbidden(
            "The library has this image already, and you may not give it tags that would let you change it"
                .into(),
        ));
    }
    let record = Record::changed(db, access, seq).await?;
    Ok(Some(Added { record, duplicate: true, restored: before.facts.deleted_at.is_some() }))
}

async fn insert(db: &mut AnyConnection, access: &Access, image: &Facts, tagging: &Tagging) -> Result<Added> {
    let seq = image.insert(db).await?;
    tagging.edit.apply(db, &[seq]).await?;
    if pair_with_roles(db, &access.upload, &[seq]).await?.is_empty() {
        return Err(Error::Forbidden(format!("You may only upload images that match {}", access.upload)));
    }
    Ok(Added { record: Record::changed(db, access, seq).await?, duplicate: false, restored: false })
}
