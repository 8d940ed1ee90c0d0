//! Recording an upload: as a new image, or by filling in what an image with the same bytes lacks.

use std::collections::{BTreeSet, HashSet};

use sqlx::AnyConnection;

use super::{
    access::Access,
    description::Description,
    details::{self, Details},
    record::{Facts, Record, Stored},
    tag::{MAX_TAGS_PER_IMAGE, PRIVATE, Tag},
    tagging::{TagEdit, removed_from},
    trash::bring_back,
    upload::Given,
};
use crate::error::{Error, Result};

pub struct Added {
    pub record: Record,
    /// Whether the library had these bytes already.
    pub duplicate: bool,
    /// Whether it had them in the trash.
    pub restored: bool,
    pub warnings: Vec<String>,
}

pub struct Arrival {
    /// These are added whatever has been edited.
    demanded: BTreeSet<Tag>,
    /// These are not, and where there are too many, the last are left out.
    offered: Vec<Tag>,
    details: Details,
    warnings: Vec<String>,
    access: Access,
    in_person: Access,
}

impl Arrival {
    pub fn new(given: Given, found: Description, access: Access, in_person: Access) -> Self {
        let is_demanded = |tag: &Tag| !given.keeps_edits || tag.as_str() == PRIVATE;
        let (demanded, typed): (BTreeSet<Tag>, _) = given.tags.iter().cloned().partition(is_demanded);
        let mut offered = Vec::from_iter(typed.iter().chain(found.tags.difference(&given.tags)).cloned());
        offered.sort_by_key(|tag| tag.as_str() != PRIVATE);
        Self {
            demanded,
            offered,
            details: given.details.or(found.details),
            warnings: found.warnings,
            access,
            in_person,
        }
    }

    pub fn details(&self) -> &Details {
        &self.details
    }

    pub async fn insert(&self, db: &mut AnyConnection, image: &Facts) -> Result<Added> {
        let (edit, warnings) = self.tags_for(&[], &HashSet::new());
        let stored = Stored::new(image.insert(db).await?, image.clone(), edit.applied_to(&[]));
        if !self.access.upload.holds(&stored) {
            return Err(Error::Forbidden(format!(
                "You may only upload images that match {}",
                self.access.upload
            )));
        }
        edit.write(db, &[stored.seq]).await?;
        Ok(Added { record: stored.seen_by(&self.access), duplicate: false, restored: false, warnings })
    }

    /// The reply, if `image` is not to be kept. A guest's is the same either way.
    pub async fn instead_of(
        &self,
        db: &mut AnyConnection,
        image: &Facts,
        stored_bytes: u64,
    ) -> Result<Option<Added>> {
        let Some(guest) = &self.access.guest else { return self.merge(db, &image.sha256).await };
        let (edit, warnings) = self.tags_for(&[], &HashSet::new());
        let image = Stored::new(0, image.clone(), edit.applied_to(&[]));
        let is_kept = guest.admit(db, &self.access, &image, stored_bytes).await?;
        Ok((!is_kept).then(|| Added {
            record: image.seen_by(&self.access),
            duplicate: false,
            restored: false,
            warnings,
        }))
    }

    /// `None` if the bytes are new to the sender.
    pub async fn merge(&self, db: &mut AnyConnection, sha256: &str) -> Result<Option<Added>> {
        let Some(before) = find_duplicate(db, &self.access, sha256).await? else { return Ok(None) };
        let (edit, warnings) = self.tags_for(&before.tags, &removed_from(db, before.seq).await?);
        let details = before.facts.details.clone().or(self.details.clone());
        let facts = Facts { details: details.clone(), deleted_at: None, ..before.facts.clone() };
        let after = Stored { facts, tags: edit.applied_to(&before.tags), ..before.clone() };
        self.access.upload.check_change(&before, &after)?;
        // Or anyone who can download an image could send it back with a tag that makes it theirs.
        if [&self.in_person.edit, &self.in_person.delete]
            .iter()
            .any(|scope| scope.holds(&after) && !scope.holds(&before))
        {
            return Err(Error::Forbidden(
                "The library has this image already, and you may not give it tags that would let you change it".into(),
            ));
        }
        edit.write(db, &[after.seq]).await?;
        details::write(db, &[(after.seq, details)]).await?;
        bring_back(db, &[after.seq]).await?;
        let restored = before.facts.deleted_at.is_some();
        Ok(Some(Added { record: after.seen_by(&self.access), duplicate: true, restored, warnings }))
    }

    /// For an image that has the tags `present`, and has had `removed`. Also gives the upload's warnings.
    fn tags_for(&self, present: &[String], removed: &HashSet<String>) -> (TagEdit, Vec<String>) {
        let is_new = |tag: &&Tag| !present.iter().any(|has| has == tag.as_str());
        let mut add = BTreeSet::from_iter(self.demanded.iter().filter(is_new).cloned());
        let (mut warnings, mut left_out) = (self.warnings.clone(), 0);
        for tag in self.offered.iter().filter(is_new) {
            if removed.contains(tag.as_str()) {
                warnings.push(format!(
                    "The tag {:?} was removed in the library, and stays removed",
                    tag.as_str()
                ));
            } else if present.len() + add.len() < MAX_TAGS_PER_IMAGE || tag.as_str() == PRIVATE {
                add.insert(tag.clone());
            } else {
                left_out += 1;
            }
        }
        if left_out > 0 {
            warnings
                .push(format!("An image can have at most {MAX_TAGS_PER_IMAGE} tags. Left out: {left_out}"));
        }
        (TagEdit::adding(add), warnings)
    }
}

/// Only an image that the caller can see, and could have uploaded, counts. To be told of any other
/// would reveal it, and to add tags to any other could pull it into a scope.
pub async fn find_duplicate(db: &mut AnyConnection, access: &Access, sha256: &str) -> Result<Option<Stored>> {
    let twins = Stored::with_hash(db, sha256).await?;
    Ok(twins.into_iter().find(|image| access.read.holds(image) && access.upload.holds(image)))
}
