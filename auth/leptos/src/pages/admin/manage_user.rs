//! What an admin can do to one account.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_auth_types::{
    accounts::{Account, AccountChange, Role},
    auth::AuthType,
    fill,
};
use picket_base_ui::components::Look;

use super::{link::show_link, role_choice::RoleChoice};
use crate::{
    context::use_auth,
    settings::{Change, ChangeForm, FormButton, change, done},
};

#[component]
pub fn ManageUser(user: Account, roles: Signal<Vec<Role>>) -> impl IntoView {
    view! {
        <div class="stack">
            <RolesForm user=user.clone() roles />
            <div class="menu-items">
                {actions(&user).into_iter().map(|action| action.view(&user.username)).collect_view()}
            </div>
        </div>
    }
}

#[component]
fn RolesForm(user: Account, roles: Signal<Vec<Role>>) -> impl IntoView {
    let Account { id, roles: mut given, group_roles, .. } = user.clone();
    given.retain(|role| !group_roles.contains(role));
    let chosen = RwSignal::new(given);
    let save = change(move |client| {
        let (id, change) = (id.clone(), fill!(AccountChange { roles: Some(chosen.get()) }));
        done(client.change_user(&id, &change), "Roles saved")
    });
    let from_groups = (!group_roles.is_empty())
        .then(|| format!("From their groups at the provider, they also have: {}.", group_roles.join(", ")));
    view! {
        <ChangeForm submit="Save roles" change=save>
            <RoleChoice roles chosen user />
            {from_groups.map(|words| view! { <p class="hint">{words}</p> })}
        </ChangeForm>
    }
}

/// A change with no fields, which says what it will do before it does.
struct Action {
    label: &'static str,
    consequence: &'static str,
    change: Change,
}

impl Action {
    fn view(self, username: &str) -> impl IntoView + use<> {
        let Self { label, consequence, change } = self;
        view! {
            <FormButton label about=username.to_owned() look=Look::Quiet>
                <ChangeForm submit=label change><p>{consequence}</p></ChangeForm>
            </FormButton>
        }
    }
}

fn actions(user: &Account) -> Vec<Action> {
    let (id, was_disabled) = (StoredValue::new(user.id.clone()), user.disabled);
    let page = use_auth().app().invite_page;
    let new_link = Action {
        label: "Make a password link",
        consequence: "An earlier link stops working. Their password works until this one is used.",
        change: change(move |client| {
            let id = id.get_value();
            client.password_link(&id).map_ok(move |link| show_link(link, page)).boxed_local()
        }),
    };
    let end_sessions = Action {
        label: "End sessions",
        consequence: "They are signed out on every device.",
        change: change(move |client| done(client.end_sessions_of(&id.read_value()), "Sessions ended")),
    };
    let (label, consequence, words) = match was_disabled {
        true => ("Enable", "They can sign in again.", "Account enabled"),
        false => (
            "Disable",
            "They are shut out at once, tokens included, until you enable them.",
            "Account disabled",
        ),
    };
    let switch = change(move |client| {
        let (id, change) = (id.get_value(), fill!(AccountChange { disabled: Some(!was_disabled) }));
        done(client.change_user(&id, &change), words)
    });
    let remove = Action {
        label: "Remove",
        consequence: match user.auth_type {
            AuthType::Internal => {
                "Their account, tokens and the links they made go for good. What they added stays."
            }
            _ => {
                "Their account, tokens and the links they made go for good, and single sign-on will not let them \
                 back in until you say so. What they added stays."
            }
        },
        change: change(move |client| done(client.remove_user(&id.read_value()), "Account removed")),
    };
    let has_password = user.auth_type == AuthType::Internal && !was_disabled;
    let others = [end_sessions, Action { label, consequence, change: switch }, remove];
    has_password.then_some(new_link).into_iter().chain(others).collect()
}
