//! One file in the upload queue.

use picket_api::{
    error::Code,
    folders::{Reason, tags_of_folder},
};
use web_sys::AbortController;

use super::pairing::{Pairing, Source};
use crate::{
    browser::files::Picked,
    client::{ApiResult, Parcel, Uploaded, code_of},
};

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    /// Picked, but the button has not been pressed.
    Chosen,
    /// It lay in a folder, and is plainly no picture.
    Skipped,
    /// It is a sidecar that may hide a picture, and that picture is not among the files.
    Unpaired,
    Waiting,
    Sending {
        percent: u8,
    },
    Done {
        id: String,
        duplicate: bool,
        warnings: Vec<String>,
    },
    Failed {
        reason: String,
        /// Its tags were refused, or put it outside the caller's scope.
        for_its_tags: bool,
    },
    Cancelled,
}

impl Status {
    pub fn after(outcome: ApiResult<Uploaded>) -> Self {
        match outcome {
            Ok(Uploaded { id, duplicate, warnings }) => Self::Done { id, duplicate, warnings },
            // Not the file's fault. It goes again after the next sign-in.
            Err(error) if error.is_unauthorized() => Self::Waiting,
            Err(error) => Self::Failed {
                for_its_tags: matches!(code_of(&error), Some(Code::InvalidTag | Code::Forbidden)),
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
    pub parcel: Parcel,
    pub status: Status,
    /// As [`Picked`] has it.
    pub folder: String,
    pub sidecar_names: Vec<String>,
    /// Why it is private, where that is not for a keyword.
    pub private: Option<Reason>,
    /// How often it has broken off while the server could be reached.
    pub(super) mishaps: u8,
    pub(super) abort: Option<AbortController>,
}

impl Job {
    pub(super) fn new(source: &Source, Picked { file, folder }: Picked) -> Self {
        Self {
            id: source.id,
            parcel: Parcel { file, sidecars: Vec::new(), tags: String::new(), takes_embedded: false },
            status: if folder.is_empty() || source.is_picture { Status::Chosen } else { Status::Skipped },
            folder,
            sidecar_names: Vec::new(),
            private: None,
            mishaps: 0,
            abort: None,
        }
    }

    /// A picture that has gone already must go again if a later pick brings its sidecar, or hides it.
    pub(super) fn take(&mut self, pairing: &Pairing) {
        if matches!(self.status, Status::Sending { .. } | Status::Done { .. }) {
            let is_hidden_now = self.private.is_none() && pairing.private.is_some();
            if !is_hidden_now
                && pairing.sidecars.len() <= self.parcel.sidecars.len()
                && pairing.sidecar_names.len() <= self.sidecar_names.len()
            {
                return;
            }
            self.abort.take().inspect(AbortController::abort);
            self.status = if self.status.is_done() { Status::Chosen } else { Status::Waiting };
            // Sending it again removes no tag.
            self.private = pairing.private.or(self.private);
        } else {
            self.private = pairing.private;
        }
        if pairing.is_unpaired {
            self.status = Status::Unpaired;
        }
        (self.parcel.sidecars, self.sidecar_names) =
            (pairing.sidecars.clone(), pairing.sidecar_names.clone());
    }

    /// Separated by commas. A name that cannot be a tag is left out.
    pub(super) fn folder_tags(&self) -> String {
        Vec::from_iter(self.folder.split('/').flat_map(tags_of_folder).flatten()).join(",")
    }
}
