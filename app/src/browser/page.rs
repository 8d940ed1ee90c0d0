//! Reads what the server put into the HTML page: its `<meta>` flags, and the server-rendered first rows of the
//! gallery.

use super::elements::find;

/// Whether the page is a share link's.
pub fn is_guest() -> bool {
    find("meta[name=picket-guest]").is_some()
}

pub fn offers_links() -> bool {
    find("meta[name=picket-without-links]").is_none()
}

/// Hides the server-rendered rows from screen readers. They stay visible until the app has rendered its own.
pub fn hide_first_rows_from_screen_readers() {
    _ = find("#first-rows").map(|rows| rows.set_attribute("aria-hidden", "true"));
}

pub fn remove_first_rows() {
    find("#first-rows").inspect(|rows| rows.remove());
}

/// The address of this picture's thumbnail, if the first rows are showing it.
pub fn shown_in_first_rows(id: &str) -> Option<String> {
    find(&format!("#first-{id} img")).filter(|image| image.offset_parent().is_some())?.get_attribute("src")
}
