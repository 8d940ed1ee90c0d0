//! Reads files from a file picker, a paste or a drop, including whole folders.

use js_sys::{Array, Promise, Reflect, Uint8Array};
use picket_api::folders::is_clutter;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry};

pub struct Picked {
    pub file: File,
    /// The path of its folder, starting at the folder that was picked. It is empty for a file picked by itself.
    pub folder: String,
}

pub fn files_of(list: Option<FileList>) -> Vec<Picked> {
    let picked = |file: File| {
        let path = Reflect::get(&file, &"webkitRelativePath".into()).ok().and_then(|path| path.as_string());
        let path = path.unwrap_or_default();
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder).to_owned();
        (!path.split('/').skip(1).any(is_clutter)).then_some(Picked { file, folder })
    };
    list.iter()
        .flat_map(|list| (0..list.length()).filter_map(|index| list.get(index)))
        .filter_map(picked)
        .collect()
}

/// The browser empties `transfer` when the event ends, so it is read now and the folders are walked later.
pub fn dropped_files(transfer: &DataTransfer) -> impl Future<Output = Vec<Picked>> + use<> {
    let items = transfer.items();
    let (mut files, mut folders) = (Vec::new(), Vec::<FileSystemDirectoryEntry>::new());
    for item in (0..items.length()).filter_map(|index| items.get(index)) {
        match item.webkit_get_as_entry() {
            Ok(Some(entry)) if entry.is_directory() => folders.push(entry.unchecked_into()),
            _ => files
                .extend(item.get_as_file().ok().flatten().map(|file| Picked { file, folder: String::new() })),
        }
    }
    async move {
        while let Some(folder) = folders.pop() {
            for entry in entries_of(&folder).await.into_iter().filter(|entry| !is_clutter(&entry.name())) {
                if entry.is_directory() {
                    folders.push(entry.unchecked_into());
                } else if let Some(file) = file_of(entry.unchecked_ref()).await {
                    files.push(Picked { file, folder: folder.full_path() });
                }
            }
        }
        files
    }
}

async fn entries_of(folder: &FileSystemDirectoryEntry) -> Vec<FileSystemEntry> {
    let reader = folder.create_reader();
    let mut entries = Vec::new();
    // A reader gives a hundred or so at a time, and an empty batch at the end.
    loop {
        let batch = Promise::new(&mut |resolve, reject| {
            _ = reader.read_entries_with_callback_and_callback(&resolve, &reject);
        });
        match JsFuture::from(batch).await.map(JsValue::unchecked_into::<Array>) {
            Ok(batch) if batch.length() > 0 => entries.extend(batch.iter().map(JsValue::unchecked_into)),
            _ => return entries,
        }
    }
}

/// Opens a file. An unreadable one is replaced by a file that the server refuses. If a sidecar were simply left out,
/// a picture that it marks as hidden would be published.
async fn file_of(entry: &FileSystemFileEntry) -> Option<File> {
    let file = Promise::new(&mut |resolve, reject| entry.file_with_callback_and_callback(&resolve, &reject));
    let unreadable =
        || File::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(&[0xFF][..])), &entry.name());
    JsFuture::from(file).await.map(JsValue::unchecked_into).or_else(|_| unreadable()).ok()
}
