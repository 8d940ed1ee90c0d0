//! Reads SQLite directly on the calling thread.
//!
//! sqlx runs SQLite on threads of its own, and the trip there and back costs several times what a read by key does.

use std::{
    any::Any,
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    thread::{self, ThreadId},
    time::Duration,
};

use rusqlite::{Connection, OpenFlags, ToSql, config::DbConfig, params_from_iter};

use super::row::{Row, Value};
use crate::workers;

/// The size of the page cache of all the connections together. It fills only as pages are read.
const CACHE_KIB: usize = 32_000;
const MAX_CACHED_QUERIES: usize = 500;

/// A pool of read-only connections. None is held across an `await`, so there are never more than there are async
/// threads.
pub struct Direct {
    file: PathBuf,
    idle: Mutex<Vec<Reader>>,
}

impl Direct {
    pub fn new(file: PathBuf) -> Self {
        Self { file, idle: Mutex::default() }
    }

    pub fn file(&self) -> &Path {
        &self.file
    }

    pub fn close(&self) {
        self.idle().clear();
    }

    /// Runs `work` on a connection, and returns `None` if it fails. The caller then falls back to sqlx's pool, which
    /// can wait for a lock and reports errors in the usual way.
    pub fn attempt<T>(&self, work: impl FnOnce(&mut Reader) -> anyhow::Result<T>) -> Option<T> {
        let outcome = self.take().and_then(|mut reader| {
            let outcome = work(&mut reader);
            self.idle().push(reader);
            outcome
        });
        outcome.inspect_err(|cause| tracing::debug!(%cause, "a direct read failed")).ok()
    }

    /// Takes an idle connection. It prefers the one that this thread used last, which is still in its processor's
    /// cache.
    fn take(&self) -> anyhow::Result<Reader> {
        let (thread, mut idle) = (thread::current().id(), self.idle());
        if idle.is_empty() {
            drop(idle);
            return Reader::open(&self.file, thread);
        }
        let own = idle.iter().position(|reader| reader.thread == thread);
        Ok(Reader { thread, ..idle.swap_remove(own.unwrap_or_default()) })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Reader>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

type CacheKey = (&'static str, Vec<Value>);

pub struct Reader {
    connection: Connection,
    thread: ThreadId,
    /// The results of queries since SQLite's `data_version` last changed.
    cache: HashMap<CacheKey, Box<dyn Any + Send>>,
    data_version: i64,
}

impl Reader {
    fn open(file: &Path, thread: ThreadId) -> anyhow::Result<Self> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(file, flags)?;
        connection.busy_timeout(Duration::ZERO)?;
        // Otherwise SQLite plans some statements again for each new value.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        connection.execute_batch(&format!("PRAGMA cache_size = -{}", CACHE_KIB / workers::cores()))?;
        Ok(Self { connection, thread, cache: HashMap::new(), data_version: 0 })
    }

    pub fn read<T>(
        &self,
        sql: &str,
        values: &[Value],
        read: impl Fn(&Row) -> sqlx::Result<T>,
    ) -> anyhow::Result<Vec<T>> {
        self.connection
            .prepare_cached(sql)?
            .query_and_then(params_from_iter(values.iter().map(as_parameter)), |row| {
                anyhow::Ok(read(&Row::Direct(row, &Vec::from_iter(row.as_ref().column_names())))?)
            })?
            .collect()
    }

    /// Reads through the cache, which is cleared whenever any process has committed anything. That check comes before
    /// the read, so a commit between the two is noticed next time.
    pub fn read_cached<T: Clone + Send + 'static>(
        &mut self,
        key: &CacheKey,
        read: impl Fn(&Row) -> sqlx::Result<T>,
    ) -> anyhow::Result<Vec<T>> {
        let now = self.connection.prepare_cached("PRAGMA data_version")?.query_row([], |row| row.get(0))?;
        if now != self.data_version || self.cache.len() >= MAX_CACHED_QUERIES {
            self.cache.clear();
            self.data_version = now;
        }
        if let Some(rows) = self.cache.get(key).and_then(|rows| rows.downcast_ref::<Vec<T>>()) {
            return Ok(rows.clone());
        }
        let rows = self.read(key.0, &key.1, read)?;
        // Misses are not cached, or an attacker could fill the cache with made-up keys.
        if !rows.is_empty() {
            self.cache.insert(key.clone(), Box::new(rows.clone()));
        }
        Ok(rows)
    }
}

fn as_parameter(value: &Value) -> &dyn ToSql {
    match value {
        Value::Number(number) => number,
        Value::Text(text) => text,
    }
}
