//! A search, and its form in the app's URLs and in API calls.

use leptos::prelude::*;
use picket_api::library::Sort;
use picket_base_ui::navigation::{use_navigator, with_query};

/// A query and a sort order.
#[derive(Clone, Debug, PartialEq)]
pub struct Search {
    pub query: String,
    pub sort: Sort,
}

impl Search {
    /// Each order, with its name in addresses and its label. The first is the app's default, and not the API's.
    pub const SORTS: [(Sort, &str, &str); 6] = [
        (Sort::Taken, "taken", "Last taken"),
        (Sort::TakenOldest, "taken-oldest", "First taken"),
        (Sort::Newest, "newest", "Last added"),
        (Sort::Oldest, "oldest", "First added"),
        (Sort::Name, "name", "By name"),
        (Sort::Largest, "largest", "Largest first"),
    ];

    pub fn new(query: String, sort_name: &str) -> Self {
        let sort = Self::SORTS.iter().find(|(_, name, _)| *name == sort_name);
        Self { query, sort: sort.unwrap_or(&Self::SORTS[0]).0 }
    }

    /// Tracks the search in the URL while the path is `page`, or under it. The URL changes just before the page
    /// does, and this page must not run the next page's search.
    pub fn in_the_address(page: &'static str) -> Memo<Self> {
        let navigator = use_navigator();
        let is_here = move |path: String| if page == "/" { path == page } else { path.starts_with(page) };
        Memo::new(move |last: Option<&Self>| match last {
            Some(last) if !is_here(navigator.path()) => last.clone(),
            _ => Self::new(navigator.query("q"), &navigator.query("sort")),
        })
    }

    pub fn is_by_date(&self) -> bool {
        matches!(self.sort, Sort::Taken | Sort::TakenOldest)
    }

    fn sort_name(&self) -> &'static str {
        Self::SORTS.iter().find(|(sort, ..)| *sort == self.sort).map_or("", |(_, name, _)| name)
    }

    /// Returns `path` with this search as its query string.
    pub fn at(&self, path: &str) -> String {
        let sort = if self.sort == Self::SORTS[0].0 { "" } else { self.sort_name() };
        with_query(path, &[("q", &self.query), ("sort", sort)])
    }

    pub(super) fn for_api(&self, path: &str) -> String {
        with_query(path, &[("q", &self.query), ("sort", self.sort_name())])
    }
}

impl Default for Search {
    fn default() -> Self {
        Self::new(String::new(), "")
    }
}
