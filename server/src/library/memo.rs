//! Remembers the answers to slow statements until the library next changes.
//!
//! An answer is filed under its whole statement, which holds the caller's scope, and under the revision that the
//! database gave just before. So it cannot reach another scope, or outlive a change made by any server.

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use sqlx::AnyConnection;

use super::sql::Sql;
use crate::error::Result;

/// An ordinary one takes about a kilobyte.
const MAX_ANSWERS: usize = 2000;
/// A visitor chooses what goes into a statement, and so how long it is.
const MAX_QUESTION_BYTES: usize = 4096;

pub struct Memo {
    /// What is quicker than this is not worth its place.
    threshold: Duration,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    revision: Revision,
    answers: HashMap<Sql, Vec<i64>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Revision(i64);

impl Revision {
    pub async fn read(db: &mut AnyConnection) -> Result<Self> {
        Sql::new("SELECT revision FROM library_revision").number(db).await.map(Self)
    }

    /// Part of every change.
    pub async fn advance(change: &mut AnyConnection) -> Result<()> {
        Sql::new("UPDATE library_revision SET revision = revision + 1").execute(change).await.map(drop)
    }
}

impl Memo {
    pub fn new(threshold: Duration) -> Self {
        Self { threshold, known: Mutex::default() }
    }

    /// For a statement that gives one column of numbers.
    pub async fn numbers(&self, db: &mut AnyConnection, revision: Revision, sql: Sql) -> Result<Vec<i64>> {
        if let Some(answer) = self.known_at(revision).answers.get(&sql) {
            return Ok(answer.clone());
        }
        let started = Instant::now();
        let answer = Vec::from_iter(sql.clone().rows(db).await?.into_iter().map(|(number,)| number));
        if started.elapsed() >= self.threshold && sql.size_in_bytes() <= MAX_QUESTION_BYTES {
            let answers = &mut self.known_at(revision).answers;
            if answers.len() >= MAX_ANSWERS {
                answers.clear();
            }
            answers.insert(sql, answer.clone());
        }
        Ok(answer)
    }

    /// Forgets what was known at any other revision.
    fn known_at(&self, revision: Revision) -> MutexGuard<'_, Known> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if known.revision != revision {
            *known = Known { revision, ..Known::default() };
        }
        known
    }
}
