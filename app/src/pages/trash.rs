//! `/trash`: deleted pictures, until they are gone for good.

use leptos::prelude::*;
use picket_api::error::Code;
use picket_base_ui::reactive::When;

use crate::{
    client::{ApiResult, code_of, use_client},
    components::{
        Button, Dialog, Form, Grid, Icon, Look, Notice, SelectionBar, Submission, set_title, use_toasts,
    },
    format,
    library::{Listing, Source, use_library},
};

#[component]
pub fn TrashPage() -> impl IntoView {
    let library = use_library();
    let listing = library.new_listing();
    listing.follow(Source::Trash.into());
    set_title("Trash");

    let restore = move || {
        let ids = listing.selected_ids();
        library.queue(Box::pin(async move {
            match ids.await {
                Ok(ids) => {
                    listing.select_none();
                    library.restore(ids).await;
                }
                Err(error) => library.report(&error),
            }
        }));
    };
    let (is_asking, pending) = (RwSignal::new(false), RwSignal::new(PendingDeletion::default()));
    let ask = move |ids: Option<Vec<String>>| {
        let count = ids.as_ref().map_or_else(|| listing.total(), |ids| ids.len() as u64);
        pending.set(PendingDeletion { ids, count });
        is_asking.set(true);
    };
    // "All but these" must never become "all".
    let ask_of_selection = move || {
        let (is_all, ids) = (listing.selected_count() == listing.total(), listing.selected_ids());
        match listing.selection().ids {
            None if is_all => ask(None),
            _ => library.queue(Box::pin(async move {
                match ids.await {
                    Ok(ids) if !pending.is_disposed() => ask(Some(ids)),
                    outcome => outcome.err().iter().for_each(|error| library.report(error)),
                }
            })),
        }
    };
    view! {
        <div class="gallery">
            <div class="gallery-head">
                <h1>"Trash"</h1>
                <When is=move || listing.total() != 0>
                    <p class="hint">"Select pictures to restore them."</p>
                    <Button label="Empty trash" on_press=move || ask(None) />
                </When>
            </div>
            <SelectionBar listing>
                <Button label="Restore" icon=Icon::UNDO look=Look::Quiet on_press=restore />
                <Button
                    label="Delete for good"
                    icon=Icon::TRASH
                    look=Look::Quiet
                    on_press=ask_of_selection
                />
            </SelectionBar>
            <When is=move || listing.is_empty() otherwise=move || view! { <Grid listing /> }>
                <Notice icon=Icon::TRASH title="The trash is empty">
                    <p>"Deleted pictures wait here for 30 days, in case you want them back."</p>
                </Notice>
            </When>
            <DeleteForGood listing pending open=is_asking />
        </div>
    }
}

/// The pictures to delete permanently. They are fixed when the dialog opens, so that a reload behind it cannot turn
/// "these" into "all".
#[derive(Clone, Default)]
struct PendingDeletion {
    /// The ids, or `None` for everything that is in the trash when the user confirms.
    ids: Option<Vec<String>>,
    count: u64,
}

/// Asks for confirmation, because this is the one action that cannot be undone.
#[component]
fn DeleteForGood(
    listing: Listing,
    pending: RwSignal<PendingDeletion>,
    open: RwSignal<bool>,
) -> impl IntoView {
    let (client, library, toasts) = (use_client(), use_library(), use_toasts());
    let submission = Submission::default();
    let count = move || pending.read().count;
    let delete = move || {
        let some_ids = pending.get().ids;
        let done = format!("Deleted {} for good", format::count(count(), "picture"));
        submission.run(async move {
            let delete_all = async {
                let Some(ids) = some_ids else { return client.empty_trash().await };
                for id in ids {
                    match client.delete_for_good(&id).await {
                        // An earlier try may have got this far.
                        Err(error) if code_of(&error) == Some(Code::NotFound) => {}
                        outcome => outcome?,
                    }
                }
                Ok(())
            };
            // Some may be gone even if it failed.
            let outcome = delete_all.await;
            library.mark_changed();
            outcome?;
            listing.select_none();
            open.try_set(false);
            toasts.done(done);
            ApiResult::Ok(())
        });
    };
    view! {
        <Dialog title=move || format!("Delete {} for good?", format::count(count(), "picture")) open>
            <Form
                submit="Delete for good"
                is_dangerous=true
                on_submit=delete
                busy=submission.busy
                error=submission.error
            >
                <p>"This cannot be undone."</p>
            </Form>
        </Dialog>
    }
}
