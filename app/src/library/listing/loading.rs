//! Loads a listing's pages: after the loaded ones, before them, or in their place.

use std::ops::Range;

use gloo_timers::future::TimeoutFuture;
use leptos::{prelude::*, task::spawn_local};
use picket_api::{
    error::Code,
    library::{Image, ImagePage},
    timeline::Date,
};
use picket_base_ui::reactive::Task;

use super::state::{Listing, Progress, Reveal, ScrollState};
use crate::{
    browser::focus::is_focus_on,
    client::{ApiResult, Start, code_of},
};

/// A long listing is not reloaded whole, but only this many pictures to either side of what is in view.
const RELOAD_MARGIN: usize = 200;
const MILLISECONDS_BETWEEN_POLLS: u32 = 30;

#[derive(Clone, Copy, PartialEq)]
enum Placement {
    Later,
    Earlier {
        keeps_rows: bool,
    },
    /// Replaces the loaded pictures with a fresh copy of the same range.
    Reload,
    /// Replaces the loaded pictures with a different range.
    Jump(Reveal),
}

impl Listing {
    /// Reloads the pictures and swaps them in all at once, so that the page does not jump.
    pub fn reload(self) {
        let (loaded, in_view) = (self.images.read().len(), self.in_view.get());
        // The trash can only be read from its top.
        let kept = match loaded > 2 * RELOAD_MARGIN && self.selected_count() == 0 && self.search().is_some() {
            true => in_view.start.saturating_sub(RELOAD_MARGIN)..in_view.end + RELOAD_MARGIN,
            false => 0..loaded,
        };
        let first = self.id_at(kept.start).filter(|_| kept.start > 0 || self.offset() > 0);
        spawn_local(self.load(first.map_or(Start::Top, Start::From), kept.len(), Placement::Reload));
    }

    pub(super) fn open_at(self, id: String) {
        spawn_local(self.load(Start::From(id), 0, Placement::Jump(Reveal::WithFocus)));
    }

    /// Jumps to a month, without fetching the pictures in between.
    pub fn jump_to(self, month: &str) {
        let first = self.images.read().iter().position(|image| image.day().month() == Date::read(month));
        match first.filter(|first| *first > 0 || self.offset() == 0).and_then(|first| self.id_at(first)) {
            Some(id) if !self.is_loading() => self.point_at(id, Reveal::AtTheTop),
            _ => spawn_local(self.load(Start::From(month.into()), 0, Placement::Jump(Reveal::AtTheTop))),
        }
    }

    /// Fetches a page at whichever end of the listing `wanted` reaches.
    pub fn load_around(self, wanted: Range<usize>, keeps_rows: bool) {
        let is_busy = self.progress.with(|progress| progress.is_loading || progress.error.is_some());
        let ends = [wanted.start == 0, wanted.end >= self.images.read().len()];
        self.extend(ends.map(|is_wanted| is_wanted && !is_busy), keeps_rows)
            .into_iter()
            .for_each(spawn_local);
    }

    /// Loads pages until a group of pictures, such as a day, is complete at both ends. Returns whether that worked.
    pub async fn load_whole(self, is_part: &dyn Fn(&Image) -> bool) -> bool {
        let key = self.key.get_untracked();
        loop {
            let ends = self
                .images
                .with_untracked(|all| [all.first(), all.last()].map(|end| end.is_some_and(is_part)));
            // A second load would discard the first, whose caller would then ask again.
            if untrack(|| self.is_loading()) {
                TimeoutFuture::new(MILLISECONDS_BETWEEN_POLLS).await;
            } else {
                let Some(load) = untrack(|| self.extend(ends, true)) else { return true };
                load.await;
            }
            if untrack(|| self.error().is_some() || self.key.get() != key) {
                return false;
            }
        }
    }

    fn extend(self, [at_start, at_end]: [bool; 2], keeps_rows: bool) -> Option<Task> {
        let Progress { previous_cursor, next_cursor, .. } = self.progress.get();
        let later = next_cursor.filter(|_| at_end).map(|cursor| (cursor, Placement::Later));
        let earlier =
            previous_cursor.filter(|_| at_start).map(|cursor| (cursor, Placement::Earlier { keeps_rows }));
        later.or(earlier).map(|(cursor, placement)| self.load(Start::Cursor(cursor), 0, placement))
    }

