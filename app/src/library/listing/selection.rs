//! Selects pictures in a listing, and turns the selection into a request.

use leptos::prelude::*;
use picket_api::library::{Image, Selection};

use super::{selected::Selected, state::Listing};
use crate::client::{Call, Start};

impl Listing {
    pub fn toggle(self, id: &str, extends: bool) {
        self.change_selected(&|selected, loaded| selected.toggle(id, extends, loaded));
    }

    /// Adds the pictures from one to another to what was selected `before`.
    pub fn select_between(self, before: &Selected, from: &str, to: &str) {
        self.change_selected(&|selected, loaded| {
            selected.clone_from(before);
            selected.set_between(from, to, true, loaded);
        });
    }

    pub fn selected(self) -> Selected {
        self.selected.get_untracked()
    }

    fn change_selected(self, change: &dyn Fn(&mut Selected, &[&str])) {
        let images = self.images.read_untracked();
        change(&mut self.selected.write(), &Vec::from_iter(images.iter().map(|image| image.id.as_str())));
    }

    /// Selects all of a group such as a day, loaded or not. If all of it is selected, it deselects it.
    pub async fn toggle_group(self, is_part: impl Fn(&Image) -> bool) {
        let is_selected = !untrack(|| self.has_group(&is_part));
        if self.load_whole(&is_part).await {
            let (images, mut selected) = (self.images.read_untracked(), self.selected.write());
            images
                .iter()
                .filter(|image| is_part(image))
                .for_each(|image| selected.set(&image.id, is_selected));
        }
    }

    pub fn has_group(self, is_part: &dyn Fn(&Image) -> bool) -> bool {
        let selected = self.selected.read();
        // The cheap test comes first, so that nothing is scanned while nothing is selected.
        (selected.everything || !selected.ids.is_empty())
            && self.images.read().iter().all(|image| selected.has(&image.id) || !is_part(image))
    }

    pub fn select_all(self) {
        self.selected.set(Selected { everything: true, ..Default::default() });
    }

    pub fn select_none(self) {
        self.selected.try_set(Selected::default());
    }

    /// Deselects the pictures that a reload removed, so that an action affects no more than the selection bar says.
    pub(super) fn deselect_gone(self, were_loaded: &[Image], is_complete: bool) {
        self.change_selected(&|selected, loaded| selected.forget_gone(were_loaded, loaded, is_complete));
    }

    pub fn is_selected(self, id: &str) -> bool {
        self.selected.read().has(id)
    }

    pub fn selected_count(self) -> u64 {
        let selected = self.selected.read();
        let listed = selected.ids.len() as u64;
        if selected.everything { self.total().saturating_sub(listed) } else { listed }
    }

    /// The selection as the bulk routes take it.
    pub fn selection(self) -> Selection {
        match self.selected.get() {
            Selected { everything: true, ids, .. } => {
                Selection { except: ids, ..Selection::of_search(self.search().unwrap_or_default().query) }
            }
            Selected { ids, .. } => Selection::of_ids(ids),
        }
    }

    /// Returns the selected ids, fetching them if necessary, for the routes that take no search.
    pub fn selected_ids(self) -> Call<Vec<String>> {
        let (selected, all) = (self.selected(), self.fetch(Start::Top, usize::MAX));
        Box::pin(async move {
            if !selected.everything {
                return Ok(selected.ids);
            }
            Ok(all.await?.items.into_iter().map(|image| image.id).filter(|id| selected.has(id)).collect())
        })
    }
}
