//! Which pictures of a listing are selected.

use std::collections::BTreeSet;

use leptos::prelude::*;
use picket_api::library::Selection;

use super::Listing;
use crate::client::ApiResult;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selected {
    /// All that match, loaded or not. `ids` is then unused.
    everything: bool,
    ids: BTreeSet<String>,
    /// The last one pressed, from where a shift-click reaches.
    anchor: Option<String>,
}

impl Selected {
    fn toggle(&mut self, id: &str, extends: bool, loaded: &[&str]) {
        if std::mem::take(&mut self.everything) {
            self.ids = loaded.iter().map(|&id| id.to_owned()).collect();
        }
        let position = |id: &str| loaded.iter().position(|&other| other == id);
        let anchor = self.anchor.as_deref().filter(|_| extends).and_then(position);
        let range = match (anchor, position(id)) {
            (Some(anchor), Some(pressed)) => &loaded[anchor.min(pressed)..=anchor.max(pressed)],
            _ => &[id],
        };
        // The whole range follows the picture that was pressed.
        let selects = !self.ids.contains(id);
        for &id in range {
            _ = if selects { self.ids.insert(id.to_owned()) } else { self.ids.remove(id) };
        }
        self.anchor = Some(id.to_owned());
    }
}

impl Listing {
    pub fn toggle(self, id: &str, extends: bool) {
        let images = self.images.read_untracked();
        let loaded: Vec<_> = images.iter().map(|image| image.id.as_str()).collect();
        self.selected.update(|selected| selected.toggle(id, extends, &loaded));
    }

    pub fn select_all(self) {
        self.selected.set(Selected { everything: true, ..Default::default() });
    }

    pub fn select_none(self) {
        self.selected.try_set(Selected::default());
    }

    /// An action must never reach a picture that is no longer there to be seen as selected.
    pub(super) fn deselect_missing(self) {
        let images = self.images.read_untracked();
        let loaded: BTreeSet<_> = images.iter().map(|image| &image.id).collect();
        self.selected.update(|selected| selected.ids.retain(|id| loaded.contains(id)));
    }

    pub fn is_selected(self, id: &str) -> bool {
        self.selected.with(|selected| selected.everything || selected.ids.contains(id))
    }

    pub fn selected_count(self) -> u64 {
        self.selected
            .with(|selected| if selected.everything { self.total() } else { selected.ids.len() as u64 })
    }

    /// The selection as the bulk routes take it.
    pub fn selection(self) -> Selection {
        match self.selected.get() {
            Selected { everything: true, .. } => Selection { ids: None, q: Some(self.search().query) },
            Selected { ids, .. } => Selection { ids: Some(ids.into_iter().collect()), q: None },
        }
    }

    /// For the routes that take no search.
    pub async fn selected_ids(self) -> ApiResult<Vec<String>> {
        match untrack(|| self.selection()).ids {
            Some(ids) => Ok(ids),
            None => self.all_ids().await,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Presses each letter; a capital is a shift-click.
    fn after(mut selected: Selected, presses: &str) -> String {
        for press in presses.chars() {
            selected.toggle(
                &press.to_lowercase().to_string(),
                press.is_uppercase(),
                &["a", "b", "c", "d", "e"],
            );
        }
        selected.ids.into_iter().collect()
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
    fn a_click_after_select_all_leaves_the_other_loaded_pictures() {
        assert_eq!(after(Selected { everything: true, ..Default::default() }, "c"), "abde");
    }
}
