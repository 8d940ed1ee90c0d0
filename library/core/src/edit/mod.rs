//! Changes images' tags, dates and captions, one at a time or in bulk, and undoes bulk changes.

pub mod bulk;
mod link_renames;
pub mod operation;
pub mod undo;

use picket_base::version::Precondition;
use tokio::sync::Mutex;

use self::{
    bulk::{BulkEdit, Effect, Plan, UndoKey},
    operation::Edit,
    undo::Undone,
};
use crate::{
    access::Access,
    audiences::Audiences,
    catalog::{Catalog, images},
    error::{Error, Result},
    model::image::ImageView,
    search::{
        Search,
        selection::{Action, Selection},
    },
};

pub struct Editor {
    catalog: Catalog,
    search: Search,
    /// Previews run one at a time, since each holds a connection to the database while it reads all its images.
    previewing: Mutex<()>,
}

impl Editor {
    pub(crate) fn new(catalog: Catalog, search: Search) -> Self {
        Self { catalog, search, previewing: Mutex::default() }
    }

    /// Edits one image. If `precondition` is out of date, the edit is merged with what has changed, unless that could show
    /// the image to someone.
    pub async fn edit(
        &self,
        access: &Access,
        id: &str,
        edit: &Edit,
        precondition: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<ImageView> {
        let mut change = self.catalog.begin_change().await?;
        let seq = self.search.select(&mut change, &Selection::one(id), access, Action::Edit).await?.only()?;
        let before = images::load_one(change.connection(), seq).await?;
        if !precondition.holds(&[before.version()])
            && !edit.is_safe_on_stale_version(&before, &audiences.await?)?
        {
            return Err(Error::Conflict(
                "Someone has changed this picture in the meantime, so nothing was saved".into(),
            ));
        }
        edit.apply_within(&mut change, &access.edit, &[seq]).await?;
        let image = access.view(images::load_one(change.connection(), seq).await?);
        change.commit().await.map(|()| image)
    }

    /// What [`Self::edit_many`] would do. It changes nothing.
    pub async fn preview(&self, access: &Access, bulk: &BulkEdit, audiences: &Audiences) -> Result<Effect> {
        let _guard = self.previewing.lock().await;
        let targets = bulk.find_targets(&self.search, access, audiences).await?;
        Ok(bulk.plan(&mut *self.catalog.reader().await?, targets, audiences).await?.effect)
    }

    /// Edits all of the images or none. It gives what it did, and how to undo that if the edit is undoable.
    pub async fn edit_many(
        &self,
        access: &Access,
        bulk: &BulkEdit,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<(Effect, Option<UndoKey>)> {
        self.search.prepare_to_select(&bulk.images).await?;
        let mut change = self.catalog.begin_change().await?;
        let audiences = audiences.await?;
        let targets = bulk.find_targets(&self.search, access, &audiences).await?;
        let Plan { seqs, rewrites, effect, undo_version } =
            bulk.plan(change.connection(), targets, &audiences).await?;
        if !bulk.precondition.holds(&[&effect.shifts.version]) {
            return Err(Error::Conflict(
                "Pictures, roles or links have changed since the preview, so nothing was saved".into(),
            ));
        }
        let undo_id = match bulk.is_undoable {
            true => Some(undo::record(&mut change, &seqs, &bulk.edit, &rewrites).await?),
            false => None,
        };
        bulk.edit.apply_within(&mut change, &access.edit, &seqs).await?;
        for rewrite in &rewrites {
            rewrite.link.save_settings(change.connection()).await?;
        }
        change.commit().await?;
        Ok((effect, undo_id.map(|id| UndoKey { id, version: undo_version })))
    }

    /// Undoes all of a bulk edit or none of it, and only where the caller may edit now. Other changes since then stay.
    /// With `precondition`, it is a conflict if it would show anyone other images than the edit hid from them.
    pub async fn undo(
        &self,
        access: &Access,
        id: &str,
        precondition: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Undone> {
        undo::undo(&self.catalog, &self.search, access, id, precondition, audiences).await
    }
}
