//! The set of selected pictures, as plain data: either a list of ids, or everything except such a list.

use picket_api::library::Image;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selected {
    /// Whether every match is selected, loaded or not. `ids` then lists the exceptions.
    pub(super) everything: bool,
    /// The ids, sorted for binary search.
    pub(super) ids: Vec<String>,
    /// The last picture that was clicked, where a shift-click's range starts.
    pub(super) anchor: String,
}

impl Selected {
    pub(super) fn has(&self, id: &str) -> bool {
        self.find(id).is_ok() != self.everything
    }

    fn find(&self, id: &str) -> Result<usize, usize> {
        self.ids.binary_search_by(|other| other.as_str().cmp(id))
    }

    pub(super) fn set(&mut self, id: &str, is_selected: bool) {
        match (self.find(id), is_selected != self.everything) {
            (Err(place), true) => self.ids.insert(place, id.to_owned()),
            (Ok(place), false) => _ = self.ids.remove(place),
            _ => {}
        }
    }

    /// Selects or deselects an inclusive range. If one end is not loaded, only `to` is set.
    pub(super) fn set_between(&mut self, from: &str, to: &str, is_selected: bool, loaded: &[&str]) {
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
    pub(super) fn forget_gone(&mut self, were_loaded: &[Image], loaded: &[&str], is_complete: bool) {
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
    pub(super) fn toggle(&mut self, id: &str, extends: bool, loaded: &[&str]) {
        let from = if extends { self.anchor.clone() } else { id.to_owned() };
        self.set_between(&from, id, !self.has(id), loaded);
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
