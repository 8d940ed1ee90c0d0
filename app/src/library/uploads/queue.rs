//! The upload queue. It keeps running while other pages are shown, and pauses for an expired session or a lost
//! network.

use std::{collections::BTreeSet, rc::Rc};

use gloo_timers::future::TimeoutFuture;
use leptos::{ev, prelude::*, task::spawn_local};
use picket_api::auth::Permission;
use picket_auth_leptos::Auth;
use picket_base_ui::{events::on_window, reactive::effect};
use web_sys::AbortController;

use super::{
    job::{Job, Status},
    pairing::{PickedFile, pair},
};
use crate::{
    browser::files::Picked,
    client::{Client, UploadRequest, is_outage},
    format,
    library::syntax::{join_tags, split_tags},
};

/// Enough parallel uploads to use the bandwidth, and few enough to leave connections for browsing.
const MAX_PARALLEL_UPLOADS: usize = 3;
const MILLISECONDS_BETWEEN_PROBES: u32 = 2000;
/// The limit on attempts for a file that keeps being interrupted while other calls work, as at a proxy's size limit.
const MAX_INTERRUPTIONS: u8 = 3;

#[derive(Clone, Copy)]
pub struct Uploads {
    /// In order of id.
    pub jobs: RwSignal<Vec<Job>, LocalStorage>,
    /// The size limit for a file, or `None` until it has been fetched.
    pub max_bytes: RwSignal<Option<u64>>,
    /// Whether to take keywords and captions from the files that are started next.
    pub takes_embedded: RwSignal<bool>,
    pub takes_folder_tags: RwSignal<bool>,
    /// Whether the server is unreachable. No upload starts meanwhile.
    pub is_offline: RwSignal<bool>,
    /// Whether sidecars are being read. No upload starts meanwhile, since any of them may make a picture private.
    pub is_pairing: RwSignal<bool>,
    /// In order of id.
    sources: StoredValue<Vec<Rc<PickedFile>>, LocalStorage>,
    pairings_begun: StoredValue<u32>,
    last_id: StoredValue<u32>,
    /// What `last_id` was when Upload was last pressed.
    last_started: StoredValue<u32>,
    revision: RwSignal<u32>,
    auth: Auth,
    client: Client,
}

impl Uploads {
    pub(in crate::library) fn new(auth: Auth, client: Client, revision: RwSignal<u32>) -> Self {
        let jobs = RwSignal::new_local(Vec::new());
        let uploads = Self {
            jobs,
            max_bytes: RwSignal::default(),
            takes_embedded: RwSignal::new(true),
            takes_folder_tags: RwSignal::new(false),
            is_offline: RwSignal::new(false),
            is_pairing: RwSignal::new(false),
            sources: StoredValue::new_local(Vec::new()),
            pairings_begun: StoredValue::default(),
            last_id: StoredValue::default(),
            last_started: StoredValue::default(),
            revision,
            auth,
            client,
        };
        // Wait a moment, so that the queue is emptied first if a different user has signed in.
        effect(move || {
            if auth.can(Permission::Upload) {
                set_timeout(move || uploads.advance(), Default::default());
            }
        });
        on_window(ev::beforeunload, move |event| {
            if uploads.count(Status::is_under_way) > 0 {
                event.prevent_default();
            }
        });
        uploads
    }

    pub fn count(self, wanted: fn(&Status) -> bool) -> usize {
        self.jobs.read().iter().filter(|job| wanted(&job.status)).count()
    }

    pub fn with_job<T>(self, id: u32, read: impl FnOnce(&Job) -> T) -> Option<T> {
        self.jobs
            .with(|jobs| jobs.binary_search_by_key(&id, |job| job.id).ok().map(|index| read(&jobs[index])))
    }

