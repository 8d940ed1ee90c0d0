//! What the server says in the page itself, which is known before any call.

use super::elements::find;

/// Whether the page is a share link's.
pub fn is_guest() -> bool {
    find("meta[name=picket-guest]").is_some()
}

pub fn offers_links() -> bool {
    find("meta[name=picket-without-links]").is_none()
}

/// The gallery's first rows stay in view until the app has its own. A screen reader needs only the app's.
pub fn silence_first_rows() {
    _ = find("#first-rows").map(|rows| rows.set_attribute("aria-hidden", "true"));
}

pub fn remove_first_rows() {
    find("#first-rows").inspect(|rows| rows.remove());
}

/// The address of this picture's thumbnail, if the first rows are showing it.
pub fn shown_in_first_rows(id: &str) -> Option<String> {
    find(&format!("#first-{id} img")).filter(|image| image.offset_parent().is_some())?.get_attribute("src")
}
