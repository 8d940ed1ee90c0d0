//! The state of a [`Listing`], and how it follows the search, the user and changes to the library.

use std::ops::Range;

use leptos::prelude::*;
use picket_api::library::Image;
use picket_auth_leptos::{Auth, use_auth};
use picket_base_ui::reactive::{effect, memo};

use super::selected::Selected;
use crate::client::{ApiError, Client, Search};

/// A listing this short takes one call to reload, so it is reloaded at every visit.
const CHEAP_TO_RELOAD: usize = 100;

#[derive(Clone, PartialEq)]
pub enum Source {
    Search(Search),
    Trash,
}

/// Identifies what is listed and for whom, because the same search finds different pictures for another user.
#[derive(Clone, PartialEq)]
pub(super) struct ListingKey {
    source: Source,
    user_id: Option<String>,
}

#[derive(Clone, Default)]
pub(super) struct Progress {
    /// `None` until the first page is here.
    pub(super) total: Option<u64>,
    /// How many pictures come before the loaded ones.
    pub(super) offset: u64,
    pub(super) previous_cursor: Option<String>,
    pub(super) next_cursor: Option<String>,
    pub(super) is_loading: bool,
    pub(super) error: Option<ApiError>,
}

/// The grid's scroll state, which is restored when the user comes back to it.
#[derive(Clone, Default)]
pub struct ScrollState {
    pub scroll_position: f64,
    /// The first picture in view and the top of its tile, which is held still when rows come or go above it.
    pub anchor: Option<(String, u32)>,
    /// Pictures that were first before earlier ones were loaded. Each still begins a row, so that the rows below do
    /// not move.
    pub row_breaks: Vec<String>,
}

/// Asks the grid to show the current picture.
#[derive(Clone, Copy, PartialEq)]
pub enum Reveal {
    WithFocus,
    AtTheTop,
}

#[derive(Clone, Copy)]
pub struct Listing {
    pub images: RwSignal<Vec<Image>>,
    /// The id of the picture that has the keyboard cursor.
    pub current: RwSignal<String>,
    pub reveal: RwSignal<Option<Reveal>>,
    /// The indices in `images` of the pictures that are in the viewport.
    pub in_view: RwSignal<Range<usize>>,
    pub scroll_state: StoredValue<ScrollState>,
    pub(super) selected: RwSignal<Selected>,
    pub(super) key: RwSignal<Option<ListingKey>>,
    pub(super) progress: RwSignal<Progress>,
    /// Numbers the loads, so that only the latest one is applied.
    pub(super) latest_load: StoredValue<u32>,
    pub(super) revision: RwSignal<u32>,
    pub(super) loaded_revision: StoredValue<u32>,
    auth: Auth,
    pub(super) client: Client,
}

impl Listing {
    pub(in crate::library) fn new(client: Client, revision: RwSignal<u32>) -> Self {
        Self {
            images: RwSignal::default(),
            current: RwSignal::default(),
            reveal: RwSignal::default(),
            in_view: RwSignal::default(),
            scroll_state: StoredValue::default(),
            selected: RwSignal::default(),
            key: RwSignal::default(),
            progress: RwSignal::default(),
            latest_load: StoredValue::default(),
            revision,
            loaded_revision: StoredValue::default(),
            auth: use_auth(),
            client,
        }
    }

    /// Keeps the listing up to date with `source`, the user and the library, while the calling page exists.
    pub fn follow(self, source: Signal<Source>) {
        let key = self.track_source(source);
        effect(move || {
            key.track();
            let is_stale = self.loaded_revision.get_value() != self.revision.get();
            if is_stale || self.images.read_untracked().len() <= CHEAP_TO_RELOAD {
                untrack(|| self.reload());
            }
        });
    }

