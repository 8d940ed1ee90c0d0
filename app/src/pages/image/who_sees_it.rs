//! Who can see a picture: visitors, which roles, which links.

use leptos::prelude::*;
use picket_api::sharing::{Viewers, ViewingRole};
use picket_base_ui::reactive::{latest, live};

use crate::{client::use_client, components::Facts, format, library::use_library};

#[component]
pub fn WhoSeesIt(id: Memo<String>) -> impl IntoView {
    let (client, library, rows) = (use_client(), use_library(), RwSignal::new(Vec::new()));
    latest(move || {
        let _dependencies = (library.revision(), library.links_revision.track());
        let call = client.viewers(&id.read());
        rows.set(Vec::new());
        Some(Box::pin(async move {
            rows.set(call.await.map_or_else(|error| vec![("Not known", error.detail)], in_words))
        }))
    });
    view! {
        <section class="picture-viewers" aria-label="Who can see it">
            <h2>"Who can see it"</h2>
            {live(move || view! { <Facts rows=rows.get() /> })}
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
