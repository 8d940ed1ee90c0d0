//! Keeps the users and roles in an admin's form up to date. The page may have been open for hours, so a form reloads
//! them when it opens, and again when the server refuses its save as stale.

use futures::{FutureExt, future::try_join};
use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::{
    accounts::{Account, Role},
    error::Code,
};
use picket_base_ui::{
    components::ConflictNotice,
    reactive::{Fetched, Task, live, memo},
};

use crate::client::{ApiResult, Client, use_client};

/// The lists that the admin page shows. It is provided as a context.
#[derive(Clone, Copy)]
pub struct Lists {
    pub users: Fetched<ApiResult<Vec<Account>>>,
    pub roles: Fetched<ApiResult<Vec<Role>>>,
}

#[derive(Clone, PartialEq)]
pub struct Snapshot {
    pub users: Vec<Account>,
    pub roles: Vec<Role>,
}

impl Snapshot {
    pub fn role(&self, name: &str) -> Option<Role> {
        self.roles.iter().find(|role| role.name == name).cloned()
    }
}

/// The users and roles that one open form shows.
#[derive(Clone, Copy)]
pub struct FormRecords {
    pub snapshot: RwSignal<Snapshot>,
    /// The server's message for a refused save, kept until the form has been redrawn.
    refusal: StoredValue<Option<String>>,
    is_ahead_of_page: StoredValue<bool>,
    client: Client,
}

impl FormRecords {
    /// Starts with the page's values, so that the form appears at once, and reloads them in the background.
    pub fn load() -> Self {
        let Lists { users, roles } = expect_context();
        let snapshot = untrack(|| Snapshot {
            users: users.get().and_then(Result::ok).unwrap_or_default(),
            roles: roles.get().and_then(Result::ok).unwrap_or_default(),
        });
        let records = Self {
            snapshot: RwSignal::new(snapshot),
            refusal: StoredValue::new(None),
            is_ahead_of_page: StoredValue::new(false),
            client: use_client(),
        };
        spawn_local(records.reload(None));
        // The page's lists reload only when the form closes, because reloading removes the row that holds the form.
        on_cleanup(move || {
            if records.is_ahead_of_page.try_get_value() == Some(true) {
                users.refetch();
                roles.refetch();
            }
        });
        records
    }

    /// Wraps a save, so that the current values are loaded if it is refused because something has changed.
    pub fn saving<T: 'static>(self, save: Task<ApiResult<T>>) -> Task<ApiResult<T>> {
        async move {
            let outcome = save.await;
            if let Err(error) = &outcome
                && matches!(error.code, Code::Conflict | Code::NotFound)
            {
                self.reload(Some(error.detail.clone())).await;
            }
            outcome
        }
        .boxed_local()
    }

    /// Draws a form from the part of the snapshot that `pick` gives, and again whenever that part changes.
    pub fn form<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        pick: impl Fn(&Snapshot) -> Option<T> + Send + Sync + 'static,
        draw: impl Fn(T) -> AnyView + Send + 'static,
    ) -> AnyView {
        let picked = memo(move || pick(&self.snapshot.read()));
        live(move || {
            let refusal = self.refusal.write_value().take();
            let Some(value) = picked.get() else {
                let message = "Someone has removed it in the meantime. Nothing was saved.";
                return view! { <p class="note warning" role="alert">{message}</p> }.into_any();
            };
            untrack(|| {
                view! { {refusal.map(|cause| view! { <ConflictNotice cause /> })} {draw(value)} }.into_any()
            })
        })
    }

    async fn reload(self, refusal: Option<String>) {
        let Ok((users, roles)) = try_join(self.client.users(), self.client.roles()).await else { return };
        let snapshot = Snapshot { users, roles };
        if self.snapshot.try_get_untracked().is_some_and(|shown| shown != snapshot) {
            self.refusal.set_value(refusal);
            self.is_ahead_of_page.set_value(true);
            self.snapshot.set(snapshot);
        }
    }
}

/// Returns the versions of the `roles` whose names are in `named`.
pub fn versions_of(roles: &[Role], named: &[String]) -> Vec<String> {
    roles.iter().filter(|role| named.contains(&role.name)).map(|role| role.version.clone()).collect()
}
