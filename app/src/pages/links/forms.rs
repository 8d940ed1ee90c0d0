//! Changing a link, and revoking it.

use leptos::prelude::*;
use picket_api::sharing::Share;

use crate::{
    client::{ApiResult, use_client},
    components::{Form, Submission, use_toasts},
    library::use_library,
    sharing::Options,
};

#[component]
pub fn Change(share: Share, is_open: RwSignal<bool>) -> impl IntoView {
    let (client, done, submission) = (use_client(), when_done(is_open), Submission::default());
    let options = Options::new(Some(&share));
    let on_submit = move || {
        let (id, settings) = match options.read() {
            Ok(settings) => (share.id.clone(), settings),
            Err(lack) => return submission.error.set(Some(lack.into())),
        };
        submission.run(async move {
            client.save_share(Some(&id), &settings).await?;
            done("Link changed");
            ApiResult::Ok(())
        });
    };
    view! {
        <Form submit="Save" on_submit busy=submission.busy error=submission.error>
            <div class="stack options">{options.basics()} {options.others()}</div>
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
    move |words| {
        is_open.try_set(false);
        toasts.done(words);
        library.links_revision.notify();
    }
}
