//! Makes changes to the library, and undoes them. A change needs no confirmation: it shows a toast with an Undo
//! button.

use leptos::{prelude::*, task::spawn_local};
use picket_api::library::{Affected, DetailsChange, Image, Retagged, Selection, TagChange};
use picket_base_ui::{components::Icon, reactive::Task};

use super::{
    context::{Library, Undo},
    listing::Reveal,
};
use crate::{
    client::{ApiError, ApiResult, BulkEdit, Call, Client, is_conflict, is_outage},
    format,
};

/// Keeps a request well under the server's limit on JSON bodies.
const IDS_PER_CALL: usize = 1000;
const MAX_UNDOS: usize = 200;
const UNDO: &str = "Undo";
const TAGS_ARE_BACK: &str = "The tags are as they were";

impl Library {
    /// Queues `work` after all earlier changes, so that quick key presses take effect in order.
    pub fn queue(self, work: Task) {
        self.queued.write_value().push(Some(work));
        if self.queued.read_value().len() == 1 {
            let next = move || self.queued.write_value().first_mut()?.take();
            spawn_local(async move {
                while let Some(work) = next() {
                    work.await;
                    self.queued.write_value().remove(0);
                }
            });
        }
    }

    /// Moves a picture to the trash, and removes it from the gallery without waiting. If the call fails, the picture
    /// comes back.
    pub fn trash_at_once(self, id: String) {
        let ids = vec![id.clone()];
        self.gallery.remove(&ids);
        self.queue(Box::pin(async move {
            if !self.move_to_trash(Selection::of_ids(ids)).await {
                self.mark_changed();
                self.return_to(id);
            }
        }));
    }

    /// Moves pictures to the trash, and returns whether that worked.
    pub async fn move_to_trash(self, selection: Selection) -> bool {
        let outcome = self.client.move_to_trash(&selection).await;
        let Ok(Affected { count, ids }) = outcome.inspect_err(|error| self.report(error)) else {
            return false;
        };
        self.gallery.remove(&ids);
        self.announce(format!("Moved {} to the trash", format::count(count, "picture")), Undo::Restore(ids));
        true
    }

    pub async fn restore(self, ids: Vec<String>) {
        match self.in_batches(&ids, Client::restore).await {
            Ok(pictures) => self.announce(format!("Restored {pictures}"), Undo::Trash(ids)),
            Err(error) => {
                self.mark_changed();
                self.report(&error);
            }
        }
    }

    /// Applies a bulk edit, and shows a toast that starts with `done`. `seen` is the version of its preview.
    pub async fn edit_many(self, change: &BulkEdit, seen: &str, done: &str) -> ApiResult<()> {
        let Retagged { count, undo_id, undo_version, .. } = self.client.edit_many(change, seen).await?;
        let message = match change {
            BulkEdit::Details(_) => "The dates and captions are as they were",
            _ => TAGS_ARE_BACK,
        };
        self.announce(
            format!("{done} {}", format::count(count, "picture")),
            Undo::Bulk {
                id: undo_id.unwrap_or_default(),
                version: undo_version.unwrap_or_default(),
                message,
            },
        );
        Ok(())
    }

    /// Adds and removes tags. It never replaces the whole list, so that two people's edits do not undo each other.
    pub async fn retag(self, shown: &Image, change: &TagChange) -> ApiResult<()> {
        let (id, seen) = (&shown.id, self.version_seen(shown));
        // The undo must reverse only this change, whatever others have done since the picture was listed.
        let before = self.client.image(id).await?.tags;
        let after = self
            .client
            .change_tags(id, change, &seen)
            .await
            .inspect_err(|error| self.reload_on_conflict(error))?;
        let version = after.version.clone().unwrap_or_default();
        let only_in = |one: &[String], other: &[String], asked: &[String]| {
            Vec::from_iter(one.iter().filter(|tag| !asked.is_empty() && !other.contains(tag)).cloned())
        };
        let (add, remove) =
            (only_in(&before, &after.tags, &change.remove), only_in(&after.tags, &before, &change.add));
        self.keep_record(after);
        let (verb, tags) = if remove.is_empty() { ("Removed", &add) } else { ("Added", &remove) };
        if !tags.is_empty() {
            self.announce(
                format!("{verb} “{}”", tags.join("”, “")),
                Undo::Tags { id: id.clone(), version, back: TagChange { tags: None, add, remove } },
            );
        }
        Ok(())
    }

