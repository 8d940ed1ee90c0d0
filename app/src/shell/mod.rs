//! The app shell around every page: the top bar, toasts, help and global listeners.

mod account_menu;
mod file_drop;
mod help;
mod image_retry;
mod search_box;
mod top_bar;
mod upload_toast;

use leptos::{html::Main, prelude::*};
use picket_auth_leptos::SessionBanner;
use picket_base_ui::{
    navigation::use_navigator,
    reactive::{effect, memo, on_change},
};

use self::{
    file_drop::use_file_drop, help::HelpDialog, image_retry::retry_failed_images, top_bar::TopBar,
    upload_toast::announce_uploads,
};
use crate::{
    browser::{
        focus::focus_in_place,
        page::{hide_first_rows_from_screen_readers, is_guest, remove_first_rows},
        shortcuts::use_undo_shortcut,
    },
    components::ToastList,
    library::use_library,
};

#[component]
pub fn Shell(children: Children) -> impl IntoView {
    let main = NodeRef::<Main>::new();
    let help_is_open = RwSignal::new(false);
    let is_dragging_files = use_file_drop();
    let library = use_library();
    focus_after_navigation(main);
    announce_uploads();
    retry_failed_images();
    hide_first_rows_from_screen_readers();
    // This also runs at first, because a tap on a server-rendered row may have navigated before now.
    let navigator = use_navigator();
    effect(move || _ = (navigator.path() != "/").then(remove_first_rows));
    use_undo_shortcut(move || library.undo_last());
    view! {
        <TopBar help_is_open />
        <main node_ref=main tabindex="-1" class:drop-target=is_dragging_files>
            {(!is_guest()).then(SessionBanner)}
            {children()}
        </main>
        <ToastList />
        {(!is_guest()).then(|| view! { <HelpDialog open=help_is_open /> })}
    }
}

/// Moves the focus to the new content after navigation, as a page load would, for keyboards and screen readers.
fn focus_after_navigation(main: NodeRef<Main>) {
    let navigator = use_navigator();
    let focus = move || {
        let Some(main) = main.get_untracked() else { return };
        if !main.contains(document().active_element().as_deref()) {
            focus_in_place(&main);
        }
    };
    let path = memo(move || navigator.path());
    on_change(move || path.track(), move || set_timeout(focus, Default::default()));
}
