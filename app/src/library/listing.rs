//! The pictures that a grid shows, loaded a page at a time.

use leptos::{prelude::*, task::spawn_local};
use picket_api::library::{Image, ImagePage};
use picket_auth_leptos::use_auth;

use super::selection::Selected;
use crate::client::{ApiError, ApiResult, Client, Search};

/// A listing this short costs one call to bring up to date, so that is done at every visit.
const CHEAP_TO_RELOAD: usize = 100;

#[derive(Clone, PartialEq)]
pub enum Source {
    Search(Search),
    Trash,
}

/// What is listed, and for whom: the same search finds other pictures for another person.
#[derive(Clone, PartialEq)]
struct Subject {
    source: Source,
    user_id: Option<String>,
}

#[derive(Clone, Default)]
struct Progress {
    /// `None` until the first page is here.
    total: Option<u64>,
    next_cursor: Option<String>,
    is_loading: bool,
    error: Option<ApiError>,
}

#[derive(Clone, Copy)]
pub struct Listing {
    pub images: RwSignal<Vec<Image>>,
    pub scroll_position: StoredValue<f64>,
    pub(super) selected: RwSignal<Selected>,
    subject: RwSignal<Option<Subject>>,
    progress: RwSignal<Progress>,
    /// Numbers the loads, so that only the latest one lands.
    latest_load: StoredValue<u32>,
    revision: Signal<u32>,
    loaded_revision: StoredValue<u32>,
    client: Client,
}

impl Listing {
    pub(super) fn new(client: Client, revision: Signal<u32>) -> Self {
        Self {
            images: RwSignal::default(),
            scroll_position: StoredValue::default(),
            selected: RwSignal::default(),
            subject: RwSignal::default(),
            progress: RwSignal::default(),
            latest_load: StoredValue::default(),
            revision,
            loaded_revision: StoredValue::default(),
            client,
        }
    }

    /// Keeps the listing in step with `source`, the viewer and the library, while the calling page lives.
    pub fn follow(self, source: Signal<Source>) {
        let auth = use_auth();
        let subject = Memo::new(move |_| Subject {
            source: source.get(),
            user_id: auth.identity().map(|identity| identity.user.id),
        });
        // At once, and not in the effect, so that the previous subject's pictures are never drawn.
        untrack(|| self.show(subject.get()));
        Effect::watch(
            move || (subject.get(), self.revision.get()),
            move |(now, _), _, _| self.show(now.clone()),
            false,
        );
    }

    fn show(self, subject: Subject) {
        let previous = self.subject.get_untracked();
        if previous.as_ref() != Some(&subject) {
            // The selection outlasts a change of viewer, as that may be an expiry and a new sign-in.
            if previous.is_none_or(|previous| previous.source != subject.source) {
                self.select_none();
            }
            self.subject.set(Some(subject));
            self.images.set(Vec::new());
            self.progress.set(Progress::default());
            self.scroll_position.set_value(0.0);
        }
        let is_stale = self.loaded_revision.get_value() != self.revision.get_untracked();
        if is_stale || self.images.read_untracked().len() <= CHEAP_TO_RELOAD {
            self.reload();
        }
    }

    /// Fetches as many pictures as are shown and swaps them in at once, so the page does not jump.
    pub fn reload(self) {
        self.loaded_revision.set_value(self.revision.get_untracked());
        self.load(None, self.images.read_untracked().len());
    }

    pub fn load_more(self) {
        let Progress { next_cursor, is_loading, error, .. } = self.progress.get();
        if next_cursor.is_some() && !is_loading && error.is_none() {
            self.load(next_cursor, 0);
        }
    }

    fn load(self, cursor: Option<String>, at_least: usize) {
        let Some(Subject { source, .. }) = self.subject.get_untracked() else { return };
        let this_load = self.latest_load.get_value() + 1;
        self.latest_load.set_value(this_load);
        self.progress.update(|progress| (progress.is_loading, progress.error) = (true, None));
        spawn_local(async move {
            let appends = cursor.is_some();
            let outcome = fetch(self.client, &source, cursor, at_least).await;
            if self.latest_load.try_get_value() == Some(this_load) {
                self.land(outcome, appends);
            }
        });
    }

    fn land(self, outcome: ApiResult<ImagePage>, appends: bool) {
        match outcome {
            Ok(ImagePage { items, total, next_cursor }) => {
                self.images.update(|images| if appends { images.extend(items) } else { *images = items });
                if !appends {
                    self.deselect_missing();
                }
                self.progress.set(Progress { total: Some(total), next_cursor, ..Default::default() });
            }
            Err(error) => {
                self.progress.update(|progress| (progress.is_loading, progress.error) = (false, Some(error)))
            }
        }
    }

    /// Takes pictures out of view at once, ahead of the reload.
    pub(super) fn remove(self, ids: &[String]) {
        let ids: std::collections::BTreeSet<_> = ids.iter().collect();
        self.images.update(|images| images.retain(|image| !ids.contains(&image.id)));
        self.select_none();
    }

    pub fn search(self) -> Search {
        match self.subject.get() {
            Some(Subject { source: Source::Search(search), .. }) => search,
            _ => Search::default(),
        }
    }

    pub fn total(self) -> u64 {
        self.progress.read().total.unwrap_or_default()
    }

    pub fn is_empty(self) -> bool {
        self.progress.read().total == Some(0)
    }

    /// A reload of a complete listing does not count, as there is nothing new to wait for.
    pub fn is_loading_more(self) -> bool {
        self.progress.with(|it| it.is_loading && (it.total.is_none() || it.next_cursor.is_some()))
    }

    pub fn error(self) -> Option<ApiError> {
        self.progress.read().error.clone()
    }

    /// The id of every picture in the listing, loaded or not.
    pub(super) async fn all_ids(self) -> ApiResult<Vec<String>> {
        let Some(Subject { source, .. }) = self.subject.get_untracked() else { return Ok(Vec::new()) };
        let everything = fetch(self.client, &source, None, usize::MAX).await?;
        Ok(everything.items.into_iter().map(|image| image.id).collect())
    }
}

/// One page, and then more until there are `at_least` pictures or no more to be had.
async fn fetch(
    client: Client,
    source: &Source,
    mut cursor: Option<String>,
    at_least: usize,
) -> ApiResult<ImagePage> {
    let mut items = Vec::new();
    loop {
        let page = match source {
            Source::Search(search) => client.images(search, cursor.as_deref()).await?,
            Source::Trash => client.trash(cursor.as_deref()).await?,
        };
        items.extend(page.items);
        if items.len() >= at_least || page.next_cursor.is_none() {
            return Ok(ImagePage { items, ..page });
        }
        cursor = page.next_cursor;
    }
}
