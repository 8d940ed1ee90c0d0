//! Tests that need to reach inside the library: to fill it quickly, to break its storage, or to move its clock.

mod bulk_edits;
mod changing;
mod faults;
mod hidden;
mod index;
mod links;
mod model;
mod properties;

use std::fmt::Debug;

use picket_api::library::Limits;
use picket_query::Query;
use proptest::{
    prelude::*,
    test_runner::{RngSeed, TestRunner},
};
use tempfile::TempDir;

use crate::{
    Access, Audiences, Library, Result, RoleAudience, Settings,
    db::{self, Db, DiskSpace, Location},
};

async fn temporary_library() -> (Library, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let db = db::open(&Location::Sqlite(folder.path().to_owned())).await.unwrap();
    (open_in(&folder, db).await, folder)
}

/// A second server on the same database, with an index of its own.
async fn replica_of(library: &Library, folder: &TempDir) -> Library {
    open_in(folder, library.maintenance.catalog.db.clone()).await
}

async fn open_in(folder: &TempDir, db: Db) -> Library {
    let limits = Limits { max_upload_bytes: 1 << 20, max_pixels: 1 << 20, upload_scopes: Vec::new() };
    let settings = Settings { data_dir: folder.path().to_owned(), bucket: None, limits };
    Library::open(db, DiskSpace::default(), &settings).await.unwrap()
}

/// Runs `property` on `cases` draws, all in one library with two replicas. It fails by panicking.
fn check<T: Debug>(cases: u32, draw: impl Strategy<Value = T>, property: impl AsyncFn([&Library; 2], T)) {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let (library, folder) = runtime.block_on(temporary_library());
    let replica = runtime.block_on(replica_of(&library, &folder));
    let config =
        ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 200, ..Default::default() };
    let case = |drawn| {
        runtime.block_on(property([&library, &replica], drawn));
        Ok(())
    };
    TestRunner::new(config).run(&draw, case).unwrap();
}

fn admin() -> Access {
    Access::new(|_| [""]).unwrap().for_user(model::caller())
}

/// A role for each scope, named by its place in the list.
fn roles_with(scopes: impl IntoIterator<Item: AsRef<str>>) -> Audiences {
    let roles = (0..).zip(scopes).map(|(place, scope): (usize, _)| RoleAudience {
        name: Some(place.to_string()),
        people: Some(1),
        is_held_by_caller: false,
        scope: Query::parse(scope.as_ref()).unwrap(),
    });
    Audiences { roles: roles.collect(), links: Vec::new() }
}

async fn nobody() -> Result<Audiences> {
    Ok(Audiences::default())
}

fn starting_with(prefix: &str) -> super::TagSearch {
    super::TagSearch { prefix: prefix.into(), limit: Some(2), with_covers: true, ..Default::default() }
}
