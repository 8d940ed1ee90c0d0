//! Files that are dropped or pasted on any page go to the upload page.

use leptos::{ev, prelude::*, task::spawn_local};
use picket_api::auth::Permission;
use picket_auth_leptos::use_auth;
use picket_base_ui::{events::on_window, navigation::use_navigator, reactive::memo};
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, DragEvent};

use crate::{
    browser::files::{Picked, dropped_files, files_of},
    library::use_library,
};

/// Listens for dropped and pasted files. Returns whether files are being dragged over the window.
pub fn use_file_drop() -> Memo<bool> {
    let (auth, navigator, uploads) = (use_auth(), use_navigator(), use_library().uploads);
    let take = move |files: Vec<Picked>| {
        if !files.is_empty() && auth.can(Permission::Upload) {
            uploads.choose(files);
            if navigator.path() != "/upload" {
                navigator.push("/upload");
            }
        }
    };

    let is_dragging = RwSignal::new(false);
    // A picture that is dragged out of this page counts as a file too, and must not be uploaded.
    let began_here = StoredValue::new(false);
    let brings_files = move |event: &DragEvent| {
        let has_files =
            event.data_transfer().is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0));
        has_files && !began_here.get_value() && auth.can(Permission::Upload)
    };
    on_window(ev::dragstart, move |_| began_here.set_value(true));
    on_window(ev::dragend, move |_| began_here.set_value(false));
    on_window(ev::dragleave, move |_| is_dragging.set(false));
    on_window(ev::dragover, move |event| {
        if brings_files(&event) {
            event.prevent_default();
            is_dragging.set(true);
        }
    });
    on_window(ev::drop, move |event| {
        is_dragging.set(false);
        if let Some(transfer) = event.data_transfer().filter(|_| brings_files(&event)) {
            event.prevent_default();
            let files = dropped_files(&transfer);
            spawn_local(async move { take(files.await) });
        }
    });
    on_window(ev::paste, move |event| {
        take(files_of(
            event.unchecked_ref::<ClipboardEvent>().clipboard_data().and_then(|data| data.files()),
        ));
    });
    memo(move || is_dragging.get())
}
