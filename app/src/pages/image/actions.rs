//! The viewer's buttons for downloading and copying a picture.

use leptos::{prelude::*, task::spawn_local};
use picket_api::{
    auth::Permission,
    library::{Image, Selection},
};
use picket_auth_leptos::use_auth;
use picket_base_ui::{
    clipboard::copy_text,
    navigation::{absolute_url, encode},
};
use wasm_bindgen::JsCast;

use super::input::CURRENT_PICTURE;
use crate::{
    browser::{
        clipboard::{can_copy_images, copy_image},
        elements::find,
        page::{is_guest, offers_links},
    },
    client::{Search, use_client},
    components::{Button, Icon, Look, use_toasts},
    library::image_path,
    sharing::ShareDialog,
};

const REFUSED: &str = "The browser did not allow copying.";

#[component]
pub fn Actions(image: Memo<Image>) -> impl IntoView {
    let Image { id, file_url, thumbnail_url, permissions, .. } = image.get_untracked();
    let can_edit = permissions.contains(&Permission::Edit);
    let original = can_edit.then(|| use_client().url(&format!("images/{}/original", encode(&id))));
    // A link that allows no downloads gives a thumbnail in the file's place.
    (!file_url.starts_with(&thumbnail_url)).then(|| {
        view! {
            <div class="menu-items">
                <FileLink label="Open full size" icon=Icon::EXPAND url=file_url.clone() />
                <FileLink label="Download" icon=Icon::DOWNLOAD url=format!("{file_url}?download=true") saves=true />
                {original.map(|url| view! {
                    <FileLink label="Download original" icon=Icon::DOWNLOAD url saves=true />
                    <p class="hint">"Only the original keeps where it was taken."</p>
                })}
                <CopyLink image can_share=can_edit && offers_links() />
                {can_copy_images().then(CopyImage)}
            </div>
        }
    })
}

/// A plain link to a file on the server, which the media cookie authorizes.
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

/// Copies the page's URL, which grants no access. If the picture is not public, it says so and offers a share link.
#[component]
fn CopyLink(image: Memo<Image>, can_share: bool) -> impl IntoView {
    let (auth, toasts, open) = (use_auth(), use_toasts(), RwSignal::new(false));
    let copy = move || {
        let link = absolute_url(&image_path(&image.read().id, &Search::default()));
        let is_public = is_guest()
            || !image.read().is_private() && auth.config().is_some_and(|config| config.public_read);
        let caveat = "Link copied. It opens only for people who sign in and may see this picture.";
        spawn_local(async move {
            match copy_text(&link).await {
                Err(_) => toasts.failed(REFUSED),
                Ok(()) if is_public => toasts.done("Link copied"),
                Ok(()) if can_share => {
                    toasts.offer(caveat.into(), Icon::LOCK, "Share by link", move || _ = open.try_set(true))
                }
                Ok(()) => toasts.failed(caveat),
            }
        });
    };
    on_cleanup(move || toasts.withdraw("Share by link"));
    let selection = Signal::derive(move || Selection::of_ids(vec![image.read().id.clone()]));
    view! {
        <Button label="Copy link" icon=Icon::LINK look=Look::Quiet on_press=copy />
        <ShareDialog selection open />
    }
}

#[component]
fn CopyImage() -> impl IntoView {
    let toasts = use_toasts();
    let copy = move || {
        let Some(picture) = find(CURRENT_PICTURE) else { return };
        spawn_local(async move {
            match copy_image(picture.unchecked_ref()).await {
                Ok(()) => toasts.done("Image copied"),
                Err(_) => toasts.failed(REFUSED),
            }
        });
    };
    view! { <Button label="Copy image" icon=Icon::COPY look=Look::Quiet on_press=copy /> }
}
