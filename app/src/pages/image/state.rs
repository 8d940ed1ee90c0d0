//! The viewer's state: the current picture, navigation, the slideshow and the details panel.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use picket_base_ui::{
    navigation::{Navigator, use_navigator},
    reactive::{latest, memo, on_change},
};

use crate::{
    browser::{preferences::preference, viewport::set_full_screen},
    client::Search,
    library::{Library, image_path, use_library},
};

const SLIDE_MILLISECONDS: u32 = 4000;

#[derive(Clone, Copy)]
pub struct ViewerState {
    pub id: Memo<String>,
    pub search: Memo<Search>,
    pub is_playing: RwSignal<bool>,
    /// The saved state of the details panel, which is empty while it is closed.
    panel: RwSignal<String>,
    came_from_grid: bool,
    library: Library,
    navigator: Navigator,
}

impl ViewerState {
    pub fn new() -> Self {
        let (library, navigator) = (use_library(), use_navigator());
        // The address changes a moment before the page does.
        let id = Memo::new(move |last: Option<&String>| {
            navigator
                .path()
                .strip_prefix("/images/")
                .map(|id| id.trim_end_matches('/').to_owned())
                .or(last.cloned())
                .unwrap_or_default()
        });
        let state = Self {
            id,
            search: Search::in_the_address("/images/"),
            is_playing: RwSignal::new(false),
            panel: preference("picket.panel"),
            came_from_grid: std::mem::take(&mut library.came_from_grid.write_value()),
            library,
            navigator,
        };
        library.gallery.follow_picture(state.search.into(), id);
        on_change(
            move || library.undo_moved_cursor.track(),
            move || state.go_to(&library.gallery.current.get()),
        );
        let slide = memo(move || if state.is_playing.get() { id.get() } else { String::new() });
        latest(move || {
            (!slide.read().is_empty()).then_some(())?;
            Some(Box::pin(async move {
                TimeoutFuture::new(SLIDE_MILLISECONDS).await;
                untrack(|| state.is_playing.set(state.step(1)));
            }))
        });
        on_cleanup(|| set_full_screen(false));
        state
    }

    /// Returns the picture's index in the gallery's listing, or `None` if it does not match the search.
    pub fn index(self) -> Option<usize> {
        self.library.gallery.index_of(&self.id.read())
    }

    pub fn neighbour(self, side: isize) -> Option<String> {
        self.library.gallery.id_at(self.index()?.checked_add_signed(side)?)
    }

    /// Moves to the previous (-1) or next (1) picture, and returns whether there was one.
    pub fn step(self, side: isize) -> bool {
        self.neighbour(side).inspect(|id| self.go_to(id)).is_some()
    }

    /// Replaces the history entry, so that Back leads to the gallery however many pictures were viewed.
    fn go_to(self, id: &str) {
        self.navigator.replace(&image_path(id, &self.search.get()));
    }

    pub fn close(self) {
        match window().history() {
            Ok(history) if self.came_from_grid => _ = history.back(),
            _ => self.navigator.push(&self.search.get().at("/")),
        }
    }

    pub fn delete(self) {
        let id = self.id.get();
        if !self.step(1) && !self.step(-1) {
            self.close();
        }
        self.library.trash_at_once(id);
    }

    pub fn has_panel(self) -> bool {
        !self.panel.read().is_empty() && !self.is_playing.get()
    }

    pub fn set_panel(self, is_open: bool) {
        self.is_playing.set(false);
        self.panel.set(if is_open { "open" } else { "" }.into());
    }

    pub fn toggle_slideshow(self) {
        self.is_playing.set(!self.is_playing.get());
    }
}
