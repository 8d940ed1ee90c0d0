//! Line icons on a 24-unit grid. They are decorative: the text beside them carries the meaning.

use leptos::prelude::*;

/// An SVG path.
#[derive(Clone, Copy, PartialEq)]
pub struct Icon(pub &'static str);

impl Icon {
    pub const ALERT: Self = Self("M12 4 2.5 20h19zM12 10v4.5M12 17.3v.2");
    pub const BACK: Self = Self("M20 12H4M10 6l-6 6 6 6");
    pub const CHECK: Self = Self("m5 12.5 4.5 4.5L19 7.5");
    pub const CLOSE: Self = Self("M6 6l12 12M18 6 6 18");
    pub const COPY: Self = Self("M9 9h11v11H9zM15 9V4H4v11h5");
    pub const DOWNLOAD: Self = Self("M12 4v11M7 10.5l5 5 5-5M4 16v4h16v-4");
    pub const EDIT: Self = Self("M4 20l1-5L16 4l4 4L9 19zM13.5 6.5l4 4");
    pub const EXPAND: Self = Self("M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5");
    pub const FENCE: Self =
        Self("M3 21V9l2-3 2 3v12zM10 21V6l2-3 2 3v15zM17 21V9l2-3 2 3v12zM7 15h3M14 15h3");
    pub const FOLDER: Self = Self("M3 5h6l2 3h10v11H3z");
    pub const HELP: Self =
        Self("M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M9.5 9.5a2.5 2.5 0 1 1 4 2c-1 .7-1.5 1-1.5 2M12 16.8v.2");
    pub const INFO: Self = Self("M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M12 11v6M12 7.5v.2");
    pub const GRID: Self = Self("M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z");
    pub const PAUSE: Self = Self("M8 5v14M16 5v14");
    pub const PLAY: Self = Self("M7 4.5v15L19 12z");
    pub const KEY: Self = Self("M8 11a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M11.3 12.3 20 4M16.5 7.5l3 3");
    pub const LINK: Self =
        Self("M10 7l2-2a4.95 4.95 0 0 1 7 7l-2 2M14 17l-2 2a4.95 4.95 0 0 1-7-7l2-2M9 15l6-6");
    pub const LOCK: Self = Self("M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4M12 15v2");
    pub const NEXT: Self = Self("m9 5 7 7-7 7");
    pub const PICTURE: Self = Self("M3 4h18v16H3zM3 17l6-6 5 5 2-2 5 5M16 8.5v.2");
    pub const PREVIOUS: Self = Self("m15 5-7 7 7 7");
    pub const RETRY: Self = Self("M19.5 14.5A8 8 0 1 1 18.5 7.5L20 9M20 4v5h-5");
    pub const SEARCH: Self = Self("M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M15.5 15.5 20 20");
    pub const SHARE: Self = Self("M12 15V3M8 7l4-4 4 4M8 11H5v10h14V11h-3");
    pub const SHIELD: Self = Self("M12 3 4 6v6c0 4.5 3.5 7.5 8 9 4.5-1.5 8-4.5 8-9V6z");
    pub const SIGN_OUT: Self = Self("M10 4H4v16h6M9 12h12M16 7l5 5-5 5");
    pub const TAG: Self = Self("M3 3h8l10 10-8 8L3 11zM7.5 7.4v.2");
    pub const TRASH: Self = Self("M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5");
    pub const UNDO: Self = Self("M8 4 3 9l5 5M3 9h12a5.5 5.5 0 0 1 0 11h-5");
    pub const UPLOAD: Self = Self("M12 16V4M7 9l5-5 5 5M4 16v4h16v-4");
    pub const USER: Self = Self("M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8M4.5 21a7.5 6 0 0 1 15 0");

    pub fn view(self) -> impl IntoView {
        view! {
            <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
                <path d=self.0 />
            </svg>
        }
    }
}
