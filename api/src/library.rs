//! Images and tags.

use serde::{Deserialize, Deserializer};

use crate::auth::Permission;

fn null_as_empty<'a, D: Deserializer<'a>>(text: D) -> Result<Option<String>, D::Error> {
    Ok(Some(Option::deserialize(text)?.unwrap_or_default()))
}

wire_types! {
    pub struct Image {
        pub id: String,
        pub filename: String,
        pub mime_type: String,
        pub size_bytes: u64,
        /// Upright, as is the height.
        pub width: u32,
        pub height: u32,
        /// Whether `fileUrl` moves. Thumbnails never do.
        pub animated: bool,
        pub sha256: String,
        pub tags: Vec<String>,
        pub created_at: i64,
        /// The camera's own clock, as `2019-07-04T23:30:00`, with `+02:00` where known.
        #[serde(default)]
        pub taken_at: Option<String>,
        #[serde(default)]
        pub caption: Option<String>,
        #[serde(default)]
        pub camera: Option<Camera>,
        /// Of its top, middle and bottom, as `#rrggbb`, to show while it loads. Empty until they are known.
        #[serde(default)]
        pub colours: Vec<String>,
        /// A user name, for that user and for those who may edit the image. Older images have none.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub uploaded_by: Option<String>,
        /// A path on this host, sub-path included, as is `thumbnailUrl`.
        pub file_url: String,
        pub thumbnail_url: String,
        /// Which of `edit` and `delete` the caller has for this image.
        pub permissions: Vec<Permission>,
        /// Only in the trash: when it will be gone for good.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub purge_at: Option<i64>,
        /// Only for those who may edit it. It changes with the tags, date or caption, and is sent back as `ifVersion`.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub version: Option<String>,
    }

    #[derive(Default)]
    pub struct Camera {
        pub make: Option<String>,
        pub model: Option<String>,
        pub lens: Option<String>,
        /// Such as `1/250 s, f/2.8, ISO 100, 35 mm`.
        pub exposure: Option<String>,
    }

    pub struct ImagePage {
        pub items: Vec<Image>,
        pub total: u64,
        pub next_cursor: Option<String>,
        /// For the page before. Only on a page that was reached by `from`, or by another such cursor.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub previous_cursor: Option<String>,
        /// How many images come before this page. Only there, too.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub offset: Option<u64>,
    }

    pub struct Uploaded {
        #[serde(flatten)]
        pub image: Image,
        /// True when the library already had these bytes.
        pub duplicate: bool,
        /// True when they were in the trash, and this upload brought them back.
        pub restored: bool,
        /// What was passed over, such as a keyword that cannot be a tag.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub warnings: Vec<String>,
    }

    /// The ids on either side of an image, within a search.
    pub struct Neighbours {
        pub previous: Option<String>,
        pub next: Option<String>,
    }

    #[derive(Copy, Default, Eq)]
    pub enum Sort {
        #[default]
        Newest,
        Oldest,
        Name,
        Largest,
        /// Last taken first. A picture with no date goes by when it was added.
        Taken,
        #[serde(rename = "taken-oldest")]
        TakenOldest,
    }

    pub struct MonthCount {
        /// Such as `2019-07`.
        pub month: String,
        pub count: u64,
    }

    /// What is left out stays as it is. Null, or empty text, removes it.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct DetailsChange {
        #[serde(default, deserialize_with = "null_as_empty", skip_serializing_if = "Option::is_none")]
        pub caption: Option<String>,
        #[serde(default, deserialize_with = "null_as_empty", skip_serializing_if = "Option::is_none")]
        pub taken_at: Option<String>,
    }

    /// As `DetailsChange`. In place of `takenAt`, `shiftSeconds` moves each date that there is.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct BulkDetailsChange {
        pub selection: Selection,
        #[serde(default, deserialize_with = "null_as_empty", skip_serializing_if = "Option::is_none")]
        pub caption: Option<String>,
        #[serde(default, deserialize_with = "null_as_empty", skip_serializing_if = "Option::is_none")]
        pub taken_at: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub shift_seconds: Option<i32>,
    }

    /// Either `tags`, which replaces them all, or `add` and `remove`.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct TagChange {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub tags: Option<Vec<String>>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub add: Vec<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub remove: Vec<String>,
    }

    pub struct TagCount {
        pub name: String,
        pub count: u64,
        /// Only with `covers=true`: the thumbnail of its last taken image.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub cover_url: Option<String>,
    }

    /// Renaming to a tag that exists merges the two.
    pub struct TagRename {
        pub from: String,
        pub to: String,
    }

    /// Either `ids`, or all that match the search `q`.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct Selection {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub ids: Option<Vec<String>>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub q: Option<String>,
        /// With `q`: the ids of images to leave out.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub except: Vec<String>,
    }

    #[serde(deny_unknown_fields)]
    pub struct BulkTagChange {
        pub selection: Selection,
        #[serde(default)]
        pub add: Vec<String>,
        #[serde(default)]
        pub remove: Vec<String>,
    }

    /// The images that a bulk call worked on.
    pub struct Affected {
        pub count: u64,
        pub ids: Vec<String>,
    }

    /// The images that a bulk edit or a rename changed.
    pub struct Retagged {
        pub count: u64,
        pub ids: Vec<String>,
        /// Only with `?undoable=true`: for `POST undo`, within a day.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub undo_id: Option<String>,
        /// With `undoId`. Sent as the undo's `ifVersion`, it lets the undo show only what this edit hid.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub undo_version: Option<String>,
    }

    pub struct TagUndo {
        pub undo_id: String,
    }

    /// What a bulk edit or a rename would do. It counts only images that the caller can see.
    pub struct TagEffect {
        /// The images that it would work on.
        pub count: u64,
        /// One for each scope that would gain or lose any.
        pub shifts: Vec<Shift>,
        /// The share links that it would change, of those that the caller manages.
        #[serde(default)]
        pub links: Vec<LinkShift>,
        /// Other people's links are only counted.
        #[serde(default)]
        pub other_links: LinkCounts,
        /// Stands for who would gain or lose which images. Send it as the edit's `ifVersion`.
        #[serde(default)]
        pub version: String,
    }

    pub struct LinkShift {
        pub id: String,
        pub title: Option<String>,
        /// The search that it was made from, if any.
        pub q: Option<String>,
        pub gained: u64,
        pub lost: u64,
        /// Whether its search would take the tag's new name.
        pub follows: bool,
    }

    /// How many share links would gain images, lose images, and follow a rename. One link can do all three.
    #[derive(Copy, Default)]
    pub struct LinkCounts {
        pub gaining: u64,
        pub losing: u64,
        pub following: u64,
    }

    pub struct Shift {
        /// Null for visitors, as is `people`.
        pub role: Option<String>,
        /// How many hold the role.
        pub people: Option<u64>,
        pub gained: u64,
        pub lost: u64,
    }

    /// Someone's scopes as they are, and as they would be. They see what matches any.
    pub struct ScopeChange {
        #[serde(default)]
        pub before: Vec<String>,
        pub after: Vec<String>,
    }

    /// What someone would see after a `ScopeChange`. It counts only images that the caller can see.
    pub struct Reach {
        pub count: u64,
        /// How many of those are tagged `private`.
        pub private: u64,
        pub gained: u64,
        pub lost: u64,
        /// False if the caller's own scope is not everything, so that the true numbers may be higher.
        pub complete: bool,
    }

    /// Lets a client refuse a file before sending it.
    pub struct Limits {
        pub max_upload_bytes: u64,
        pub max_pixels: u64,
        /// An upload must match one of these. Empty where anything may be uploaded.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub upload_scopes: Vec<UploadScope>,
    }

    pub struct UploadScope {
        /// A search.
        pub scope: String,
        /// The fewest tags that it asks for.
        pub tags: Vec<String>,
    }
}

impl Image {
    pub fn is_private(&self) -> bool {
        self.tags.iter().any(|tag| tag == "private")
    }
}

impl TagEffect {
    /// Whether anyone would gain or lose an image.
    pub fn changes_views(&self) -> bool {
        !self.shifts.is_empty()
            || self.links.iter().any(|link| link.gained + link.lost > 0)
            || self.other_links.gaining + self.other_links.losing > 0
    }
}

impl Selection {
    pub fn of_ids(ids: Vec<String>) -> Self {
        Self { ids: Some(ids), ..Self::default() }
    }

    pub fn of_search(q: String) -> Self {
        Self { q: Some(q), ..Self::default() }
    }
}
