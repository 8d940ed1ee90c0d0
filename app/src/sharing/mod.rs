//! Making a share link, and handing it on.

mod address;
mod options;

use leptos::{prelude::*, task::spawn_local};
use picket_api::{
    auth::Permission,
    library::Selection,
    sharing::{Share, ShareSettings, Shown},
};
use picket_auth_leptos::use_auth;
use picket_base_ui::reactive::live;

pub use self::{address::Address, options::Options};
use crate::{
    browser::page::offers_links,
    client::{ApiResult, use_client},
    components::{Button, Checkbox, Dialog, Form, Icon, Look, Submission},
    format,
    library::use_library,
};

pub fn can_share() -> bool {
    offers_links() && untrack(|| use_auth().can(Permission::Edit))
}

#[component]
pub fn ShareButton(selection: Signal<Selection>, #[prop(default = Look::Quiet)] look: Look) -> impl IntoView {
    let open = RwSignal::new(false);
    can_share().then(|| {
        view! {
            <Button label="Share" icon=Icon::SHARE look on_press=move || open.set(true) />
            <ShareDialog selection open />
        }
    })
}

#[component]
pub fn ShareDialog(selection: Signal<Selection>, open: RwSignal<bool>) -> impl IntoView {
    let content = move || {
        let (made, selection) = (RwSignal::new(None), selection.get_untracked());
        live(move || match made.get() {
            Some(share) => view! { <Address share /> }.into_any(),
            None => untrack(|| view! { <NewLink selection=selection.clone() made /> }.into_any()),
        })
    };
    view! { <Dialog title="Share by link" open>{content()}</Dialog> }
}

#[component]
fn NewLink(selection: Selection, made: RwSignal<Option<Share>>) -> impl IntoView {
    let (client, library, submission) = (use_client(), use_library(), Submission::default());
    let (options, is_live, shown) = (Options::new(None), RwSignal::new(false), RwSignal::new(None));
    let is_search = selection.q.is_some() && selection.except.is_empty();
    let selection = StoredValue::new(Some(selection));
    let asked = ShareSettings { selection: selection.get_value(), ..Default::default() };
    spawn_local(async move {
        match client.preview_share(&asked).await {
            Ok(counts) => _ = shown.try_set(Some(counts)),
            Err(error) => _ = submission.error.try_set(Some(error.detail)),
        }
    });
    let on_submit = move || {
        let settings = match options.read() {
            Ok(settings) => {
                ShareSettings { selection: selection.get_value(), live: Some(is_live.get()), ..settings }
            }
            Err(lack) => return submission.error.set(Some(lack.into())),
        };
        submission.run(async move {
            made.try_set(Some(client.save_share(None, &settings).await?));
            library.links_revision.notify();
            ApiResult::Ok(())
        });
    };
    let has_private = move || shown.get().is_some_and(|shown: Shown| shown.private > 0);
    let forecast = move || {
        shown.get().map_or("Counting…".into(), |shown| {
            format!(
                "Anyone with the link will see {}.",
                format::pictures_and_private(shown.count, shown.private)
            )
        })
    };
    view! {
        <Form submit="Create link" on_submit busy=submission.busy error=submission.error>
            <div class="note" class:warning=has_private role="status">{Icon::LINK.view()} <p>{live(forecast)}</p></div>
            {options.basics()}
            <details class="options">
                <summary>"More options"</summary>
                <div class="stack">
                    {is_search.then(|| view! { <Checkbox label="Also show pictures that match later" checked=is_live /> })}
                    {options.others()}
                </div>
            </details>
        </Form>
    }
}
