//! An upload, and what it adds to an image.

use std::collections::{BTreeSet, HashSet};

use picket_media::{Details, Metadata, Sidecar};
use picket_query::{MAX_TAGS_PER_IMAGE, PRIVATE, Tag};

use crate::{
    files::storage::staging::IncomingFile,
    model::{image::ImageView, tag_edit::TagEdit},
};

pub struct Upload {
    pub file: IncomingFile,
    pub filename: String,
    pub fields: UploadFields,
}

/// What the sender says about a file. It takes precedence over the file's own metadata.
#[derive(Default)]
pub struct UploadFields {
    pub tags: BTreeSet<Tag>,
    pub details: Details,
    pub sidecars: Vec<Sidecar>,
    /// Whether to take the keywords and the caption that are in the file, or in XMP beside it.
    pub takes_embedded: bool,
    /// Whether to leave out any of `tags`, but for `private`, that an edit has removed from a duplicate.
    pub keeps_edits: bool,
}

/// The outcome of an upload.
pub struct Added {
    pub image: ImageView,
    /// Whether the library had these bytes already.
    pub duplicate: bool,
    /// Whether it had them in the trash.
    pub restored: bool,
    pub warnings: Vec<String>,
}

impl Added {
    pub(super) fn new_image(image: ImageView, warnings: Vec<String>) -> Self {
        Self { image, duplicate: false, restored: false, warnings }
    }
}

/// The tags and details that a member's upload brings, from its fields and from the file's metadata.
pub(super) struct Additions {
    /// These tags are added whatever has been edited.
    required: BTreeSet<Tag>,
    /// These are not added if an edit has removed them. Where there are too many, the last are left out.
    optional: Vec<Tag>,
    pub details: Details,
    warnings: Vec<String>,
}

impl Additions {
    pub fn new(fields: UploadFields, metadata: Metadata) -> Self {
        let is_required = |tag: &Tag| !fields.keeps_edits || tag.as_str() == PRIVATE;
        let (required, typed): (BTreeSet<Tag>, _) = fields.tags.iter().cloned().partition(is_required);
        let mut optional =
            Vec::from_iter(typed.iter().chain(metadata.tags.difference(&fields.tags)).cloned());
        optional.sort_by_key(|tag| tag.as_str() != PRIVATE);
        Self { required, optional, details: fields.details.or(metadata.details), warnings: metadata.warnings }
    }

    /// The edit for an image that has the tags `present` and has had `removed` taken off, with the upload's warnings.
    pub fn tags_for(&self, present: &[String], removed: &HashSet<String>) -> (TagEdit, Vec<String>) {
        let is_new = |tag: &&Tag| !present.iter().any(|has| has == tag.as_str());
        let mut add = BTreeSet::from_iter(self.required.iter().filter(is_new).cloned());
        let (mut warnings, mut left_out) = (self.warnings.clone(), 0);
        for tag in self.optional.iter().filter(is_new) {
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