    fn load(self, start: Start, at_least: usize, placement: Placement) -> Task {
        *self.latest_load.write_value() += 1;
        let (this_load, revision) = (self.latest_load.get_value(), self.revision.get_untracked());
        self.progress.update(|progress| (progress.is_loading, progress.error) = (true, None));
        let has_a_fallback = placement == Placement::Reload && matches!(start, Start::From(_));
        Box::pin(async move {
            let outcome = self.fetch(start, at_least).await;
            if self.latest_load.try_get_value() != Some(this_load) {
                return;
            }
            match outcome {
                Ok(page) => untrack(|| self.apply_page(page, placement, revision)),
                // The picture that it began at is gone.
                Err(error) if has_a_fallback && code_of(&error) == Some(Code::NotFound) => {
                    self.load(Start::Top, 0, placement).await;
                }
                Err(error) => self
                    .progress
                    .update(|progress| (progress.is_loading, progress.error) = (false, Some(error))),
            }
        })
    }

    fn apply_page(self, page: ImagePage, placement: Placement, revision: u32) {
        let ImagePage { items, total, next_cursor, previous_cursor, offset } = page;
        let mut progress = Progress { is_loading: false, ..self.progress.get() };
        let offset = offset.unwrap_or_default();
        // A picture whose date was changed meanwhile can come a second time.
        let unknown = |items: Vec<Image>| {
            items.into_iter().filter(|image| self.index_of(&image.id).is_none()).collect::<Vec<_>>()
        };
        match placement {
            Placement::Later => {
                let new = unknown(items);
                self.images.write().extend(new);
                progress.next_cursor = next_cursor;
            }
            Placement::Earlier { keeps_rows } => {
                let mut new = unknown(items);
                self.scroll_state.write_value().row_breaks.extend(self.id_at(0).filter(|_| keeps_rows));
                self.images.update(|images| {
                    new.append(images);
                    *images = new;
                });
                (progress.previous_cursor, progress.offset) = (previous_cursor, offset);
            }
            Placement::Reload | Placement::Jump(_) => {
                self.loaded_revision.set_value(revision);
                progress = Progress {
                    total: Some(total),
                    offset,
                    previous_cursor,
                    next_cursor,
                    ..Default::default()
                };
                let is_complete = progress.previous_cursor.is_none() && progress.next_cursor.is_none();
                self.replace(items, placement, is_complete);
            }
        }
        let reached = progress.offset + self.images.read().len() as u64;
        progress.total = Some(if progress.next_cursor.is_none() { reached } else { reached.max(total) });
        self.progress.set(progress);
    }

    fn replace(self, items: Vec<Image>, placement: Placement, is_complete: bool) {
        let was_at = self.index_of(&self.current.read());
        let were_loaded = std::mem::replace(&mut *self.images.write(), items);
        match placement {
            Placement::Jump(how) => {
                self.scroll_state.set_value(ScrollState::default());
                self.id_at(0).inspect(|first| self.point_at(first.clone(), how));
            }
            _ => {
                self.deselect_gone(&were_loaded, is_complete);
                if self.index_of(&self.current.read()).is_none() && is_focus_on(".tile *") {
                    was_at.inspect(|index| self.point_near(*index));
                }
            }
        }
    }

    /// Fetches one page, and then more until there are `at_least` pictures or the listing ends.
    pub(super) fn fetch(self, start: Start, at_least: usize) -> Task<ApiResult<ImagePage>> {
        let (client, search) = (self.client, untrack(|| self.search()));
        let page_from = move |start| {
            search.as_ref().map_or_else(|| client.trash(&start), |search| client.images(search, &start))
        };
        Box::pin(async move {
            let mut page = page_from(start).await?;
            while let Some(cursor) = page.next_cursor.clone().filter(|_| page.items.len() < at_least) {
                let mut next = page_from(Start::Cursor(cursor)).await?;
                page.items.append(&mut next.items);
                page.next_cursor = next.next_cursor;
            }
            Ok(page)
        })
    }
}
