//! Reads what the shared rules in [`picket_api::folders`] need to pair sidecars and to find private pictures.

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
const READS_AT_ONCE: usize = 16;
/// A file is hashed in pieces, so that a large one is never in memory whole.
const PIECE_BYTES: f64 = (4 << 20) as f64;

/// A file that was picked. It is kept while the list is, since its picture or its sidecar may be picked later.
pub struct Source {
    /// Its job's.
    pub id: u32,
    /// As [`Picked`] has it.
    pub folder: String,
    pub name: String,
    pub is_picture: bool,
    file: File,
    content: OnceCell<Content>,
    hash: OnceCell<Option<u64>>,
}

/// What the rules make of one source.
pub struct Pairing {
    pub id: u32,
    /// Those that were picked, and then those that the rules add.
    pub sidecars: Vec<File>,
    /// The names of those that were picked.
    pub sidecar_names: Vec<String>,
    pub private: Option<Reason>,
    /// It is a sidecar, and goes with its picture.
    pub is_paired: bool,
    /// It is a sidecar that may hide a picture, and that picture was not found.
    pub is_unpaired: bool,
}

impl Source {
    pub fn new(id: u32, Picked { file, folder }: &Picked) -> Self {
        let (name, kind) = (file.name(), file.type_());
        // The server tells by the bytes, but a long video need not be sent to learn that.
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

/// One for each of `sources`. Gives up once `is_wanted` says that more files have been picked.
pub async fn pair(sources: &[Rc<Source>], is_wanted: &dyn Fn() -> bool) -> Option<Vec<Pairing>> {
    for batch in sources.chunks(READS_AT_ONCE) {
        let start_reading = |source: &Rc<Source>| {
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
        let Source { folder, name, is_picture, file, content, .. } = &**source;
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

/// The browser's, because Rust's own would add its Unicode tables to the download.
fn fold(name: &str) -> String {
    JsString::from(name).to_lower_case().normalize("NFC").into()
}
