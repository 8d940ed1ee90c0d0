//! One file in the upload queue, and how the files that were picked become such jobs.

use js_sys::JsString;
use picket_api::{
    error::Code,
    folders::{SidecarKind, pair_sidecars, tags_of_folder},
};
use web_sys::{AbortController, File};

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
    /// How often it has broken off while the server could be reached.
    pub(super) mishaps: u8,
    pub(super) abort: Option<AbortController>,
}

impl Job {
    pub(super) fn new(id: u32, Picked { file, folder }: Picked) -> Self {
        let status =
            if !folder.is_empty() && is_no_picture(&file) { Status::Skipped } else { Status::Chosen };
        let parcel = Parcel { file, sidecars: Vec::new(), tags: String::new(), takes_embedded: false };
        Self { id, parcel, status, folder, mishaps: 0, abort: None }
    }

    /// Each picture that has not been started takes its sidecars along, which are then no jobs of their own.
    pub(super) fn pair_up(jobs: &mut Vec<Self>) {
        // The pickers give each folder's files in few runs, so the search for its list is short.
        let mut folders: Vec<(&str, Vec<usize>)> = Vec::new();
        for (index, job) in jobs.iter().enumerate() {
            if matches!(job.status, Status::Chosen | Status::Skipped) {
                match folders.iter_mut().rfind(|(folder, _)| *folder == job.folder) {
                    Some((_, members)) => members.push(index),
                    None => folders.push((&job.folder, vec![index])),
                }
            }
        }
        let mut is_sidecar = vec![false; jobs.len()];
        for members in Vec::from_iter(folders.into_iter().map(|(_, members)| members)) {
            let names = Vec::from_iter(members.iter().map(|index| jobs[*index].parcel.file.name()));
            let paired = pair_sidecars(&Vec::from_iter(names.iter().map(String::as_str)), fold);
            for (picture, sidecars) in members.iter().zip(paired) {
                for sidecar in sidecars.into_iter().map(|member| members[member]) {
                    let file = jobs[sidecar].parcel.file.clone();
                    jobs[*picture].parcel.sidecars.push(file);
                    is_sidecar[sidecar] = true;
                }
            }
        }
        let mut is_sidecar = is_sidecar.into_iter();
        jobs.retain(|_| is_sidecar.next() == Some(false));
    }

    /// Separated by commas. A name that cannot be a tag is left out.
    pub(super) fn folder_tags(&self) -> String {
        Vec::from_iter(self.folder.split('/').flat_map(tags_of_folder).flatten()).join(",")
    }
}

/// The browser's, because Rust's own would add its Unicode tables to the download.
fn fold(name: &str) -> String {
    JsString::from(name).to_lower_case().normalize("NFC").into()
}

/// The server tells by the bytes, but a long video need not be sent to learn that.
fn is_no_picture(file: &File) -> bool {
    let kind = file.type_();
    SidecarKind::of(&file.name()).is_some()
        || !(kind.is_empty() || kind.starts_with("image/") || kind.ends_with("/octet-stream"))
}
