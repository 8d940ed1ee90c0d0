//! What all handlers share.

use std::{ops::Deref, sync::Arc};

use picket_auth::{Auth, Site};
use picket_library::{Error, Library};

use super::{assets::IndexPage, error::Result, upload_slots::UploadSlots};

/// It is one `Arc`, since axum clones it several times for each request.
#[derive(Clone)]
pub struct AppState(pub Arc<Shared>);

pub struct Shared {
    pub library: Library,
    pub auth: Auth,
    pub site: Site,
    pub index: IndexPage,
    pub upload_slots: UploadSlots,
    pub has_links: bool,
}

impl Deref for AppState {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

/// Runs a change and its entry in the audit log in a task of their own, so that hanging up cannot skip the second.
pub async fn run_to_completion<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::spawn(work).await.map_err(Error::internal)?
}
