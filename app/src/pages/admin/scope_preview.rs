//! Previews how many pictures a choice of roles or a scope would show, before it is saved.

use leptos::prelude::*;
use picket_api::{
    accounts::Role,
    auth::Permission,
    library::{Reach, ScopeChange},
};
use picket_auth_leptos::{Occasion, RoleShift};
use picket_base_ui::reactive::{Fetched, live};

use crate::{client::use_client, format};

/// The scopes within which these roles show pictures, or their originals.
fn scopes(roles: &[Role]) -> Vec<String> {
    let shows = |role: &&Role| role.permissions.iter().any(|name| Permission::shows_pictures(name));
    roles.iter().filter(shows).map(|role| role.scope.clone()).collect()
}

/// Formats the count, and mentions private pictures only if there are some.
fn pictures(Reach { count, private, .. }: &Reach) -> String {
    match private {
        0 => format::count(*count, "picture"),
        _ => format::pictures_and_private(*count, *private),
    }
}

/// Says how many pictures `who` gains and loses. It is empty if there is no change.
fn movement(who: &str, Reach { gained, lost, .. }: &Reach) -> String {
    if gained + lost == 0 {
        String::new()
    } else {
        format!(" {who} will {}.", format::gain_and_loss(*gained, *lost))
    }
}

fn in_words(shift: &RoleShift, counts: &Reach) -> String {
    let they_will_see =
        format!("They will see {}.", format::pictures_and_private(counts.count, counts.private));
    let matches = match scopes(&shift.after).is_empty() {
        true => "These permissions show no pictures.".to_owned(),
        false => format!("Matches {}.", pictures(counts)),
    };
    // The count is not for a particular user, so `by:me` matches nothing in it.
    let has_own =
        scopes(&shift.after).iter().any(|scope| scope.split([' ', '|']).any(|term| term == "by:me"));
    let message = match shift.occasion {
        Occasion::NewPerson => they_will_see,
        Occasion::ChangedPerson => they_will_see + &movement("They", counts),
        Occasion::ChangedRole => matches + &movement("The role", counts),
        Occasion::RemovedRole => format!("It shows them {}.", pictures(counts)),
        _ => matches,
    };
    message + if has_own { " Each person’s own uploads come on top." } else { "" }
}

#[component]
pub fn ScopePreview(shift: Signal<RoleShift>) -> impl IntoView {
    let client = use_client();
    let counts = Fetched::new(move || {
        let RoleShift { occasion, before, after, .. } = shift.get();
        let change = match occasion {
            // For a removed role, count everything that it shows.
            Occasion::RemovedRole => ScopeChange { before: Vec::new(), after: scopes(&before) },
            _ => ScopeChange { before: scopes(&before), after: scopes(&after) },
        };
        client.preview_scopes(&change)
    });
    let shows_private = move || counts.get().and_then(Result::ok).is_some_and(|counts| counts.private > 0);
    let text = move || match counts.get() {
        None => "Counting pictures…".to_owned(),
        Some(Err(error)) => error.detail,
        Some(Ok(counts)) if counts.complete => in_words(&shift.read_untracked(), &counts),
        Some(Ok(counts)) => {
            in_words(&shift.read_untracked(), &counts) + " Only the pictures that you can see are counted."
        }
    };
    view! { <p class="note" class:warning=shows_private role="status">{live(text)}</p> }
}
