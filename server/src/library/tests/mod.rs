//! Tests that need to reach inside the library: to fill it quickly, to break its storage, or to move its clock.

mod counts;
mod faults;
mod model;
mod properties;
mod retagging;

use std::{fmt::Debug, sync::Arc, time::Duration};

use picket_api::library::Limits;
use proptest::{
    prelude::*,
    test_runner::{RngSeed, TestRunner},
};
use tempfile::TempDir;

use super::{Access, Library, memo::Memo};
use crate::db;

async fn temporary_library() -> (Library, TempDir) {
    let (db, folder) = db::temporary().await;
    let limits = Limits { max_upload_bytes: 1 << 20, max_pixels: 1 << 20 };
    let library = Library::in_folder(db, folder.path().join("library"), limits).await.unwrap();
    // It remembers every answer, so that one that is wrongly reused shows.
    (Library { memo: Memo::new(Duration::ZERO), ..library }, folder)
}

async fn shared_library() -> (Arc<Library>, TempDir) {
    let (library, folder) = temporary_library().await;
    (Arc::new(library), folder)
}

/// Runs `property` on `cases` draws, all in one library. It fails by panicking.
fn check<T: Debug>(cases: u32, draw: impl Strategy<Value = T>, property: impl AsyncFn(&Library, T)) {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let (library, _folder) = runtime.block_on(temporary_library());
    let config =
        ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 200, ..Default::default() };
    let case = |drawn| {
        runtime.block_on(property(&library, drawn));
        Ok(())
    };
    TestRunner::new(config).run(&draw, case).unwrap();
}

fn admin() -> Access {
    Access::new(|_| [""]).unwrap()
}