    pub fn choose(self, files: Vec<Picked>) {
        let (mut sources, mut jobs) = (Vec::new(), Vec::new());
        for picked in files {
            self.last_id.update_value(|id| *id += 1);
            let source = PickedFile::new(self.last_id.get_value(), &picked);
            jobs.push(Job::new(&source, picked));
            sources.push(Rc::new(source));
        }
        if !self.is_pairing.get_untracked() {
            self.forget_folders_picked_again(&sources);
        }
        self.sources.write_value().append(&mut sources);
        self.jobs.write().append(&mut jobs);
        self.pair_again();
    }

    /// A folder that was started and is picked again may have been corrected, so its old sidecars no longer count.
    fn forget_folders_picked_again(self, new: &[Rc<PickedFile>]) {
        let (mut sources, last_started) = (self.sources.write_value(), self.last_started.get_value());
        let path = |source: &Rc<PickedFile>| [&source.folder, "/", &source.name].concat();
        let (mut started, mut folders) = (BTreeSet::new(), BTreeSet::new());
        started.extend(sources.iter().filter(|source| source.id <= last_started).map(path));
        folders.extend(
            new.iter().filter(|source| started.contains(&path(source))).map(|source| source.folder.clone()),
        );
        sources.retain(|source| source.id > last_started || !folders.contains(&source.folder));
    }

    /// Pairs all the picked files again, because the parts of an export may be picked one after another.
    fn pair_again(self) {
        self.pairings_begun.update_value(|count| *count += 1);
        let (turn, sources) = (self.pairings_begun.get_value(), self.sources.get_value());
        let listed = Vec::from_iter(self.jobs.read_untracked().iter().map(|job| job.id));
        self.is_pairing.set(true);
        spawn_local(async move {
            let is_wanted = move || self.pairings_begun.get_value() == turn;
            let Some(pairings) = pair(&sources, &listed, &is_wanted).await.filter(|_| is_wanted()) else {
                return;
            };
            self.jobs.write().retain_mut(|job| {
                let Ok(index) = pairings.binary_search_by_key(&job.id, |pairing| pairing.id) else {
                    return true;
                };
                job.apply_pairing(&pairings[index]);
                !pairings[index].is_paired || pairings[index].is_unpaired
            });
            self.is_pairing.set(false);
            self.advance();
        });
    }

    pub fn start(self, tags: &str) {
        self.last_started.set_value(self.last_id.get_value());
        self.enqueue(|job| job.status == Status::Chosen, tags);
    }

    /// Retries one file, or all that failed. A file keeps its tags unless they were refused, and keeps `private`
    /// even then.
    pub fn retry(self, id: Option<u32>, tags: &str) {
        self.enqueue(|job| job.status.can_retry() && id.is_none_or(|id| id == job.id), tags);
    }

    fn enqueue(self, wanted: impl Fn(&Job) -> bool, tags: &str) {
        for job in self.jobs.write().iter_mut().filter(|job| wanted(job)) {
            job.request.takes_embedded = self.takes_embedded.get_untracked();
            let own = &job.request.tags;
            job.request.tags = match job.status {
                Status::Chosen if self.takes_folder_tags.get_untracked() => {
                    join_tags(&job.folder_tags(), tags)
                }
                Status::Failed { is_tag_error: true, .. } if !tags.is_empty() => {
                    let was_private = split_tags(own).iter().any(|tag| tag.eq_ignore_ascii_case("private"));
                    join_tags(tags, if was_private { "private" } else { "" })
                }
                _ => join_tags(own, tags),
            };
            (job.status, job.interruptions) = (Status::Waiting, 0);
        }
        self.advance();
    }

    /// Cancels one file, or all that are in progress.
    pub fn cancel(self, id: Option<u32>) {
        for job in self.jobs.write().iter_mut() {
            if job.status.is_under_way() && id.is_none_or(|id| id == job.id) {
                job.status = Status::Cancelled;
                job.abort.take().inspect(AbortController::abort);
            }
        }
        self.advance();
    }

