//! A paginated view of the audit log.

use leptos::prelude::*;
use picket_auth_types::{
    App,
    security::{AuditEntry, AuditPage},
};
use picket_base_ui::{
    components::{Button, Loaded},
    format,
};

use super::{changes::use_changes, forms::Entry};
use crate::{client::AuditFilter, context::use_auth};

#[component]
pub fn AuditLog(#[prop(into)] filter: Signal<AuditFilter>) -> impl IntoView {
    // A cursor belongs to the filter that gave it, so a new filter starts at the newest entry.
    let position = RwSignal::new((AuditFilter::default(), String::new()));
    let cursor = move || {
        position.with(|(of, cursor)| if *of == filter.get() { cursor.clone() } else { String::new() })
    };
    let go = move |cursor| position.set((filter.get(), cursor));
    let resource = use_changes().load(move |client| client.audit_log(&filter.get(), &cursor()));
    let auth = use_auth();
    let page = move |AuditPage { items, next_cursor, .. }| {
        let nothing = items.is_empty().then(|| view! { <p class="hint">"No entries."</p> });
        view! {
            {nothing}
            <ul class="entries log" tabindex="0" aria-label="Entries">
                {items.into_iter().map(|one| entry(one, &auth.app())).collect_view()}
            </ul>
            <div class="actions">
                {(!cursor().is_empty()).then(|| view! {
                    <Button label="Newest" on_press=move || go(String::new()) />
                })}
                {next_cursor.map(|next| view! { <Button label="Older" on_press=move || go(next.clone()) /> })}
            </div>
        }
    };
    view! { <Loaded resource children=page /> }
}

fn entry(entry: AuditEntry, app: &App) -> impl IntoView + use<> {
    let words = app.audit_events.iter().find(|(name, _)| *name == entry.event);
    let title = words.map_or(entry.event, |(_, words)| (*words).to_owned());
    let who = match (entry.actor, entry.subject) {
        (Some(actor), Some(subject)) if actor != subject => format!("{subject}, by {actor}"),
        (actor, subject) => actor.or(subject).unwrap_or_default(),
    };
    let notes = vec![who, entry.detail, format::date_and_time(entry.at), entry.address.unwrap_or_default()];
    view! { <Entry title notes /> }
}
