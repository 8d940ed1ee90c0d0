//! Download, copy and delete.

use leptos::{prelude::*, task::spawn_local};
use picket_api::{
    auth::Permission,
    library::{Image, Selection},
};
use picket_base_ui::{
    clipboard::copy_text,
    navigation::{absolute_url, encode, use_navigator},
};
use wasm_bindgen::{JsCast, JsValue};

use super::stage::PICTURE_ID;
use crate::{
    browser::{
        clipboard::{can_copy_images, copy_image},
        events::use_shortcut,
    },
    client::{Search, use_client},
    components::{Button, Icon, Look, use_toasts},
    library::{image_path, use_library},
    sharing::ShareButton,
};

#[component]
pub fn Actions(image: Image, gallery: String) -> impl IntoView {
    let can = |permission| image.permissions.contains(&permission);
    let original =
        can(Permission::Edit).then(|| use_client().url(&format!("images/{}/original", encode(&image.id))));
    let delete = can(Permission::Delete).then(|| view! { <Delete id=image.id.clone() gallery /> });
    let this_one = Signal::stored(Selection { ids: Some(vec![image.id.clone()]), q: None });
    let share = can(Permission::Edit).then(|| view! { <ShareButton selection=this_one /> });
    // A link that allows no downloads gives a thumbnail in the file's place.
    let has_file = !image.file_url.starts_with(&image.thumbnail_url);
    has_file.then(|| {
        view! {
            <div class="menu-items">
                {share}
                <FileLink label="Open full size" icon=Icon::EXPAND url=image.file_url.clone() />
                <FileLink
                    label="Download"
                    icon=Icon::DOWNLOAD
                    url=format!("{}?download=true", image.file_url)
                    saves=true
                />
                {original.map(|url| view! {
                    <FileLink label="Download original" icon=Icon::DOWNLOAD url saves=true />
                    <p class="hint">"Only the original keeps where it was taken."</p>
                })}
                <CopyButtons id=image.id.clone() />
                {delete}
            </div>
        }
    })
}

/// A link to the server, which the image cookie opens.
#[component]
fn FileLink(label: &'static str, icon: Icon, url: String, #[prop(optional)] saves: bool) -> impl IntoView {
    view! {
        <a
            class="button quiet"
            rel="external"
            href=url
            download=saves.then_some("")
            target=(!saves).then_some("_blank")
        >
            {icon.view()}
            {label}
        </a>
    }
}

#[component]
fn CopyButtons(id: String) -> impl IntoView {
    let toasts = use_toasts();
    let announce = move |outcome: Result<(), JsValue>, done: &str| match outcome {
        Ok(()) => toasts.done(done),
        Err(_) => toasts.failed("The browser did not allow copying."),
    };
    let copy_link = move || {
        let link = absolute_url(&image_path(&id, &Search::default()));
        spawn_local(async move { announce(copy_text(&link).await, "Link copied") });
    };
    let copy_picture = move || {
        let Some(picture) = document().get_element_by_id(PICTURE_ID) else { return };
        spawn_local(async move { announce(copy_image(picture.unchecked_ref()).await, "Image copied") });
    };
    view! {
        <Button label="Copy link" icon=Icon::LINK look=Look::Quiet on_press=copy_link />
        {can_copy_images().then(|| view! {
            <Button label="Copy image" icon=Icon::COPY look=Look::Quiet on_press=copy_picture />
        })}
    }
}

#[component]
fn Delete(id: String, gallery: String) -> impl IntoView {
    let (library, navigator) = (use_library(), use_navigator());
    let busy = RwSignal::new(false);
    let delete = Callback::new(move |()| {
        let (selection, gallery) = (Selection { ids: Some(vec![id.clone()]), q: None }, gallery.clone());
        if !busy.get() {
            busy.set(true);
            spawn_local(async move {
                let is_gone = library.move_to_trash(selection).await;
                let is_still_here = busy.try_set(false).is_none();
                if is_gone && is_still_here {
                    navigator.replace(&gallery);
                }
            });
        }
    });
    use_shortcut("Delete", move || delete.run(()));
    view! { <Button label="Delete" icon=Icon::TRASH look=Look::Quiet on_press=delete /> }
}
