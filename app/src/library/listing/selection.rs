//! Selects pictures in a listing, and turns the selection into a request.

use leptos::prelude::*;
use picket_api::library::{Image, Selection};

use super::Listing;
use crate::client::{Call, Start};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selected {
    /// Whether every match is selected, loaded or not. `ids` then lists the exceptions.
    everything: bool,
    /// The ids, sorted for binary search.
    ids: Vec<String>,
    /// The last picture that was clicked, where a shift-click's range starts.
    anchor: String,
}

impl Selected {
    fn has(&self, id: &str) -> bool {
        self.find(id).is_ok() != self.everything
    }

    fn find(&self, id: &str) -> Result<usize, usize> {
        self.ids.binary_search_by(|other| other.as_str().cmp(id))
    }

    fn set(&mut self, id: &str, is_selected: bool) {
        match (self.find(id), is_selected != self.everything) {
            (Err(place), true) => self.ids.insert(place, id.to_owned()),
            (Ok(place), false) => _ = self.ids.remove(place),
            _ => {}
        }
    }

    /// Selects or deselects an inclusive range. If one end is not loaded, only `to` is set.
    fn set_between(&mut self, from: &str, to: &str, is_selected: bool, loaded: &[&str]) {
        let position = |id: &str| loaded.iter().position(|&other| other == id);
        let range = match (position(from), position(to)) {
            (Some(from), Some(to)) => &loaded[from.min(to)..=from.max(to)],
            _ => &[to],
        };
        range.iter().for_each(|id| self.set(id, is_selected));
        self.anchor = to.to_owned();
    }

    /// Drops the ids that a reload no longer lists. An id that was never loaded is kept, unless the whole listing is
    /// now loaded.
    fn forget_gone(&mut self, were_loaded: &[Image], loaded: &[&str], is_complete: bool) {
        let mut listed = Self { ids: std::mem::take(&mut self.ids), ..Default::default() };
        let still_here = Vec::from_iter(loaded.iter().filter(|id| listed.has(id)));
        if is_complete {
            listed.ids.clear();
        } else if !self.everything {
            were_loaded.iter().for_each(|image| listed.set(&image.id, false));
        }
        still_here.iter().for_each(|id| listed.set(id, true));
        self.ids = listed.ids;
        // If only the exceptions remain, clear the selection, so that new pictures do not join it unseen.
        if self.everything && is_complete && self.ids.len() == loaded.len() {
            *self = Self::default();
        }
    }

    /// Toggles a picture. If the click `extends` the selection, the whole range gets that picture's new state.
    fn toggle(&mut self, id: &str, extends: bool, loaded: &[&str]) {
        let from = if extends { self.anchor.clone() } else { id.to_owned() };
        self.set_between(&from, id, !self.has(id), loaded);
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    const LOADED: [&str; 5] = ["a", "b", "c", "d", "e"];

    /// Presses each letter; a capital is a shift-click. `z` stands for all that is not loaded.
    fn after(mut selected: Selected, presses: &str) -> String {
        for press in presses.chars() {
            selected.toggle(&press.to_lowercase().to_string(), press.is_uppercase(), &LOADED);
        }
        LOADED.into_iter().chain(["z"]).filter(|id| selected.has(id)).collect()
    }

    #[test]
    fn clicks_toggle_and_shift_clicks_reach_from_the_last_one() {
        for (presses, expected) in
            [("ac", "ac"), ("aca", "c"), ("bD", "bcd"), ("eB", "bcde"), ("C", "c"), ("aEC", "ab")]
        {
            assert_eq!(after(Selected::default(), presses), expected, "{presses}");
        }
    }

    #[test]
    fn all_except_ends_when_only_the_exceptions_are_left() {
        let mut selected = Selected {
            everything: true,
            ids: ["a", "b", "x"].map(String::from).into(),
            ..Default::default()
        };
        selected.forget_gone(&[], &LOADED, false);
        assert_eq!(selected.ids, ["a", "b", "x"]);
        selected.forget_gone(&[], &LOADED, true);
        assert_eq!(selected.ids, ["a", "b"]);
        selected.forget_gone(&[], &["a", "b"], true);
        assert_eq!(selected, Selected::default());
    }

    #[test]
    fn a_click_after_select_all_leaves_all_the_others() {
        let all = || Selected { everything: true, ..Default::default() };
        assert_eq!(["c", "cc", "bD"].map(|presses| after(all(), presses)), ["abdez", "abcdez", "aez"]);
    }
}
