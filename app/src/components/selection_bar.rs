//! The toolbar that appears while pictures are selected.

use leptos::prelude::*;
use picket_base_ui::{
    components::{Button, Icon, Look},
    reactive::{When, live},
};

use crate::{format, library::Listing};

/// Shows the number of selected pictures. The children are the action buttons.
#[component]
pub fn SelectionBar(listing: Listing, children: ChildrenFn) -> impl IntoView {
    let can_select_more = move || listing.selected_count() < listing.total();
    view! {
        <When is=move || listing.selected_count() != 0>
            <section class="selection-bar" aria-label="Selection">
                <Button
                    label="Clear selection"
                    icon=Icon::CLOSE
                    look=Look::IconOnly
                    on_press=move || listing.select_none()
                />
                <strong role="status">
                    {live(move || format!("{} selected", format::grouped(listing.selected_count())))}
                </strong>
                <When is=can_select_more>
                    <Button
                        label=move || format!("Select all {}", format::grouped(listing.total()))
                        look=Look::Quiet
                        on_press=move || listing.select_all()
                    />
                </When>
                <div class="actions">{children()}</div>
            </section>
        </When>
    }
}
