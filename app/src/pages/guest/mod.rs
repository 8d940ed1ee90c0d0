//! The pages that a share link's guest sees in place of the gallery and the login page.

mod unlock;

use leptos::{prelude::*, task::spawn_local};
use picket_api::{library::Sort, sharing::GuestLink};
use picket_auth_leptos::use_auth;
use picket_base_ui::reactive::{effect, live, memo};

pub use self::unlock::UnlockPage;
use crate::{
    client::{Search, use_client},
    components::{Grid, Icon, Notice, set_title},
    format,
    library::{Source, use_library},
};

/// Returns the guest's link, or `None` for anyone else. The signal is filled in once any password has been given.
pub fn use_link() -> Option<ReadSignal<Option<GuestLink>>> {
    use_context()
}

pub fn provide_link() {
    let (auth, client, (link, set_link)) = (use_auth(), use_client(), signal(None::<GuestLink>));
    provide_context(link);
    effect(move || {
        if auth.is_signed_in() {
            spawn_local(async move {
                if let Ok(link) = client.guest_link().await {
                    set_link.try_set(Some(link));
                }
            });
        }
    });
}

#[component]
pub fn GuestPage() -> impl IntoView {
    let (client, listing, link) = (use_client(), use_library().gallery, use_link());
    let link = move || link.and_then(|link| link.get());
    listing.follow(Signal::stored(Source::Search(Search { query: String::new(), sort: Sort::TakenOldest })));
    let title = move || link().map(|link| link.title.unwrap_or("Shared pictures".into()));
    effect(move || title().iter().for_each(|title| set_title(title)));
    let download = move || {
        (link()?.allow_download && listing.total() != 0).then(|| {
            view! {
                <a class="button" rel="external" download="" href=client.url("images/archive?q=")>
                    {Icon::DOWNLOAD.view()} <span class="label">"Download all"</span>
                </a>
            }
        })
    };
    let is_empty = memo(move || listing.is_empty());
    let advice = move || match link().is_some_and(|link| link.allow_upload) {
        true => "You can add some. They go to whoever sent you this link.",
        false => "Whoever sent you this link has none in it just now.",
    };
    view! {
        <div class="gallery timeline">
            <div class="gallery-head shared">
                <h1>{live(move || title().unwrap_or_default())}</h1>
                <p class="hint" role="status">{live(move || (listing.total() != 0).then(|| format::count(listing.total(), "picture")))}</p>
                {live(download)}
            </div>
            {live(move || match is_empty.get() {
                true => view! { <Notice icon=Icon::PICTURE title="No pictures yet"><p>{live(advice)}</p></Notice> }.into_any(),
                false => view! { <Grid listing /> }.into_any(),
            })}
        </div>
    }
}
