//! What the server says in the page itself, which is known before any call.

use leptos::prelude::*;

/// Whether the page is a share link's.
pub fn is_guest() -> bool {
    has("meta[name=picket-guest]")
}

pub fn offers_links() -> bool {
    !has("meta[name=picket-without-links]")
}

fn has(selector: &str) -> bool {
    document().query_selector(selector).is_ok_and(|found| found.is_some())
}
