//! The forms for changing and revoking a share link.

use leptos::prelude::*;
use picket_api::sharing::Share;
use picket_base_ui::reactive::live;

use crate::{
    client::{ApiResult, is_conflict, use_client},
    components::{ConflictNotice, Form, Submission, use_toasts},
    library::use_library,
    sharing::{Options, Preview},
};

#[component]
pub fn Change(share: Share, is_open: RwSignal<bool>) -> impl IntoView {
    // The flag says whether this link replaced one that was out of date.
    let current = RwSignal::new((share, false));
    live(move || {
        let (share, was_stale) = current.get();
        let cause = "Someone has changed this link in the meantime, so nothing was saved";
        untrack(|| {
            view! {
                {was_stale.then(|| view! { <ConflictNotice cause=cause.into() /> })}
                <ChangeForm share is_open on_stale=Callback::new(move |now| current.set((now, true))) />
            }
        })
    })
}

#[component]
fn ChangeForm(share: Share, is_open: RwSignal<bool>, on_stale: Callback<Share>) -> impl IntoView {
    let (client, library, done) = (use_client(), use_library(), when_done(is_open));
    let (options, submission) = (Options::new(Some(&share)), Submission::default());
    let preview =
        Preview::new(Some(share.clone()), Signal::derive(move || options.uploads()), submission.error);
    let on_submit = move || {
        let (seen, save) = match options.read() {
            Ok(settings) => (share.clone(), preview.save(settings)),
            Err(problem) => return submission.error.set(Some(problem.into())),
        };
        submission.run(async move {
            let outcome = save.await;
            if outcome.as_ref().is_err_and(is_conflict) {
                let now = client.share(&seen.id).await?;
                if now.version != seen.version {
                    on_stale.try_run(now);
                    library.links_revision.notify();
                }
            }
            outcome.map(|_| done("Link changed"))
        });
    };
    view! {
        <Form submit="Save" on_submit busy=submission.busy error=submission.error>
            <div class="stack options">{options.basics()} {options.others()}</div>
            {preview.warning()}
        </Form>
    }
}

#[component]
pub fn Revoke(id: String, is_open: RwSignal<bool>) -> impl IntoView {
    let (client, done, submission) = (use_client(), when_done(is_open), Submission::default());
    let on_submit = move || {
        let id = id.clone();
        submission.run(async move {
            client.revoke_share(&id).await?;
            done("Link revoked");
            ApiResult::Ok(())
        });
    };
    view! {
        <Form submit="Revoke link" on_submit busy=submission.busy error=submission.error is_dangerous=true>
            <p>"It stops working at once, for good. Pictures that guests have added stay."</p>
        </Form>
    }
}

fn when_done(is_open: RwSignal<bool>) -> impl Fn(&'static str) + Copy {
    let (library, toasts) = (use_library(), use_toasts());
    move |message| {
        is_open.try_set(false);
        toasts.done(message);
        library.links_revision.notify();
    }
}
