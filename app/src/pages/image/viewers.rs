//! Who can see a picture: visitors, which roles, which links.

use leptos::{prelude::*, task::spawn_local};
use picket_api::sharing::{Viewers, ViewingRole};

use crate::{client::use_client, format, library::use_library};

#[component]
pub fn WhoSeesIt(id: String) -> impl IntoView {
    let (client, library, rows) = (use_client(), use_library(), RwSignal::new(Vec::new()));
    Effect::new(move || {
        library.track_changes();
        library.links_revision.track();
        let id = id.clone();
        spawn_local(async move {
            let outcome = client.viewers(&id).await;
            rows.try_set(outcome.map_or_else(|error| vec![("Not known", error.detail)], in_words));
        });
    });
    let row = |(name, value): (&'static str, String)| view! { <dt>{name}</dt> <dd>{value}</dd> };
    view! {
        <section class="picture-viewers" aria-label="Who can see it">
            <h2>"Who can see it"</h2>
            <dl class="facts">{move || rows.get().into_iter().map(row).collect_view()}</dl>
        </section>
    }
}

fn in_words(Viewers { visitors, roles, links, other_links }: Viewers) -> Vec<(&'static str, String)> {
    let role = |ViewingRole { name, people, only_uploader }| {
        format!(
            "{name} ({})",
            if only_uploader { "its uploader only".into() } else { format::people(people) }
        )
    };
    let mut links = Vec::from_iter(
        links.into_iter().map(|link| link.title.map_or("Untitled".into(), |title| format!("“{title}”"))),
    );
    links.extend((other_links > 0).then(|| format!("{} of other people’s", format::grouped(other_links))));
    let mut rows = vec![("Visitors", if visitors { "Yes" } else { "No" }.to_owned())];
    rows.extend(
        (!roles.is_empty()).then(|| ("Roles", Vec::from_iter(roles.into_iter().map(role)).join(", "))),
    );
    rows.push(("Links", if links.is_empty() { "None".into() } else { links.join(", ") }));
    rows
}
