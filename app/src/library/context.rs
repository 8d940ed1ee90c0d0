//! The [`Library`] context, which holds the state that all pages share.

use leptos::prelude::*;
use picket_api::{
    library::{DetailsChange, Image, TagChange},
    suggestions::as_term,
};
use picket_auth_leptos::use_auth;
use picket_base_ui::{
    components::{Toasts, use_toasts},
    navigation::encode,
    reactive::Task,
};

use super::{
    drafts::Drafts,
    listing::Listing,
    uploads::{Status, Uploads},
};
use crate::{
    browser::preferences::preference,
    client::{ApiError, Client, Search, use_client},
    format,
};

/// The state that outlives a page: the gallery, the upload queue, unsent text and the undo history.
#[derive(Clone, Copy)]
pub struct Library {
    pub gallery: Listing,
    pub uploads: Uploads,
    pub drafts: Drafts,
    /// The size of the grid's pictures: `small`, `large`, or empty for the default.
    pub density: RwSignal<String>,
    /// Whether the viewer's page was reached from the grid's, which is then one step back.
    pub came_from_grid: StoredValue<bool>,
    /// Fires when an undo has made another picture the gallery's current one.
    pub undo_moved_cursor: Trigger,
    /// Fires at each change to a share link from this tab.
    pub links_revision: Trigger,
    /// The last picture that was fetched on its own, because the viewer's picture need not match the gallery's
    /// search.
    single_record: RwSignal<Option<Image>>,
    /// Counts the changes made from this tab, so that a listing can tell when it is out of date.
    revision: RwSignal<u32>,
    pub(super) undos: StoredValue<Vec<Undo>>,
    /// The queue of changes. The first is in progress.
    pub(super) queued: StoredValue<Vec<Option<Task>>, LocalStorage>,
    pub(super) client: Client,
    pub(super) toasts: Toasts,
}

/// What is needed to undo one change.
#[derive(Clone)]
pub enum Undo {
    Restore(Vec<String>),
    Trash(Vec<String>),
    /// A bulk edit, whose undo the server keeps under `id`. `message` is shown after undoing it.
    Bulk {
        id: String,
        version: String,
        message: &'static str,
    },
    /// A change of one picture's tags. `version` is the picture's version after the change.
    Tags {
        id: String,
        version: String,
        back: TagChange,
    },
    Details {
        id: String,
        version: String,
        back: DetailsChange,
    },
}

pub fn provide_library() {
    let (auth, client, revision) = (use_auth(), use_client(), RwSignal::new(0));
    let library = Library {
        gallery: Listing::new(client, revision),
        uploads: Uploads::new(auth, client, revision),
        drafts: Drafts::default(),
        density: preference("picket.density"),
        came_from_grid: StoredValue::default(),
        undo_moved_cursor: Trigger::new(),
        links_revision: Trigger::new(),
        single_record: RwSignal::default(),
        revision,
        undos: StoredValue::default(),
        queued: StoredValue::new_local(Vec::new()),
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
        library.drafts.clear();
        library.undos.write_value().clear();
        library.forget_single_record();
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
        Listing::new(self.client, self.revision)
    }

    pub fn mark_changed(self) {
        self.revision.update(|revision| *revision += 1);
    }

    /// Returns the number of changes so far. Read it in an effect to rerun that after each change.
    pub fn revision(self) -> u32 {
        self.revision.get()
    }

    pub fn record(self, id: &str) -> Option<Image> {
        let listed = self.gallery.images.read().iter().find(|image| image.id == id).cloned();
        listed.or_else(|| self.single_record.get().filter(|image| image.id == id))
    }

    pub fn keep_record(self, image: Image) {
        self.gallery.patch(&image);
        self.single_record.set(Some(image));
    }

    pub fn forget_single_record(self) {
        self.single_record.set(None);
    }

    /// Shows an error as a toast. An expired session is left out, because the banner already shows it.
    pub fn report(self, error: &ApiError) {
        if !error.is_unauthorized() {
            self.toasts.failed(error.detail.clone());
        }
    }
}
