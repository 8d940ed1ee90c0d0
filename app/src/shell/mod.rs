//! What surrounds every page.

mod account_menu;
mod help;
mod intake;
mod top_bar;

use leptos::{html::Main, prelude::*};
use picket_auth_leptos::SessionBanner;
use picket_base_ui::navigation::use_navigator;
use web_sys::FocusOptions;

use self::{help::HelpSheet, intake::use_file_intake, top_bar::TopBar};
use crate::{browser::page::is_guest, components::ToastList};

#[component]
pub fn Shell(children: Children) -> impl IntoView {
    let main = NodeRef::<Main>::new();
    let help_is_open = RwSignal::new(false);
    let is_dragging_files = use_file_intake();
    focus_after_navigation(main);
    view! {
        <TopBar help_is_open />
        <main node_ref=main tabindex="-1" class:drop-target=is_dragging_files>
            {(!is_guest()).then(SessionBanner)}
            {children()}
        </main>
        <ToastList />
        {(!is_guest()).then(|| view! { <HelpSheet open=help_is_open /> })}
    }
}

/// A page load would put keyboard and screen reader at the new content. A router has to do so itself.
fn focus_after_navigation(main: NodeRef<Main>) {
    let navigator = use_navigator();
    let focus = move || {
        let Some(main) = main.get_untracked() else { return };
        if !main.contains(document().active_element().as_deref()) {
            let options = FocusOptions::new();
            options.set_prevent_scroll(true);
            _ = main.focus_with_options(&options);
        }
    };
    Effect::watch(move || navigator.path(), move |_, _, _| set_timeout(focus, Default::default()), false);
}
