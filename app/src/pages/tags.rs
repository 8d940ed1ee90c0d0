//! `/tags`: every tag as an album with a cover, most used first. Each can be shared, renamed or merged.

use leptos::prelude::*;
use picket_api::{
    auth::Permission,
    library::{Selection, TagCount, TagRename},
    suggestions::as_term,
};
use picket_auth_leptos::use_auth;
use picket_base_ui::{navigation::href, reactive::Fetched};

use crate::{
    client::{BulkEdit, use_client},
    components::{BulkEditForm, Button, Dialog, Field, Icon, Loaded, Look, Notice, Page},
    format,
    library::{tag_path, use_library},
    sharing::{ShareDialog, can_share},
};

const MAX_SHOWN: usize = 500;

#[component]
pub fn TagsPage() -> impl IntoView {
    let (auth, client, library) = (use_auth(), use_client(), use_library());
    let filter = RwSignal::new(String::new());
    let resource = Fetched::new(move || {
        let _dependencies = (auth.identity(), library.revision());
        client.tags(&filter.read(), MAX_SHOWN, true)
    });
    let (renaming, open) = (RwSignal::new(String::new()), RwSignal::new(false));
    let rename = Callback::new(move |tag| {
        renaming.set(tag);
        open.set(true);
    });
    let (sharing, share_is_open) = (RwSignal::new(Selection::default()), RwSignal::new(false));
    let share = Callback::new(move |tag: String| {
        sharing.set(Selection::of_search(as_term(&tag)));
        share_is_open.set(true);
    });
    let on_renamed = move || _ = open.try_set(false);
    view! {
        <Page title="Tags">
            <Field label="Find a tag" value=filter kind="search" />
            <Loaded resource let:tags>
                <TagList tags rename share is_filtered=!filter.read_untracked().is_empty() />
            </Loaded>
            <Dialog title=move || format!("Rename “{}”", renaming.get()) open>
                <RenameForm from=renaming.get_untracked() on_renamed />
            </Dialog>
            <ShareDialog selection=sharing.into() open=share_is_open />
        </Page>
    }
}

#[component]
fn TagList(
    tags: Vec<TagCount>,
    rename: Callback<String>,
    share: Callback<String>,
    is_filtered: bool,
) -> impl IntoView {
    if tags.is_empty() {
        let (title, advice) = match is_filtered {
            true => ("No tag has that in it", "Try fewer letters."),
            false => ("No tags yet", "Tags are added when uploading, or on a picture's own page."),
        };
        return view! { <Notice icon=Icon::TAG title><p>{advice}</p></Notice> }.into_any();
    }
    let (can_edit, can_share) = (untrack(|| use_auth().can(Permission::Edit)), can_share());
    let is_cut_short = tags.len() == MAX_SHOWN;
    let row = move |TagCount { name, count, cover_url }| {
        let button = |verb: &str, icon, act: Callback<String>| {
            let (label, tag) = (format!("{verb} {name}"), name.clone());
            view! { <Button label icon look=Look::IconOnly on_press=move || act.run(tag.clone()) /> }
        };
        let buttons = [
            can_share.then(|| button("Share", Icon::SHARE, share)),
            can_edit.then(|| button("Rename", Icon::EDIT, rename)),
        ];
        let (link, buttons) = (href(&tag_path(&name)), buttons.into_iter().flatten().collect_view());
        view! {
            <li>
                <a href=link>
                    <img loading="lazy" alt="" src=cover_url />
                    <span>{name}</span> " " <span class="count">{format::grouped(count)}</span>
                </a>
                {buttons}
            </li>
        }
    };
    view! {
        <ul class="tag-list">{tags.into_iter().map(row).collect_view()}</ul>
        {is_cut_short.then(|| view! {
            <p class="hint">"These are the most used. Type above to find the others."</p>
        })}
    }
    .into_any()
}

#[component]
fn RenameForm(from: String, #[prop(into)] on_renamed: Callback<()>) -> impl IntoView {
    let (client, to) = (use_client(), RwSignal::new(from.clone()));
    let similar_tags = Fetched::new(move || client.tags(&to.read(), 8, false));
    let old_name = from.clone();
    let submit = move || {
        let name = format::lower_case(to.read().trim());
        let merges = name != old_name
            && similar_tags.get().into_iter().flatten().flatten().any(|tag| tag.name == name);
        if merges { "Merge" } else { "Rename" }
    };
    let change = Signal::derive(move || Ok(BulkEdit::Rename(TagRename { from: from.clone(), to: to.get() })));
    let hint = "If a tag of that name exists, the two become one.";
    view! {
        <BulkEditForm submit change done="Changed the tag on" on_done=on_renamed>
            <Field label="New name" value=to hint required=true autofocus=true />
        </BulkEditForm>
    }
}
