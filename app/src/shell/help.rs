//! The help dialog, opened with `?`, which lists the search syntax and the keyboard shortcuts.

use leptos::prelude::*;
use picket_base_ui::navigation::use_navigator;

use crate::{browser::shortcuts::use_shortcut, components::Dialog};

type Entries = &'static [(&'static str, &'static str)];

const SEARCHES: Entries = &[
    ("italy 2008", "Any words: tags, captions, years"),
    ("cat dog", "Both tags"),
    ("cat|dog", "Either tag"),
    ("-dog", "Without the tag"),
    ("ca*", "Any tag that starts with “ca”"),
    ("\"old town\"", "Exactly this tag"),
    ("text:lake", "Part of a caption, tag or file name"),
    ("taken:2019-07", "Taken in a year, month or day"),
    ("taken:2019..2021", "Taken between two dates"),
    ("by:me", "Uploaded by you"),
    ("name:beach", "Part of the file name"),
    ("type:gif", "A file type"),
    ("is:untagged", "No tags yet"),
];

const KEYS: Entries = &[
    ("/", "Search"),
    ("g", "Go to the gallery"),
    ("t", "Go to the tags"),
    ("u", "Go to upload"),
    ("← ↑ → ↓", "Move in the grid; with Shift, select"),
    ("Space", "Select a picture"),
    ("a", "Select all"),
    ("e", "Edit tags"),
    ("Delete", "Move to the trash"),
    ("Ctrl+Z", "Undo"),
    ("Esc", "Leave a field, deselect, or go back"),
    ("?", "Show this sheet"),
];

const VIEWER_KEYS: Entries = &[
    ("← →", "Previous and next picture"),
    ("+ - 0", "Zoom in, out, and to fit"),
    ("i", "Details"),
    ("f", "Full screen"),
    ("s", "Slideshow"),
];

#[component]
pub fn HelpDialog(open: RwSignal<bool>) -> impl IntoView {
    let navigator = use_navigator();
    use_shortcut("?", move || open.set(true));
    for (key, path) in [("g", "/"), ("t", "/tags"), ("u", "/upload")] {
        use_shortcut(key, move || navigator.push(path));
    }
    view! {
        <Dialog title="Help" open>
            <div class="help" tabindex="0" role="group" aria-label="Reference">
                <Table title="Searching" entries=SEARCHES />
                <Table title="Keyboard shortcuts" entries=KEYS />
                <Table title="In the viewer" entries=VIEWER_KEYS />
            </div>
        </Dialog>
    }
}

#[component]
fn Table(title: &'static str, entries: Entries) -> impl IntoView {
    let row = |&(typed, meaning): &(&'static str, &'static str)| {
        view! {
            <dt><kbd>{typed}</kbd></dt> <dd>{meaning}</dd>
        }
    };
    view! {
        <div>
            <h3>{title}</h3>
            <dl class="facts">{entries.iter().map(row).collect_view()}</dl>
        </div>
    }
}
