//! Tests that need to reach inside the library: to fill it quickly, to break its storage, or to move its clock.

mod faults;
mod model;
mod properties;

use std::sync::Arc;

use picket_api::library::Limits;
use tempfile::TempDir;

use super::{Access, Library};
use crate::db::Db;

async fn temporary_library() -> (Library, TempDir) {
    let (db, folder) = Db::temporary().await;
    let limits = Limits { max_upload_bytes: 1 << 20, max_pixels: 1 << 20 };
    (Library::in_folder(db, folder.path().join("library"), limits).await.unwrap(), folder)
}

async fn shared_library() -> (Arc<Library>, TempDir) {
    let (library, folder) = temporary_library().await;
    (Arc::new(library), folder)
}

fn admin() -> Access {
    Access::new(|_| [""]).unwrap()
}
