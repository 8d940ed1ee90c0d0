//! Files out of a picker, a paste or a drop, folders included.

use js_sys::{Array, Promise, Reflect};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry};

pub fn files_of(list: Option<FileList>) -> Vec<File> {
    let files = list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index)));
    files.filter(|file| !path_in_picked_folder(file).split('/').skip(1).any(is_clutter)).collect()
}

fn path_in_picked_folder(file: &File) -> String {
    Reflect::get(file, &"webkitRelativePath".into())
        .ok()
        .and_then(|path| path.as_string())
        .unwrap_or_default()
}

/// Nobody means to upload `.DS_Store`, a `.trash` folder, or a Synology drive's small copy of each photo.
fn is_clutter(name: &str) -> bool {
    name.starts_with('.') || ["Thumbs.db", "desktop.ini", "@eaDir"].contains(&name)
}

/// The browser empties `transfer` when the event ends, so it is read now and the folders are walked later.
pub fn dropped_files(transfer: &DataTransfer) -> impl Future<Output = Vec<File>> + use<> {
    let items = transfer.items();
    let (mut files, mut folders) = (Vec::new(), Vec::<FileSystemDirectoryEntry>::new());
    for item in (0..items.length()).filter_map(|index| items.get(index)) {
        match item.webkit_get_as_entry() {
            Ok(Some(entry)) if entry.is_directory() => folders.push(entry.unchecked_into()),
            _ => files.extend(item.get_as_file().ok().flatten()),
        }
    }
    async move {
        while let Some(folder) = folders.pop() {
            for entry in entries_of(&folder).await.into_iter().filter(|entry| !is_clutter(&entry.name())) {
                if entry.is_directory() {
                    folders.push(entry.unchecked_into());
                } else {
                    files.extend(file_of(entry.unchecked_ref()).await);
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

async fn file_of(entry: &FileSystemFileEntry) -> Option<File> {
    let file = Promise::new(&mut |resolve, reject| entry.file_with_callback_and_callback(&resolve, &reject));
    JsFuture::from(file).await.ok().map(JsValue::unchecked_into)
}
