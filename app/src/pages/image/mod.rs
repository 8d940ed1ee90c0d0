//! `/images/:id`: the viewer, which shows one picture of a search at full size.

mod actions;
mod bar;
mod details;
mod gestures;
mod input;
mod stage;
mod state;
mod tags;
mod viewer;
mod who_sees_it;
mod zoom;

use leptos::prelude::*;
use picket_api::{error::Code, library::Image};
use picket_auth_leptos::use_auth;
use picket_base_ui::{
    navigation::use_navigator,
    reactive::{When, latest, live, memo},
};

use self::{state::ViewerState, viewer::Viewer};
use crate::{
    client::{ApiError, code_of, use_client},
    components::{Failed, Icon, LinkButton, Loading, Look, Notice},
    library::use_library,
};

#[component]
pub fn ImagePage() -> impl IntoView {
    let (auth, client, library, state) = (use_auth(), use_client(), use_library(), ViewerState::new());
    let (failure, again) = (RwSignal::new(None::<ApiError>), Trigger::new());
    library.forget_single_record();
    // The listing's copy is shown at once, but is fetched again because it may be stale or no longer visible to this
    // user.
    latest(move || {
        let _dependencies = (auth.identity(), library.revision(), again.track());
        let call = client.image(&state.id.read());
        failure.set(None);
        Some(Box::pin(async move {
            _ = call.await.map(|image| library.keep_record(image)).map_err(|error| failure.set(Some(error)))
        }))
    });
    let is_missing =
        memo(move || failure.read().as_ref().is_some_and(|error| code_of(error) == Some(Code::NotFound)));
    let record = memo(move || library.record(&state.id.read()).filter(|_| !is_missing.get()));
    let has_record = memo(move || record.read().is_some());
    let viewer = move |first: Image| {
        let image = memo(move || record.get().unwrap_or_else(|| first.clone()));
        view! { <Viewer state image /> }.into_any()
    };
    live(move || match (has_record.get(), record.get_untracked()) {
        (true, Some(first)) => untrack(|| viewer(first)),
        _ if is_missing.get() => Missing().into_any(),
        _ => match failure.get() {
            Some(error) => view! { <Failed reason=error.detail retry=move || again.notify() /> }.into_any(),
            None => Loading().into_any(),
        },
    })
}

#[component]
fn Missing() -> impl IntoView {
    let (auth, navigator) = (use_auth(), use_navigator());
    view! {
        <Notice icon=Icon::PICTURE title="Picture not found" is_page=true>
            <p>"It may have been deleted, or it may not be shared with you."</p>
            <When is=move || !auth.is_signed_in()>
                <LinkButton
                    label="Sign in and look again"
                    to=move || auth.login_path(&navigator.here())
                    look=Look::Primary
                />
            </When>
            <LinkButton label="Go to the gallery" to="/" />
        </Notice>
    }
}
