//! A share link and its settings.

use std::collections::BTreeSet;

use picket_api::{auth::Secret, sharing::ShareSettings};
use picket_base::{
    clock::{DAY, SECOND, now_ms},
    random, version,
};
use picket_media::parse_typed_tags;
use picket_query::Tag;
use serde::{Deserialize, Serialize};

use super::{id::is_hex, image::Person};
use crate::error::{Error, Result};

const MAX_TITLE_CHARACTERS: usize = 200;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Link {
    pub id: String,
    /// The secret in its address.
    pub token: String,
    pub created_at: i64,
    #[serde(flatten)]
    pub settings: LinkSettings,
    pub last_opened_at: Option<i64>,
    pub uploads: u64,
    pub uploaded_bytes: u64,
}

impl Link {
    pub fn new(maker: Person, maker_ref: String) -> Self {
        Self {
            id: hex::encode(random::bytes::<8>()),
            token: hex::encode(random::bytes::<16>()),
            created_at: now_ms(),
            settings: LinkSettings::new(maker, maker_ref),
            last_opened_at: None,
            uploads: 0,
            uploaded_bytes: 0,
        }
    }

    /// The version of its settings. What guests have done with the link does not change it.
    pub fn version(&self) -> String {
        version::of(&(&self.id, &self.settings))
    }

    pub fn has_expired(&self) -> bool {
        self.settings.expires_at.is_some_and(|end| end <= now_ms())
    }

    /// Whether it is neither paused nor expired. Its maker must also still be allowed to share.
    pub fn is_active(&self) -> bool {
        !self.settings.is_paused && !self.has_expired()
    }
}

/// What was chosen for a link. It is stored as JSON in the column `terms`, so add a field only with a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LinkSettings {
    pub maker: Person,
    /// Sign-in's reference to the maker, by which it looks up their present rights.
    #[serde(rename = "signature")]
    pub maker_ref: String,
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

impl LinkSettings {
    fn new(maker: Person, maker_ref: String) -> Self {
        Self {
            maker,
            maker_ref,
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

    /// Applies every setting but the selection. Any password in `settings` must already be replaced by its hash.
    pub(crate) fn update(&mut self, settings: &ShareSettings) -> Result<()> {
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
        let mut tags = parse_typed_tags(&self.upload_tags.join(","))?;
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

pub fn is_id(text: &str) -> bool {
    is_hex(text, 16)
}

pub fn is_token(text: &str) -> bool {
    is_hex(text, 32)
}

/// The one answer for a link that is wrong, has ended, or is someone else's.
pub fn no_such_link() -> Error {
    Error::NotFound("This link is not available".into())
}
