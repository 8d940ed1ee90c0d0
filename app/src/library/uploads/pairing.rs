//! Pairs picked pictures with their sidecar files, and finds the private ones. The rules are in
//! [`picket_api::folders`], and this reads the files for them.

use std::{
    cell::OnceCell,
    hash::{DefaultHasher, Hasher},
    rc::Rc,
};

use js_sys::{Array, JsString, Promise, Uint8Array};
use picket_api::folders::{Content, Entry, MAX_CONTENT_BYTES, Plan, Reason, SidecarKind};
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

use crate::browser::files::Picked;

/// A Takeout has tens of thousands of small sidecars, and each read mostly waits.
const MAX_PARALLEL_READS: usize = 16;
/// A file is hashed in pieces, so that a large one is never in memory whole.
const PIECE_BYTES: f64 = (4 << 20) as f64;

/// A picked file. It is kept as long as the queue is, because its picture or its sidecar may be picked later.
pub struct PickedFile {
    /// The id of its job.
    pub id: u32,
    /// The file's folder, as in [`Picked`].
    pub folder: String,
    pub name: String,
    pub is_picture: bool,
    file: File,
    content: OnceCell<Content>,
    hash: OnceCell<Option<u64>>,
}

/// The result of pairing for one file.
pub struct Pairing {
    pub id: u32,
    /// The sidecars that were picked, followed by those that the rules generate.
    pub sidecars: Vec<File>,
    /// The names of the sidecars that were picked.
    pub sidecar_names: Vec<String>,
    pub private: Option<Reason>,
    pub is_surely_hidden: bool,
    /// Whether this file is a sidecar that is sent with its picture.
    pub is_paired: bool,
    /// Whether this file is a sidecar that may mark a picture as hidden, and that picture was not found.
    pub is_unpaired: bool,
}

impl PickedFile {
    pub fn new(id: u32, Picked { file, folder }: &Picked) -> Self {
        let (name, kind) = (file.name(), file.type_());
        // The server decides from the bytes, but this avoids uploading a long video only to have it refused.
        let is_picture = SidecarKind::of(&name).is_none()
            && (kind.is_empty() || kind.starts_with("image/") || kind.ends_with("/octet-stream"));
        let (content, hash) = Default::default();
        Self { id, folder: folder.clone(), name, is_picture, file: file.clone(), content, hash }
    }

    async fn hash(&self) -> Option<u64> {
        let (mut hasher, mut start) = (DefaultHasher::new(), 0.0);
        while start < self.file.size() {
            let piece = self.file.slice_with_f64_and_f64(start, start + PIECE_BYTES).ok()?;
            hasher.write(&bytes_of(piece.array_buffer()).await?);
            start += PIECE_BYTES;
        }
        Some(hasher.finish())
    }
}

/// Returns a pairing for each of `sources`. It gives up with `None` once `is_wanted` is false, because more files
/// were picked. `listed` has the sorted ids of the files that are still in the queue.
pub async fn pair(
    sources: &[Rc<PickedFile>],
    listed: &[u32],
    is_wanted: &dyn Fn() -> bool,
) -> Option<Vec<Pairing>> {
    for batch in sources.chunks(MAX_PARALLEL_READS) {
        let start_reading = |source: &Rc<PickedFile>| {
            let is_unread = source.content.get().is_none() && SidecarKind::of(&source.name).is_some();
            (is_unread && source.file.size() <= MAX_CONTENT_BYTES as f64).then(|| source.file.array_buffer())
        };
        for (source, reading) in batch.iter().zip(Vec::from_iter(batch.iter().map(start_reading))) {
            let bytes = if let Some(reading) = reading { bytes_of(reading).await } else { None };
            source.content.get_or_init(|| Content::read(&source.name, bytes.as_deref()));
        }
        is_wanted().then_some(())?;
    }
    let entries = sources.iter().map(|source| {
        let PickedFile { folder, name, is_picture, file, content, .. } = &**source;
        Some(Entry {
            folder,
            name,
            size: file.size() as u64,
            is_picture: *is_picture,
            content: content.get()?,
        })
    });
    let entries = entries.collect::<Option<Vec<_>>>()?;
    let mut plan = Plan::new(&entries, fold);
    while let wanted @ [_, ..] = &plan.files_to_compare()[..] {
        let mut hashes = Vec::new();
        for &index in wanted {
            let source = &sources[index];
            let hash = if let Some(known) = source.hash.get() { *known } else { source.hash().await };
            hashes.push((index, *source.hash.get_or_init(|| hash)));
            is_wanted().then_some(())?;
        }
        plan.compare(&hashes);
    }
    plan.note_unsent_pictures(&|index| listed.binary_search(&sources[index].id).is_ok());

    let mut pairings = Vec::new();
    for (source, outcome) in sources.iter().zip(&plan.outcomes) {
        let picked = || outcome.sidecars.iter().map(|index| &sources[*index]);
        let mut sidecars = Vec::from_iter(picked().map(|sidecar| sidecar.file.clone()));
        for (name, text) in outcome.extra_sidecars() {
            sidecars.push(File::new_with_str_sequence(&Array::of1(&text.into()), name).ok()?);
        }
        pairings.push(Pairing {
            id: source.id,
            sidecars,
            sidecar_names: picked().map(|sidecar| sidecar.name.clone()).collect(),
            private: outcome.private,
            is_surely_hidden: outcome.is_surely_hidden(),
            is_paired: outcome.is_paired,
            is_unpaired: false,
        });
    }
    plan.unpaired.iter().for_each(|index| pairings[*index].is_unpaired = true);
    Some(pairings)
}

async fn bytes_of(reading: Promise) -> Option<Vec<u8>> {
    Some(Uint8Array::new(&JsFuture::from(reading).await.ok()?).to_vec())
}

/// Normalizes a name in the browser, because Rust's functions would add their Unicode tables to the download.
fn fold(name: &str) -> String {
    JsString::from(name).to_lower_case().normalize("NFC").into()
}
