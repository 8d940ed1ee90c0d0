//! Share links.

use serde::{Deserialize, Deserializer};

use crate::{auth::Secret, library::Selection};

/// Tells null from a field that is left out.
fn given<'a, T: Deserialize<'a>, D: Deserializer<'a>>(value: D) -> Result<Option<T>, D::Error> {
    T::deserialize(value).map(Some)
}

wire_types! {
    /// For making a link, or changing one. What is left out has its default, or stays as it is.
    #[derive(Default)]
    #[serde(default, deny_unknown_fields)]
    pub struct ShareSettings {
        /// Needed for making one. Neither this nor `live` can be changed.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub selection: Option<Selection>,
        /// Follows the search, in place of keeping today's pictures.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub live: Option<bool>,
        #[serde(deserialize_with = "given", skip_serializing_if = "Option::is_none")]
        pub title: Option<Option<String>>,
        /// From now: 30 days by default, and null for ever.
        #[serde(deserialize_with = "given", skip_serializing_if = "Option::is_none")]
        pub expires_in_seconds: Option<Option<u32>>,
        /// Null for none.
        #[serde(deserialize_with = "given", skip_serializing_if = "Option::is_none")]
        pub password: Option<Option<Secret>>,
        /// True by default.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub allow_download: Option<bool>,
        /// With at least one, guests may add pictures, which get these tags.
        #[serde(deserialize_with = "given", skip_serializing_if = "Option::is_none")]
        pub upload_tags: Option<Option<Vec<String>>>,
        /// True by default: they get `private` too.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub uploads_are_private: Option<bool>,
        /// For all guests together: 200 by default.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub max_uploads: Option<u32>,
        /// For all guests together: 2 GiB by default.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub max_upload_bytes: Option<u64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub paused: Option<bool>,
    }

    pub struct Share {
        pub id: String,
        pub url: String,
        /// The address as an SVG, in a `data:` URL. A list leaves it out.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub qr_code: Option<String>,
        pub title: Option<String>,
        /// The search that it was made from, if any.
        pub q: Option<String>,
        pub live: bool,
        pub state: ShareState,
        /// What it holds now.
        pub shows: Shown,
        pub made_by: String,
        pub created_at: i64,
        pub expires_at: Option<i64>,
        pub last_opened_at: Option<i64>,
        pub has_password: bool,
        pub allow_download: bool,
        pub upload_tags: Vec<String>,
        pub uploads_are_private: bool,
        pub max_uploads: u32,
        pub max_upload_bytes: u64,
        pub uploads: u64,
        pub uploaded_bytes: u64,
        /// Changes when a setting does. Send it as `ifVersion` to have a stale save refused.
        #[serde(default)]
        pub version: String,
    }

    /// What a link would do with some settings.
    pub struct SharePreview {
        pub count: u64,
        /// How many of those are tagged `private`.
        pub private: u64,
        /// Who, besides the caller, could see a guest's upload as soon as it arrives.
        #[serde(default)]
        pub upload_viewers: UploadViewers,
        /// How many other links take private uploads that this one could show as soon as they arrive.
        #[serde(default)]
        pub shows_uploads_of: u64,
        /// Stands for this outcome. Send it as the save's `ifVersion`.
        #[serde(default)]
        pub version: String,
    }

    #[derive(Default)]
    pub struct UploadViewers {
        pub visitors: bool,
        /// Their `people` leaves out the caller.
        pub roles: Vec<ViewingRole>,
        pub this_link: bool,
        pub other_links: u64,
    }

    #[derive(Copy)]
    pub enum ShareState {
        Open,
        Paused,
        Expired,
        /// Its maker is disabled or removed, or may no longer share.
        Orphaned,
    }

    #[derive(Copy, Default)]
    pub struct Shown {
        pub count: u64,
        /// How many of those are tagged `private`.
        pub private: u64,
    }

    /// What a guest is told of their link.
    #[derive(Default)]
    pub struct GuestLink {
        pub title: Option<String>,
        pub allow_download: bool,
        pub allow_upload: bool,
        pub expires_at: Option<i64>,
    }

    /// Who can see a picture.
    pub struct Viewers {
        pub visitors: bool,
        pub roles: Vec<ViewingRole>,
        /// The open links that show it, of those that the caller manages.
        pub links: Vec<ViewingLink>,
        pub other_links: u64,
    }

    pub struct ViewingRole {
        pub name: String,
        /// How many hold the role.
        pub people: u64,
        /// It shows the picture only to whoever uploaded it, if they hold it.
        pub only_uploader: bool,
    }

    pub struct ViewingLink {
        pub id: String,
        pub title: Option<String>,
    }
}
