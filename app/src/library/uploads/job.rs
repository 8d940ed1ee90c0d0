//! One file in the upload queue.

use picket_api::{
    error::Code,
    folders::{Reason, tags_of_folder},
};
use web_sys::AbortController;

use super::pairing::{Pairing, PickedFile};
use crate::{
    browser::{files::Picked, page::is_guest},
    client::{ApiResult, UploadRequest, Uploaded, code_of},
};

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    /// The file was picked, but Upload has not been pressed.
    Chosen,
    /// The file was in a picked folder, and is clearly not a picture.
    Skipped,
    /// The file is a sidecar that may mark a picture as hidden, but that picture is not among the files.
    Unpaired,
    Waiting,
    Sending {
        percent: u8,
    },
    Done {
        id: String,
        duplicate: bool,
        is_private: bool,
        warnings: Vec<String>,
    },
    Failed {
        reason: String,
        /// Its tags were refused, or put it outside the caller's scope.
        is_tag_error: bool,
    },
    Cancelled,
}

impl Status {
    pub fn after(outcome: ApiResult<Uploaded>) -> Self {
        match outcome {
            Ok(Uploaded { id, duplicate, tags, warnings }) => {
                Self::Done { id, duplicate, is_private: tags.iter().any(|tag| tag == "private"), warnings }
            }
            // The session has expired, so the file is sent again after the next sign-in.
            Err(error) if error.is_unauthorized() => Self::Waiting,
            Err(error) => Self::Failed {
                is_tag_error: matches!(code_of(&error), Some(Code::InvalidTag | Code::Forbidden)),
                reason: error.detail,
            },
        }
    }

    pub fn is_under_way(&self) -> bool {
        matches!(self, Self::Waiting | Self::Sending { .. })
    }

    pub fn is_done(&self) -> bool {
        matches!(self, Self::Done { .. })
    }

    pub fn has_failed(&self) -> bool {
        matches!(self, Self::Failed { .. })
    }

    pub fn can_retry(&self) -> bool {
        matches!(self, Self::Failed { .. } | Self::Cancelled)
    }
}

pub struct Job {
    pub id: u32,
    pub request: UploadRequest,
    pub status: Status,
    /// The file's folder, as in [`Picked`].
    pub folder: String,
    pub sidecar_names: Vec<String>,
    /// Why the picture is private, if the reason is not a keyword.
    private: Option<Reason>,
    /// How often its upload was interrupted although the server was reachable.
    pub(super) interruptions: u8,
    pub(super) abort: Option<AbortController>,
}

impl Job {
    /// Why the picture is or will be private. It is `None` if someone has removed that tag in the library.
    pub fn private(&self) -> Option<Reason> {
        self.private.filter(|_| !matches!(self.status, Status::Done { is_private: false, .. }))
    }

    pub(super) fn new(source: &PickedFile, Picked { file, folder }: Picked) -> Self {
        Self {
            id: source.id,
            request: UploadRequest { file, sidecars: Vec::new(), tags: String::new(), takes_embedded: false },
            status: if folder.is_empty() || source.is_picture { Status::Chosen } else { Status::Skipped },
            folder,
            sidecar_names: Vec::new(),
            private: None,
            interruptions: 0,
            abort: None,
        }
    }

    /// Applies the result of pairing. A picture that was already sent is sent again if files picked later add a
    /// sidecar, or make it private.
    pub(super) fn apply_pairing(&mut self, pairing: &Pairing) {
        if matches!(self.status, Status::Sending { .. } | Status::Done { .. }) {
            let is_hidden_now = self.private.is_none() && pairing.private.is_some();
            if !is_hidden_now
                && pairing.sidecars.len() <= self.request.sidecars.len()
                && pairing.sidecar_names.len() <= self.sidecar_names.len()
            {
                return;
            }
            self.abort.take().inspect(AbortController::abort);
            // One that is visible in the library, and should not be, does not wait for the button.
            // A guest's sidecars hide nothing.
            let must_hide = pairing.is_surely_hidden && !is_guest();
            self.status = if self.status.is_done() && !must_hide { Status::Chosen } else { Status::Waiting };
            // Sending it again removes no tag.
            self.private = pairing.private.or(self.private);
        } else {
            self.private = pairing.private;
        }
        if pairing.is_unpaired {
            self.status = Status::Unpaired;
        }
        (self.request.sidecars, self.sidecar_names) =
            (pairing.sidecars.clone(), pairing.sidecar_names.clone());
    }

    /// Returns the folder's names as comma-separated tags. A name that cannot be a tag is left out.
    pub(super) fn folder_tags(&self) -> String {
        Vec::from_iter(self.folder.split('/').flat_map(tags_of_folder).flatten()).join(",")
    }
}
