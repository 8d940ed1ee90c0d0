//! `/upload?tags=`: the page for choosing files, tagging them, and watching their progress.

mod queue;
mod row;

use leptos::{ev::SubmitEvent, html::Input, prelude::*, task::spawn_local};
use picket_api::library::Limits;
use picket_auth_leptos::use_auth;
use picket_base_ui::{
    navigation::use_navigator,
    reactive::{When, live, memo},
};
use web_sys::HtmlInputElement;

use self::queue::Queue;
use crate::{
    browser::{files::files_of, page::is_guest},
    client::use_client,
    components::{Button, Checkbox, Icon, Page, TagField},
    format,
    library::{Status, join_tags, split_tags, use_library},
};

#[component]
pub fn UploadPage() -> impl IntoView {
    let (auth, client, library) = (use_auth(), use_client(), use_library());
    let (uploads, is_member) = (library.uploads, !is_guest());
    let (typed, scopes) = (library.drafts.field("tags of the batch".into()), RwSignal::new(String::new()));
    typed.set(untrack(|| join_tags(&typed.get(), &use_navigator().query("tags"))));
    spawn_local(async move {
        // An error is ignored: the limits only allow an early warning, and the server still checks them.
        let Ok(Limits { max_upload_bytes, upload_scopes, .. }) = client.limits().await else { return };
        uploads.max_bytes.set(Some(max_upload_bytes));
        // Prefill tags only if the scope leaves no choice, because the choice decides who sees the pictures.
        if let [only] = &upload_scopes[..]
            && !only.scope.contains('|')
        {
            typed.try_update(|typed| *typed = join_tags(typed, &only.tags.join(",")));
        }
        scopes.try_set(Vec::from_iter(upload_scopes.into_iter().map(|it| it.scope)).join("” or “"));
    });
    let tags = Signal::derive(move || split_tags(&typed.read()).join(","));
    let chosen = memo(move || uploads.count(|status| *status == Status::Chosen) as u64);
    let has_folders = memo(move || uploads.jobs.read().iter().any(|job| !job.folder.is_empty()));
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        uploads.start(&tags.get());
    };
    view! {
        <Page title=if is_member { "Upload" } else { "Add pictures" }>
            <DropZone />
            <form class="batch" on:submit=on_submit>
                {match is_member {
                    true => view! { <TagField id="batch-tags" label="Tags" value=typed /> }.into_any(),
                    false => view! { <p>"They go to whoever sent you this link, who decides who sees them."</p> }.into_any(),
                }}
                <button type="submit" class="button primary" disabled=move || chosen.get() == 0>
                    {live(move || match chosen.get() {
                        0 => "Upload".to_owned(),
                        chosen => format!("Upload {}", format::count(chosen, "file")),
                    })}
                </button>
                <When is=move || !scopes.read().is_empty()>
                    <p class="note">{live(move || needs_in_words(&scopes.read()))}</p>
                </When>
                <When is=move || auth.config().is_some_and(|config| config.public_read)>
                    <p class="hint">
                        "Anyone can browse this library. The tag “private” hides a picture from visitors."
                    </p>
                </When>
                <div class="batch-options" hidden=!is_member>
                    <Checkbox label="Take keywords and captions from the files" checked=uploads.takes_embedded />
                    <p class="hint">
                        "They often name people. Dates, and the keyword “private”, are always taken."
                    </p>
                    <When is=move || has_folders.get()>
                        <Checkbox label="Tag pictures with their folders’ names" checked=uploads.takes_folder_tags />
                    </When>
                </div>
            </form>
            <When is=move || !uploads.jobs.read().is_empty()><Queue tags /></When>
        </Page>
    }
}

fn needs_in_words(scopes: &str) -> String {
    let legend =
        [('|', " Of tags with | between them, one is enough."), ('-', " A tag after - must be left off.")];
    let has = |sign: char| {
        scopes
            .split([' ', '“'])
            .any(|term| if sign == '-' { term.starts_with(sign) } else { term.contains(sign) })
    };
    let legend =
        String::from_iter(legend.into_iter().filter(|(sign, _)| has(*sign)).map(|(_, message)| message));
    format!("Your role takes only pictures whose tags match “{scopes}”.{legend}")
}

/// Shows the file pickers. Drops and pastes are handled by the shell, on any page.
#[component]
fn DropZone() -> impl IntoView {
    let uploads = use_library().uploads;
    let (files, folder) = (NodeRef::<Input>::new(), NodeRef::<Input>::new());
    let pick_folder = move || {
        let Some(input) = folder.get() else { return };
        input.set_webkitdirectory(true);
        input.click();
    };
    let on_change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        uploads.choose(files_of(input.files()));
        input.set_value(""); // Or picking the same file again would not count as a change.
    };
    let limit = move || uploads.max_bytes.get().map(|limit| format!("Up to {} each.", format::bytes(limit)));
    view! {
        <div class="drop-zone">
            {Icon::PICTURE.view()}
            <p>"Drop pictures or folders here, or paste one."</p>
            <div class="actions">
                <Button
                    label="Choose files"
                    icon=Icon::PICTURE
                    on_press=move || _ = files.get().map(|input| input.click())
                />
                <Button label="Choose a folder" icon=Icon::FOLDER on_press=pick_folder />
            </div>
            <p class="hint">{live(move || limit().unwrap_or_default())}</p>
            <input
                node_ref=files
                type="file"
                accept="image/*,.heic,.heif,.avif"
                multiple
                hidden
                on:change=on_change
            />
            <input node_ref=folder type="file" hidden on:change=on_change />
        </div>
    }
}
