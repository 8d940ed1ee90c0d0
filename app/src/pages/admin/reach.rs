//! What a choice of roles or of a scope would show, in numbers, before it is made.

use leptos::prelude::*;
use picket_api::{
    accounts::Role,
    auth::Permission,
    library::{Reach, ScopeChange},
};

use crate::{client::use_client, format};

/// The scope within which a role shows pictures, or their originals, if it does.
pub fn shown_scope(permissions: &[Permission], scope: &str) -> Option<String> {
    let shows = [Permission::Read, Permission::Edit, Permission::Delete];
    shows.iter().any(|one| permissions.contains(one)).then(|| scope.to_owned())
}

pub fn scope_of(role: &Role) -> Option<String> {
    shown_scope(&role.permissions, &role.scope)
}

/// "3 pictures, 1 of them private"
pub fn pictures(Reach { count, private, .. }: &Reach) -> String {
    match private {
        0 => format::count(*count, "picture"),
        _ => format!("{}, {} of them private", format::count(*count, "picture"), format::grouped(*private)),
    }
}

/// Empty where nothing moves.
pub fn movement(who: &str, Reach { gained, lost, .. }: &Reach) -> String {
    if gained + lost == 0 {
        String::new()
    } else {
        format!(" {who} will {}.", format::gain_and_loss(*gained, *lost))
    }
}

#[component]
pub fn ReachNote(change: Signal<ScopeChange>, words: Callback<Reach, String>) -> impl IntoView {
    let client = use_client();
    let reach = LocalResource::new(move || {
        let change = change.get();
        async move { client.reach(&change).await }
    });
    let shows_private = move || reach.get().and_then(Result::ok).is_some_and(|reach| reach.private > 0);
    let text = move || match reach.get() {
        None => "Counting pictures…".to_owned(),
        Some(Err(error)) => error.detail,
        Some(Ok(reach)) if reach.complete => words.run(reach),
        Some(Ok(reach)) => words.run(reach) + " Only the pictures that you can see are counted.",
    };
    view! { <p class="note" class:warning=shows_private role="status">{text}</p> }
}