    pub async fn change_details(self, before: &Image, change: &DetailsChange) -> ApiResult<()> {
        let call = self.client.change_details(&before.id, change, &self.version_seen(before));
        let after = call.await.inspect_err(|error| self.reload_on_conflict(error))?;
        let version = after.version.clone().unwrap_or_default();
        self.keep_record(after);
        let was = |changed: &Option<String>, old: &Option<String>| {
            changed.as_ref().map(|_| old.clone().unwrap_or_default())
        };
        let back = DetailsChange {
            caption: was(&change.caption, &before.caption),
            taken_at: was(&change.taken_at, &before.taken_at),
        };
        self.announce("Saved".into(), Undo::Details { id: before.id.clone(), version, back });
        Ok(())
    }

    /// Returns the version of the picture as it is shown now, because this tab's own edits may have been queued
    /// ahead of this one.
    fn version_seen(self, shown: &Image) -> String {
        untrack(|| self.record(&shown.id)).as_ref().unwrap_or(shown).version.clone().unwrap_or_default()
    }

    /// Makes the page reload its data after a conflict.
    fn reload_on_conflict(self, error: &ApiError) {
        if is_conflict(error) {
            self.mark_changed();
        }
    }

    fn announce(self, message: String, undo: Undo) {
        self.mark_changed();
        self.undos.update_value(|undos| {
            undos.push(undo);
            undos.drain(..undos.len().saturating_sub(MAX_UNDOS));
        });
        self.toasts.offer(message, Icon::CHECK, UNDO, move || self.undo_last());
    }

    pub fn undo_last(self) {
        self.queue(Box::pin(async move {
            self.toasts.withdraw(UNDO);
            let Some(undo) = self.undos.write_value().pop() else {
                return self.toasts.done("There is nothing to undo");
            };
            match self.apply_undo(&undo).await {
                Ok(message) => self.toasts.done(message),
                Err(error) => {
                    self.report(&error);
                    // After an outage or an expired session, keep the undo so that it can be tried again.
                    self.undos
                        .write_value()
                        .extend((error.is_unauthorized() || is_outage(&error)).then_some(undo));
                }
            }
            self.mark_changed();
        }));
    }

    async fn apply_undo(self, undo: &Undo) -> ApiResult<String> {
        let (edit, message) = match undo {
            Undo::Restore(ids) => {
                let pictures = self.in_batches(ids, Client::restore).await?;
                ids.first().inspect(|first| self.return_to((*first).clone()));
                return Ok(format!("Restored {pictures}"));
            }
            Undo::Trash(ids) => {
                return Ok(format!(
                    "Moved {} to the trash",
                    self.in_batches(ids, Client::move_to_trash).await?
                ));
            }
            Undo::Bulk { id, version, message } => {
                return self.client.undo(id.clone(), version).await.map(|()| (*message).into());
            }
            Undo::Tags { id, version, back } => (self.client.change_tags(id, back, version), TAGS_ARE_BACK),
            Undo::Details { id, version, back } => {
                (self.client.change_details(id, back, version), "The date and caption are as they were")
            }
        };
        let image = edit.await?;
        self.return_to(image.id.clone());
        self.keep_record(image);
        Ok(message.into())
    }

    /// Shows a picture in the viewer, or focuses it in the grid.
    fn return_to(self, id: String) {
        self.gallery.point_at(id, Reveal::WithFocus);
        self.undo_moved_cursor.notify();
    }

    /// Makes `call` for the ids in batches, and returns a count such as "3 pictures".
    async fn in_batches(
        self,
        ids: &[String],
        call: fn(Client, &Selection) -> Call<Affected>,
    ) -> ApiResult<String> {
        for ids in ids.chunks(IDS_PER_CALL) {
            call(self.client, &Selection::of_ids(ids.to_vec())).await?;
        }
        Ok(format::count(ids.len() as u64, "picture"))
    }
}
