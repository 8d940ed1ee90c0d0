//! Previews who will see what through a share link. The link is saved only if the preview is still true.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use picket_api::sharing::{Share, SharePreview, ShareSettings, UploadViewers};
use picket_base_ui::reactive::{latest, live};

use crate::{
    client::{ApiError, ApiResult, Client, is_conflict, use_client},
    components::Icon,
    format,
};

const TYPING_PAUSE_MILLISECONDS: u32 = 300;
const NOT_SEEN: &str = "Nothing is saved yet. Check above who will see what, then press again.";
const CHANGED: &str =
    "Who will see what has changed, so nothing was saved. Check it above, then press again.";

#[derive(Clone, Copy)]
pub struct Preview {
    pub shown: RwSignal<Option<SharePreview>>,
    /// The link that is being changed, as the form got it. `None` for a new one.
    link: StoredValue<Option<Share>>,
    /// The settings that affect the preview.
    settings: Signal<ShareSettings>,
    client: Client,
}

impl Preview {
    /// Starts loading previews. If the first call fails, `error` says why. Later errors are shown when the form is
    /// submitted.
    pub fn new(
        link: Option<Share>,
        settings: Signal<ShareSettings>,
        error: RwSignal<Option<String>>,
    ) -> Self {
        let preview =
            Self { shown: RwSignal::new(None), link: StoredValue::new(link), settings, client: use_client() };
        let mut is_first = true;
        latest(move || {
            let (settings, id, is_first) = (settings.get(), preview.id(), std::mem::take(&mut is_first));
            Some(Box::pin(async move {
                if !is_first {
                    TimeoutFuture::new(TYPING_PAUSE_MILLISECONDS).await;
                }
                match preview.client.preview_share(id.as_deref(), &settings).await {
                    Ok(outcome) => _ = preview.shown.try_set(Some(outcome)),
                    Err(failure) if is_first => _ = error.try_set(Some(failure.detail)),
                    Err(_) => {}
                }
            }))
        });
        preview
    }

    fn id(self) -> Option<String> {
        self.link.read_value().as_ref().map(|link| link.id.clone())
    }

    /// Saves `settings` if the link, and the preview that is on the screen, are still current.
    pub fn save(self, settings: ShareSettings) -> impl Future<Output = ApiResult<Share>> {
        let (id, asked, shown) = (self.id(), self.settings.get(), self.shown.get());
        let link_version = self.link.get_value().map(|link| link.version);
        async move {
            let refresh = async || {
                let now = self.client.preview_share(id.as_deref(), &asked).await?;
                self.shown.try_set(Some(now.clone()));
                ApiResult::Ok(now)
            };
            let seen = match shown {
                Some(shown) => shown.version,
                // The form was submitted before the preview arrived.
                None => match refresh().await? {
                    now if has_warning(&now) || id.is_none() && now.private > 0 => {
                        return Err(ApiError::local(NOT_SEEN));
                    }
                    now => now.version,
                },
            };
            let versions = Vec::from_iter(link_version.into_iter().chain([seen.clone()])).join(",");
            match self.client.save_share(id.as_deref(), &settings, &versions).await {
                Err(mut error) if is_conflict(&error) => {
                    if refresh().await?.version != seen {
                        error.detail = CHANGED.into();
                    }
                    Err(error)
                }
                outcome => outcome,
            }
        }
    }

    /// Says who would see guests' uploads before anyone has looked at them.
    pub fn warning(self) -> AnyView {
        let note = move || {
            let SharePreview { upload_viewers, shows_uploads_of, .. } =
                self.shown.get().filter(has_warning)?;
            let heading = match self.settings.read().uploads_are_private {
                Some(false) => "Guests’ pictures can be seen as soon as they arrive, by:",
                _ => "Although private, guests’ pictures can be seen before you have looked, by:",
            };
            let viewers =
                Vec::from_iter(in_words(upload_viewers).into_iter().map(|who| view! { <li>{who}</li> }));
            let others = (shows_uploads_of > 0).then(|| {
                format!(
                    "This link will show the private pictures that guests add through {}, before anyone has looked.",
                    format::count(shows_uploads_of, "other link")
                )
            });
            Some(view! {
                <div class="note warning">
                    {Icon::ALERT.view()}
                    <div>
                        {(!viewers.is_empty()).then(|| view! { <strong>{heading}</strong> <ul>{viewers}</ul> })}
                        {others.map(|message| view! { <p>{message}</p> })}
                    </div>
                </div>
            })
        };
        view! { <div class="forecast" aria-live="polite">{live(note)}</div> }.into_any()
    }
}

fn has_warning(preview: &SharePreview) -> bool {
    preview.upload_viewers != UploadViewers::default() || preview.shows_uploads_of > 0
}

fn in_words(UploadViewers { visitors, roles, this_link, other_links }: UploadViewers) -> Vec<String> {
    let mut all = Vec::from_iter(visitors.then(|| "Visitors".to_owned()));
    all.extend(this_link.then(|| "Anyone with this link".to_owned()));
    all.extend(
        (other_links > 0).then(|| format!("The guests of {}", format::count(other_links, "other link"))),
    );
    all.extend(roles.iter().map(|role| format!("The role {} ({})", role.name, format::people(role.people))));
    all
}
