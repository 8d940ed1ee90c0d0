//! Names and their values, as a list to read.

use leptos::prelude::*;

#[component]
pub fn Facts(rows: Vec<(&'static str, String)>) -> impl IntoView {
    let row = |(name, value): (&'static str, String)| view! { <dt>{name}</dt> <dd>{value}</dd> }.into_any();
    view! { <dl class="facts">{Vec::from_iter(rows.into_iter().map(row))}</dl> }
}
