//! `/links`: the user's share links, which they can copy, change and revoke.

mod forms;

use leptos::{prelude::*, task::spawn_local};
use picket_api::sharing::{Share, ShareSettings, ShareState};
use picket_auth_leptos::use_auth;
use picket_base_ui::reactive::Fetched;

use self::forms::{Change, Revoke};
use crate::{
    client::use_client,
    components::{Button, Dialog, Icon, Loaded, Notice, Page},
    format,
    library::use_library,
    sharing::Address,
};

#[derive(Clone, Copy)]
enum LinkAction {
    Send,
    Change,
    Revoke,
}

/// The link that the dialog is about.
#[derive(Clone, Copy)]
struct Opened {
    what: RwSignal<Option<(LinkAction, Share)>>,
    is_open: RwSignal<bool>,
}

#[component]
pub fn LinksPage() -> impl IntoView {
    let (client, revision) = (use_client(), use_library().links_revision);
    let opened = Opened { what: RwSignal::new(None), is_open: RwSignal::new(false) };
    let resource = Fetched::new(move || {
        revision.track();
        client.shares()
    });
    let list = move |shares: Vec<Share>| match shares.is_empty() {
        true => view! {
            <Notice icon=Icon::LINK title="No links yet">
                <p>"Press Share on a picture, a selection, a tag or a search. Guests need no account."</p>
            </Notice>
        }
        .into_any(),
        false => {
            let rows = Vec::from_iter(shares.into_iter().map(|share| row(share, opened)));
            view! { <ul class="card entries links">{rows}</ul> }.into_any()
        }
    };
    let title = move || opened.what.read().as_ref().map(|(_, share)| name_of(share)).unwrap_or_default();
    let dialog = move || {
        opened.what.get().map(|(action, share)| match action {
            LinkAction::Send => view! { <Address share /> }.into_any(),
            LinkAction::Change => view! { <Change share is_open=opened.is_open /> }.into_any(),
            LinkAction::Revoke => view! { <Revoke id=share.id is_open=opened.is_open /> }.into_any(),
        })
    };
    view! {
        <Page title="Share links">
            <Loaded resource children=list />
            <Dialog title open=opened.is_open>{dialog()}</Dialog>
        </Page>
    }
}

fn name_of(share: &Share) -> String {
    format::link_name(share.title.as_deref(), share.q.as_deref()).to_owned()
}

fn row(share: Share, opened: Opened) -> AnyView {
    let (client, library, name) = (use_client(), use_library(), name_of(&share));
    let (badge, is_paused) = (badge_of(share.state), share.state == ShareState::Paused);
    let (facts, id, version) = (facts(&share), StoredValue::new(share.id), StoredValue::new(share.version));
    // Fetch the link again, because the list has no QR codes.
    let open = move |action| {
        let id = id.get_value();
        spawn_local(async move {
            match client.share(&id).await {
                Ok(share) => _ = (opened.what.try_set(Some((action, share))), opened.is_open.try_set(true)),
                Err(error) => library.report(&error),
            }
        });
    };
    let resume = move || {
        let settings = ShareSettings { paused: Some(false), ..Default::default() };
        let save = client.save_share(Some(&id.read_value()), &settings, &version.read_value());
        spawn_local(async move {
            _ = save.await.inspect_err(|error| library.report(error));
            library.links_revision.notify();
        });
    };
    let button =
        |label: &'static str, on_press: Callback<()>| view! { <Button label about=name.clone() on_press /> };
    let actions =
        [("Copy", LinkAction::Send), ("Change", LinkAction::Change), ("Revoke", LinkAction::Revoke)];
    let resume = is_paused.then(|| button("Resume", resume.into()));
    let buttons = actions
        .into_iter()
        .map(|(label, action)| button(label, (move || open(action)).into()))
        .collect_view();
    view! {
        <li class="entry">
            <div>
                <strong>{name}</strong> " " {badge.map(|badge| view! { <span class="badge">{badge}</span> })}
                <p class="hint">{facts}</p>
            </div>
            <div class="actions">{resume} {buttons}</div>
        </li>
    }
    .into_any()
}

fn badge_of(state: ShareState) -> Option<&'static str> {
    match state {
        ShareState::Open => None,
        ShareState::Paused => Some("Paused"),
        ShareState::Expired => Some("Expired"),
        ShareState::Orphaned => Some("Ended with its maker’s rights"),
    }
}

fn facts(share: &Share) -> String {
    let is_mine = use_auth().identity().is_some_and(|me| me.user.username == share.made_by);
    let takes_uploads = !share.upload_tags.is_empty();
    let verb = if share.expires_at.is_some_and(|end| end as f64 <= js_sys::Date::now()) {
        "expired"
    } else {
        "expires"
    };
    let first = [
        Some(format::pictures_and_private(share.shows.count, share.shows.private)),
        share.live.then(|| "follows its search".into()),
        share.has_password.then(|| "password".into()),
        (!share.allow_download).then(|| "no downloads".into()),
        takes_uploads.then(|| format!("guests have added {} of {}", share.uploads, share.max_uploads)),
    ];
    let second = [
        Some(
            share
                .last_opened_at
                .map_or("Never opened".into(), |time| format!("Last opened {}", format::date_and_time(time))),
        ),
        Some(share.expires_at.map_or("never expires".into(), |end| format!("{verb} {}", format::date(end)))),
        (!is_mine).then(|| format!("made by {}", share.made_by)),
    ];
    [&first[..], &second]
        .map(|parts| Vec::from_iter(parts.iter().flatten().map(String::as_str)).join(" · "))
        .join("\n")
}
