//! What the app knows of the pictures, kept above the pages so that it survives moving between
//! them, a detour to the login page included.

mod job;
mod layout;
mod listing;
mod rendition;
mod selection;
mod syntax;
mod uploads;

use std::collections::BTreeMap;

use leptos::{prelude::*, task::spawn_local};
use picket_api::library::{Retagged, Selection};
use picket_auth_leptos::use_auth;
use picket_base_ui::{
    components::{Toasts, use_toasts},
    navigation::encode,
};

use crate::{
    client::{ApiError, ApiResult, BulkEdit, Client, Search, use_client},
    format,
};

pub use job::{Job, Status};
pub use layout::{Layout, Rect};
pub use listing::{Listing, Source};
pub use rendition::{display_url, tile_url};
pub use syntax::{Syntax, as_term, join_tags, split_tags};
pub use uploads::Uploads;

/// Keeps a request well under the server's limit on JSON bodies.
const IDS_PER_CALL: usize = 1000;

#[derive(Clone, Copy)]
pub struct Library {
    pub gallery: Listing,
    pub uploads: Uploads,
    /// Tells of each change to a share link from this tab.
    pub links_revision: Trigger,
    /// Counts the changes made from this tab, so that a listing can tell when it is out of date.
    revision: RwSignal<u32>,
    drafts: StoredValue<BTreeMap<String, String>>,
    client: Client,
    toasts: Toasts,
}

pub fn provide_library() {
    let (auth, client, revision) = (use_auth(), use_client(), RwSignal::new(0));
    let library = Library {
        gallery: Listing::new(client, revision.into()),
        uploads: Uploads::new(auth, client, revision),
        links_revision: Trigger::new(),
        revision,
        drafts: StoredValue::default(),
        client,
        toasts: use_toasts(),
    };
    provide_context(library);
    auth.tell_of_waiting_work(Signal::derive(move || {
        let waiting = library.uploads.count(Status::is_under_way) as u64;
        (waiting > 0)
            .then(|| format!("{} will carry on once you have signed in.", format::count(waiting, "upload")))
    }));
    auth.on_person_left(move || {
        library.uploads.clear();
        library.toasts.clear();
        library.gallery.select_none();
        library.drafts.write_value().clear();
    });
}

pub fn use_library() -> Library {
    expect_context()
}

/// The app path of a picture. The search goes along, to say which pictures are its neighbours.
pub fn image_path(id: &str, search: &Search) -> String {
    search.at(&format!("/images/{}", encode(id)))
}

/// The app path of the gallery, narrowed to one tag.
pub fn tag_path(tag: &str) -> String {
    Search { query: as_term(tag), ..Default::default() }.at("/")
}

impl Library {
    pub fn new_listing(self) -> Listing {
        Listing::new(self.client, self.revision.into())
    }

    pub fn mark_changed(self) {
        self.revision.update(|revision| *revision += 1);
    }

    pub fn track_changes(self) {
        self.revision.track();
    }

    /// Text for a field, which is still there when its page comes back.
    pub fn draft(self, key: String) -> RwSignal<String> {
        self.draft_over(key, String::new())
    }

    /// The same, for a field that starts out with what is `saved`.
    pub fn draft_over(self, key: String, saved: String) -> RwSignal<String> {
        let text = RwSignal::new(self.drafts.read_value().get(&key).unwrap_or(&saved).clone());
        Effect::new(move || match text.get() {
            text if text == saved => self.forget_draft(&key),
            text => _ = self.drafts.write_value().insert(key.clone(), text),
        });
        text
    }

    pub fn forget_draft(self, key: &str) {
        self.drafts.write_value().remove(key);
    }

    /// Offers to undo instead of asking first. Gives whether it worked.
    pub async fn move_to_trash(self, selection: Selection) -> bool {
        let outcome = self.client.move_to_trash(&selection).await;
        let Ok(trashed) = outcome.inspect_err(|error| self.report(error)) else { return false };
        self.gallery.remove(&trashed.ids);
        self.mark_changed();
        let message = format!("Moved {} to the trash", format::count(trashed.count, "picture"));
        self.toasts.undoable(message, move || spawn_local(self.restore(trashed.ids.clone())));
        true
    }

    pub async fn restore(self, ids: Vec<String>) {
        let restore_all = async {
            for ids in ids.chunks(IDS_PER_CALL) {
                self.client.restore(&Selection { ids: Some(ids.to_vec()), q: None }).await?;
            }
            ApiResult::Ok(())
        };
        match restore_all.await {
            Ok(()) => self.toasts.done(format!("Restored {}", format::count(ids.len() as u64, "picture"))),
            Err(error) => self.report(&error),
        }
        self.mark_changed();
    }

    /// Announces it with the words `done`, and offers to undo.
    pub async fn edit_many(self, change: &BulkEdit, done: &str) -> ApiResult<()> {
        let Retagged { count, undo_id, .. } = self.client.edit_many(change).await?;
        self.mark_changed();
        let undo_id = undo_id.unwrap_or_default();
        let message = format!("{done} {}", format::count(count, "picture"));
        let undone = match change {
            BulkEdit::Details(_) => "The dates and captions are as they were",
            _ => "The tags are as they were",
        };
        self.toasts.undoable(message, move || spawn_local(self.undo(undo_id.clone(), undone)));
        Ok(())
    }

    async fn undo(self, undo_id: String, undone: &'static str) {
        match self.client.undo(undo_id).await {
            Ok(_) => self.toasts.done(undone),
            Err(error) => self.report(&error),
        }
        self.mark_changed();
    }

    /// An expired session is announced once, by the shell, and not again by each call that met it.
    pub fn report(self, error: &ApiError) {
        if !error.is_unauthorized() {
            self.toasts.failed(error.detail.clone());
        }
    }
}
