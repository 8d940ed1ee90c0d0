//! What was chosen for a link.

use std::collections::BTreeSet;

use picket_api::{auth::Secret, sharing::ShareSettings};
use picket_base::clock::{DAY, SECOND, now_ms};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result},
    library::{description::tags_as_typed, person::Person, tag::Tag},
};

const MAX_TITLE_CHARACTERS: usize = 200;

/// It is stored as JSON, so add a field only with a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Terms {
    pub maker: Person,
    /// By which the maker's present rights are found.
    pub signature: String,
    /// The search that it was made from, if any.
    pub search: Option<String>,
    pub is_live: bool,
    pub title: Option<String>,
    pub expires_at: Option<i64>,
    pub password_hash: Option<Secret>,
    pub allows_download: bool,
    /// With none, guests cannot upload.
    pub upload_tags: Vec<String>,
    pub uploads_are_private: bool,
    pub max_uploads: u32,
    pub max_upload_bytes: u64,
    pub is_paused: bool,
}

impl Terms {
    pub(super) fn new(maker: Person, signature: String) -> Self {
        Self {
            maker,
            signature,
            search: None,
            is_live: false,
            title: None,
            expires_at: Some(now_ms() + 30 * DAY),
            password_hash: None,
            allows_download: true,
            upload_tags: Vec::new(),
            uploads_are_private: true,
            max_uploads: 200,
            max_upload_bytes: 2 << 30,
            is_paused: false,
        }
    }

    /// All but which pictures. Any password in `settings` has been replaced by its hash.
    pub fn take(&mut self, settings: &ShareSettings) -> Result<()> {
        if let Some(title) = &settings.title {
            self.title = check_title(title.as_deref().unwrap_or_default())?;
        }
        if let Some(seconds) = settings.expires_in_seconds {
            if seconds == Some(0) {
                return Err(Error::InvalidRequest("expiresInSeconds is at least 1, or null for ever".into()));
            }
            self.expires_at = seconds.map(|seconds| now_ms() + i64::from(seconds) * SECOND);
        }
        if let Some(hash) = &settings.password {
            self.password_hash.clone_from(hash);
        }
        if let Some(tags) = &settings.upload_tags {
            let tags = Tag::parse_all(tags.iter().flatten())?;
            self.upload_tags = tags.iter().map(|tag| tag.as_str().to_owned()).collect();
        }
        self.allows_download = settings.allow_download.unwrap_or(self.allows_download);
        self.uploads_are_private = settings.uploads_are_private.unwrap_or(self.uploads_are_private);
        self.max_uploads = settings.max_uploads.unwrap_or(self.max_uploads);
        self.max_upload_bytes = settings.max_upload_bytes.unwrap_or(self.max_upload_bytes);
        self.is_paused = settings.paused.unwrap_or(self.is_paused);
        Ok(())
    }

    /// `None` if guests cannot upload.
    pub fn tags_of_uploads(&self) -> Result<Option<BTreeSet<Tag>>> {
        let mut tags = tags_as_typed(&self.upload_tags.join(","))?;
        tags.extend(self.uploads_are_private.then(Tag::private));
        Ok((!self.upload_tags.is_empty()).then_some(tags))
    }
}

fn check_title(text: &str) -> Result<Option<String>> {
    let title = text.trim();
    if title.chars().count() > MAX_TITLE_CHARACTERS || title.contains(char::is_control) {
        return Err(Error::InvalidRequest(format!(
            "A title is one line of at most {MAX_TITLE_CHARACTERS} characters"
        )));
    }
    Ok((!title.is_empty()).then(|| title.to_owned()))
}
