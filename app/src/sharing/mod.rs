//! The Share button, and the dialog that creates a share link.

mod address;
mod options;
mod preview;

use leptos::prelude::*;
use picket_api::{
    auth::Permission,
    library::Selection,
    sharing::{Share, ShareSettings},
};
use picket_auth_leptos::use_auth;
use picket_base_ui::reactive::live;

pub use self::{address::Address, options::Options, preview::Preview};
use crate::{
    browser::page::offers_links,
    client::ApiResult,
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
    let (library, submission) = (use_library(), Submission::default());
    let (options, is_live) = (Options::new(None), RwSignal::new(false));
    let is_search = selection.q.is_some() && selection.except.is_empty();
    let selection = StoredValue::new(Some(selection));
    let with_pictures = move |settings: ShareSettings| ShareSettings {
        selection: selection.get_value(),
        live: Some(is_live.get()),
        ..settings
    };
    let preview =
        Preview::new(None, Signal::derive(move || with_pictures(options.uploads())), submission.error);
    let shown = preview.shown;
    let on_submit = move || {
        let settings = match options.read() {
            Ok(settings) => with_pictures(settings),
            Err(problem) => return submission.error.set(Some(problem.into())),
        };
        let save = preview.save(settings);
        submission.run(async move {
            made.try_set(Some(save.await?));
            library.links_revision.notify();
            ApiResult::Ok(())
        });
    };
    let has_private = move || shown.get().is_some_and(|shown| shown.private > 0);
    let summary = move || {
        shown.get().map_or("Counting…".into(), |shown| {
            format!(
                "Anyone with the link will see {}.",
                format::pictures_and_private(shown.count, shown.private)
            )
        })
    };
    view! {
        <Form submit="Create link" on_submit busy=submission.busy error=submission.error>
            <div class="note" class:warning=has_private role="status">{Icon::LINK.view()} <p>{live(summary)}</p></div>
            {options.basics()}
            <details class="options">
                <summary>"More options"</summary>
                <div class="stack">
                    {is_search.then(|| view! { <Checkbox label="Also show pictures that match later" checked=is_live /> })}
                    {options.others()}
                </div>
            </details>
            {preview.warning()}
        </Form>
    }
}