    pub fn remove(self, unwanted: impl Fn(&Job) -> bool) {
        let mut jobs = self.jobs.write();
        jobs.retain(|job| !unwanted(job));
        if jobs.is_empty() {
            self.sources.write_value().clear();
        }
    }

    pub(in crate::library) fn clear(self) {
        self.cancel(None);
        self.remove(|_| true);
    }

    /// Starts waiting files until `MAX_PARALLEL_UPLOADS` are being sent.
    fn advance(self) {
        if untrack(|| !self.auth.can(Permission::Upload) || self.is_offline.get() || self.is_pairing.get()) {
            return;
        }
        let mut jobs = self.jobs.write();
        let mut sending = jobs.iter().filter(|job| matches!(job.status, Status::Sending { .. })).count();
        for job in jobs.iter_mut().filter(|job| job.status == Status::Waiting) {
            // Checked here too, because a server that hangs up on a large body looks like a lost connection.
            if let Some(limit) =
                self.max_bytes.get_untracked().filter(|&limit| job.request.file.size() as u64 > limit)
            {
                let reason = format!("This file is over the limit of {}.", format::bytes(limit));
                job.status = Status::Failed { reason, is_tag_error: false };
            } else if sending == MAX_PARALLEL_UPLOADS {
                break;
            } else if let Ok(abort) = AbortController::new() {
                spawn_local(self.send(job.id, job.request.clone(), abort.clone()));
                (job.status, job.abort) = (Status::Sending { percent: 0 }, Some(abort));
                sending += 1;
            }
        }
    }

    async fn send(self, id: u32, request: UploadRequest, abort: AbortController) {
        // After a cancellation this attempt must not change the job, which may have been retried since.
        let signal = abort.signal();
        let report = move |status| {
            if !signal.aborted() {
                self.jobs
                    .write()
                    .iter_mut()
                    .filter(|job| job.id == id)
                    .for_each(|job| job.status = Status::clone(&status));
            }
        };
        let progress = report.clone();
        let on_progress = move |part: f64| progress(Status::Sending { percent: (part * 100.0) as u8 });
        let outcome = self.client.upload(&request, abort.signal(), on_progress).await;
        let was_interrupted = outcome.as_ref().is_err_and(is_outage) && !abort.signal().aborted();
        report(if was_interrupted && self.should_retry(id).await {
            Status::Waiting
        } else {
            Status::after(outcome)
        });
        self.advance();
        // Once per batch, or a gallery left open would reload after every file.
        if untrack(|| self.count(|status| matches!(status, Status::Sending { .. }))) == 0 {
            self.revision.update(|revision| *revision += 1);
        }
    }

    /// Decides whether to retry an interrupted upload. A server that refuses a large body closes the connection, and
    /// the browser may then drop the reply. A small call distinguishes that from a lost network and from an expired
    /// session.
    async fn should_retry(self, id: u32) -> bool {
        match self.client.probe().await {
            Err(error) if is_outage(&error) => spawn_local(self.wait_for_the_network()),
            Err(error) if error.is_unauthorized() => {}
            _ => {
                let mut jobs = self.jobs.write();
                let Some(job) = jobs.iter_mut().find(|job| job.id == id) else { return false };
                job.interruptions += 1;
                return job.interruptions < MAX_INTERRUPTIONS;
            }
        }
        true
    }

    fn wait_for_the_network(self) -> impl Future<Output = ()> {
        let is_first = !std::mem::replace(&mut *self.is_offline.write(), true);
        async move {
            while is_first && self.is_offline.get_untracked() {
                TimeoutFuture::new(MILLISECONDS_BETWEEN_PROBES).await;
                let is_wanted = untrack(|| self.count(Status::is_under_way)) > 0;
                self.is_offline
                    .set(is_wanted && self.client.probe().await.is_err_and(|error| is_outage(&error)));
                self.advance();
            }
        }
    }
}