    /// Loads the pictures around `id`, for the viewer. It does not follow changes, so that a picture keeps its place
    /// when it no longer matches.
    pub fn follow_picture(self, search: Signal<Search>, id: Memo<String>) {
        let key = self.track_source(Signal::derive(move || Source::Search(search.get())));
        effect(move || {
            key.track();
            let id = id.get();
            self.point_at(id.clone(), Reveal::WithFocus);
            untrack(|| self.index_of(&id).is_none().then(|| self.open_at(id)));
        });
        effect(move || {
            const AHEAD: usize = 5;
            self.index_of(&id.read())
                .inspect(|index| self.load_around(index.saturating_sub(AHEAD)..index + AHEAD, false));
        });
    }

    fn track_source(self, source: Signal<Source>) -> Memo<ListingKey> {
        let key = memo(move || ListingKey {
            source: source.get(),
            user_id: self.auth.identity().map(|identity| identity.user.id),
        });
        // Also switch immediately, so that the previous listing's pictures are never rendered.
        self.switch_to(key.get_untracked());
        effect(move || self.switch_to(key.get()));
        key
    }

    fn switch_to(self, key: ListingKey) {
        let previous = self.key.get_untracked();
        if previous.as_ref() == Some(&key) {
            return;
        }
        // The selection outlasts a change of person, as that may be an expiry and a new sign-in.
        if previous.is_none_or(|previous| previous.source != key.source) {
            self.select_none();
        }
        *self.latest_load.write_value() += 1;
        self.key.set(Some(key));
        self.images.set(Vec::new());
        self.reveal.set(None);
        self.progress.set(Progress::default());
        self.scroll_state.set_value(ScrollState::default());
    }

    pub fn point_at(self, id: String, how: Reveal) {
        self.current.set(id);
        self.reveal.set(Some(how));
    }

    /// Takes pictures out of view at once, ahead of the reload. The one that followed them becomes current.
    pub(in crate::library) fn remove(self, ids: &[String]) {
        let (is_gone, before) = (|image: &Image| ids.contains(&image.id), self.images.read_untracked().len());
        let first = self.images.read_untracked().iter().position(is_gone);
        self.images.write().retain(|image| !is_gone(image));
        let gone = (before - self.images.read_untracked().len()) as u64;
        self.progress
            .update(|progress| progress.total = progress.total.map(|total| total.saturating_sub(gone)));
        first.inspect(|first| self.point_near(*first));
        self.select_none();
    }

    pub(super) fn point_near(self, index: usize) {
        let images = self.images.read_untracked();
        images
            .get(index)
            .or(images.last())
            .inspect(|image| self.point_at(image.id.clone(), Reveal::WithFocus));
    }

    /// Puts a newer record in the place of the one that is listed.
    pub(in crate::library) fn patch(self, image: &Image) {
        let index = untrack(|| self.index_of(&image.id))
            .filter(|index| self.images.read_untracked()[*index] != *image);
        index.inspect(|index| self.images.write()[*index] = image.clone());
    }

    pub fn index_of(self, id: &str) -> Option<usize> {
        self.images.read().iter().position(|image| image.id == id)
    }

    pub fn id_at(self, index: usize) -> Option<String> {
        self.images.read().get(index).map(|image| image.id.clone())
    }

    /// Returns the search that is listed, or `None` for the trash.
    pub fn search(self) -> Option<Search> {
        match self.key.get()?.source {
            Source::Search(search) => Some(search),
            Source::Trash => None,
        }
    }

    pub fn total(self) -> u64 {
        self.progress.read().total.unwrap_or_default()
    }

    pub fn offset(self) -> u64 {
        self.progress.read().offset
    }

    pub fn is_empty(self) -> bool {
        self.progress.read().total == Some(0)
    }

    pub fn is_loading(self) -> bool {
        self.progress.read().is_loading
    }

    /// Returns whether more pictures are on their way. Reloading a complete listing does not count.
    pub fn is_loading_more(self) -> bool {
        self.progress.with(|it| it.is_loading && (it.total.is_none() || it.next_cursor.is_some()))
    }

    pub fn error(self) -> Option<ApiError> {
        self.progress.read().error.clone()
    }
}
