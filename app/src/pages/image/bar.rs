//! The viewer's top bar, and the keyboard shortcuts for its buttons.

use leptos::prelude::*;
use picket_api::{
    auth::Permission,
    library::{Image, Selection},
};
use picket_base_ui::reactive::{When, live, memo};

use super::state::ViewerState;
use crate::{
    browser::{
        shortcuts::use_shortcut,
        viewport::{has_full_screen, is_full_screen, set_full_screen},
    },
    components::{Button, Icon, Look},
    format,
    library::use_library,
    sharing::ShareButton,
};

#[component]
pub fn Bar(state: ViewerState, image: Memo<Image>) -> impl IntoView {
    let listing = use_library().gallery;
    let can = move |permission| memo(move || image.read().permissions.contains(&permission));
    let (can_edit, can_delete) = (can(Permission::Edit), can(Permission::Delete));
    let place = move || {
        let number = |index| format::grouped(listing.offset() + index as u64 + 1);
        state
            .index()
            .map(|index| format!("{} of {}", number(index), format::grouped(listing.total())))
            .unwrap_or_default()
    };
    let this_one = Signal::derive(move || Selection::of_ids(vec![state.id.get()]));
    use_shortcut("s", move || state.toggle_slideshow());
    let slideshow = move || {
        let (label, icon) = if state.is_playing.get() {
            ("Stop the slideshow", Icon::PAUSE)
        } else {
            ("Slideshow", Icon::PLAY)
        };
        view! { <Button label icon look=Look::IconOnly on_press=move || state.toggle_slideshow() /> }
    };
    view! {
        <div class="viewer-bar controls">
            <Button label="Back to the gallery" icon=Icon::BACK look=Look::IconOnly on_press=move || state.close() />
            <div class="title">
                <h1>{live(move || image.read().filename.clone())}</h1>
                <p role="status">
                    <span>{live(place)}</span>
                    <When is=move || image.read().is_private()><span class="private">{Icon::LOCK.view()} "Private"</span></When>
                </p>
            </div>
            <When is=can_edit><ShareButton selection=this_one look=Look::IconOnly /></When>
            {live(slideshow)}
            {has_full_screen().then(|| control("Full screen", Icon::EXPAND, "f", (|| set_full_screen(!is_full_screen())).into()))}
            <When is=can_delete>{control("Delete", Icon::TRASH, "Delete Backspace", (move || state.delete()).into())}</When>
            {control("Details", Icon::INFO, "i", (move || state.set_panel(!state.has_panel())).into())}
        </div>
    }
}

fn control(label: &'static str, icon: Icon, keys: &'static str, on_press: Callback<()>) -> AnyView {
    use_shortcut(keys, move || on_press.run(()));
    view! { <Button label icon look=Look::IconOnly on_press /> }.into_any()
}
