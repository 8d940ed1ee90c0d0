//! A search, as the app and the API both spell it.

use picket_api::library::Sort;
use picket_base_ui::navigation::with_query;

/// Which pictures, in which order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Search {
    pub query: String,
    pub sort: Sort,
}

impl Search {
    /// Each order, with its name in addresses and its label.
    pub const SORTS: [(Sort, &str, &str); 6] = [
        (Sort::Newest, "", "Last added"),
        (Sort::Oldest, "oldest", "First added"),
        (Sort::Taken, "taken", "Last taken"),
        (Sort::TakenOldest, "taken-oldest", "First taken"),
        (Sort::Name, "name", "By name"),
        (Sort::Largest, "largest", "Largest first"),
    ];

    pub fn new(query: String, sort_name: &str) -> Self {
        let sort = Self::SORTS.iter().find(|(_, name, _)| *name == sort_name);
        Self { query, sort: sort.map(|(sort, ..)| *sort).unwrap_or_default() }
    }

    pub fn sort_name(&self) -> &'static str {
        Self::SORTS.iter().find(|(sort, ..)| *sort == self.sort).map_or("", |(_, name, _)| name)
    }

    /// `path`, with this search as its query string.
    pub fn at(&self, path: &str) -> String {
        with_query(path, &[("q", &self.query), ("sort", self.sort_name())])
    }
}
