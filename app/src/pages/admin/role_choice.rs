//! Picking someone's roles.

use leptos::prelude::*;
use picket_api::{
    accounts::{Account, Role},
    auth::Permission,
    library::{Reach, ScopeChange},
};

use super::{
    reach::{ReachNote, movement, pictures, scope_of},
    roles::VISITOR,
};
use crate::{auth::use_auth, components::ExplainedChoices};

/// Without a `user`, it is for someone new.
#[component]
pub fn RoleChoice(
    roles: Signal<Vec<Role>>,
    chosen: RwSignal<Vec<String>>,
    #[prop(optional)] user: Option<Account>,
) -> impl IntoView {
    let (auth, is_new) = (use_auth(), user.is_none());
    let (held, from_groups) = user.map(|user| (user.roles, user.group_roles)).unwrap_or_default();
    let scopes = move |names: &[String]| {
        let is_public = auth.config().is_some_and(|config| config.public_read);
        let applies = |role: &&Role| names.contains(&role.name) || is_public && role.name == VISITOR;
        roles.read().iter().filter(applies).filter_map(scope_of).collect()
    };
    let change = Signal::derive(move || ScopeChange {
        before: scopes(&held),
        after: scopes(&[chosen.get(), from_groups.clone()].concat()),
    });
    let words = Callback::new(move |reach: Reach| {
        let none_private = if reach.count > 0 && reach.private == 0 { ", none of them private" } else { "" };
        let moved = if is_new { String::new() } else { movement("They", &reach) };
        format!("They will see {}{none_private}.{moved}", pictures(&reach))
    });
    let options = move || {
        let roles = roles.get().into_iter().filter(|role| role.name != VISITOR);
        roles.map(|role| (role.name.clone(), in_words(&role))).collect()
    };
    view! {
        {move || view! { <ExplainedChoices legend="Roles" options=options() chosen /> }}
        <ReachNote change words />
    }
}

fn in_words(role: &Role) -> String {
    let verbs = [
        (Permission::Read, "see"),
        (Permission::Upload, "add"),
        (Permission::Edit, "tag"),
        (Permission::Delete, "delete"),
    ];
    let verbs =
        Vec::from_iter(verbs.iter().filter(|(one, _)| role.permissions.contains(one)).map(|(_, verb)| *verb));
    let which = match role.scope.as_str() {
        "" => "every picture, private ones too".to_owned(),
        scope => format!("pictures that match “{scope}”"),
    };
    let mut words = match verbs.split_last() {
        None => String::new(),
        Some((only, [])) => format!("Can {only} {which}."),
        Some((last, others)) => format!("Can {} and {last} {which}.", others.join(", ")),
    };
    for (applies, sentence) in [
        (role.permissions.contains(&Permission::Edit), " Gets originals, with their location."),
        (role.permissions.contains(&Permission::Admin), " Manages people, and can take any role."),
        (role.requires_second_factor, " Needs a second factor."),
    ] {
        words += if applies { sentence } else { "" };
    }
    words
}
