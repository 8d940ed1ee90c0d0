//! The admin's dialog for one account: its roles, a password link, its sessions, and disabling or removing it.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_auth_types::{
    accounts::{Account, AccountChange, Invitation, Role, Statement},
    auth::{AuthType, Method},
    fill,
};
use picket_base_ui::{components::Look, format, navigation::absolute_url};

use super::{
    records::{FormRecords, Snapshot, versions_of},
    role_choice::RoleChoice,
};
use crate::{
    context::use_auth,
    settings_page::{Change, ChangeForm, FormButton, Outcome, ShownOnce, change, done},
    widgets::fact_rows,
};

#[component]
pub fn ManageUser(id: String) -> impl IntoView {
    let records = FormRecords::load();
    let pick = move |Snapshot { users, roles }: &Snapshot| {
        Some((users.iter().find(|user| user.id == id)?.clone(), roles.clone()))
    };
    records.form(pick, move |(user, roles)| {
        let actions = actions(&user, &roles, records);
        view! {
            <div class="stack">
                <RolesForm user=user.clone() roles records />
                {user.last_said.clone().map(|statement| provider_claims(statement, &user.group_roles))}
                <div class="menu-items">
                    {actions.into_iter().map(|action| action.view(&user.username)).collect_view()}
                </div>
            </div>
        }
        .into_any()
    })
}

#[component]
fn RolesForm(user: Account, roles: Vec<Role>, records: FormRecords) -> impl IntoView {
    let Account { id, roles: mut given, group_roles, version, .. } = user.clone();
    given.retain(|role| !group_roles.contains(role));
    let (chosen, roles) = (RwSignal::new(given), Signal::stored(roles));
    let save = change(move |client| {
        let seen = [vec![version.clone()], versions_of(&roles.read(), &chosen.read())].concat();
        let change = fill!(AccountChange { roles: Some(chosen.get()) });
        done(records.saving(client.change_user(&id, &change, &seen)), "Roles saved")
    });
    view! {
        <ChangeForm submit="Save roles" change=save>
            <RoleChoice roles chosen user />
        </ChangeForm>
    }
}

fn provider_claims(
    Statement { subject, groups, claims, at, .. }: Statement,
    group_roles: &[String],
) -> AnyView {
    let list = |names: &[String]| if names.is_empty() { "None".to_owned() } else { names.join(", ") };
    let facts = [
        ("When", at.map(format::date_and_time)),
        ("Known as", Some(subject)),
        ("Groups", Some(list(&groups))),
        ("Roles from them", Some(list(group_roles))),
        ("All it sent", at.map(|_| list(&claims))),
    ];
    view! {
        <section class="stack" aria-label="What the provider last said">
            <h3>"What the provider last said"</h3>
            <dl class="facts">{fact_rows(facts)}</dl>
        </section>
    }
    .into_any()
}

/// A button that makes a change after a confirmation, which states the consequence.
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

fn actions(user: &Account, roles: &[Role], records: FormRecords) -> Vec<Action> {
    let (id, was_disabled) = (StoredValue::new(user.id.clone()), user.disabled);
    let seen = StoredValue::new([vec![user.version.clone()], versions_of(roles, &user.roles)].concat());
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
    let (label, consequence, message) = match was_disabled {
        true => ("Enable", "They can sign in again.", "Account enabled"),
        false => (
            "Disable",
            "They are shut out at once, tokens included, until you enable them.",
            "Account disabled",
        ),
    };
    let switch = change(move |client| {
        let (id, change) = (id.get_value(), fill!(AccountChange { disabled: Some(!was_disabled) }));
        done(records.saving(client.change_user(&id, &change, &seen.read_value())), message)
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
        change: change(move |client| {
            done(records.saving(client.remove_user(&id.read_value(), &seen.read_value())), "Account removed")
        }),
    };
    let has_password = user.auth_type == AuthType::Internal && !was_disabled;
    let has_sessions = !untrack(|| use_auth().uses(Method::Proxy));
    let some = [has_password.then_some(new_link), has_sessions.then_some(end_sessions)];
    some.into_iter().flatten().chain([Action { label, consequence, change: switch }, remove]).collect()
}

/// Shows a one-time link that has just been made.
pub fn show_link(Invitation { user, token, expires_at, .. }: Invitation, page: &str) -> Outcome {
    let until = format::date_and_time(expires_at);
    Outcome::Secret(ShownOnce {
        title: "One-time link",
        advice: format!(
            "Send this to {} privately. It lets them choose a password, once, until {until}.",
            user.username
        ),
        text: absolute_url(&format!("{page}#{}", token.expose())),
    })
}
