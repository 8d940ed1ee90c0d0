//! Where a test's Picket keeps things: in its folder, or with `PICKET_TEST_BACKEND=shared`, in PostgreSQL and S3.

use std::{
    fs,
    path::PathBuf,
    sync::{Arc, LazyLock, Mutex, MutexGuard},
};

use super::{
    postgres::{PostgresServer, dump, psql},
    s3::S3Server,
    server::{Setup, SharedBackend},
};

static POSTGRES: LazyLock<PostgresServer> = LazyLock::new(PostgresServer::start);

impl Setup {
    pub(super) fn on_chosen_backend(self) -> Self {
        match std::env::var("PICKET_TEST_BACKEND").as_deref() {
            Ok("shared") => self.on_shared_backend(),
            Ok("" | "local") | Err(_) => self,
            Ok(other) => panic!("PICKET_TEST_BACKEND is local or shared, not {other}"),
        }
    }

    /// Uses PostgreSQL and S3, whichever backend was chosen for the run.
    pub fn on_shared_backend(self) -> Self {
        if self.shared.is_some() { self } else { self.on_postgres(&POSTGRES) }
    }

    /// Uses the given PostgreSQL server, for a test that stops the database and so needs its own.
    pub fn on_postgres(mut self, postgres: &PostgresServer) -> Self {
        let (database_url, s3) = (postgres.create_database(), S3Server::start());
        for (name, value) in s3.settings().into_iter().chain([("DATABASE_URL", database_url.clone())]) {
            self = self.env(name, value);
        }
        self.shared = Some(Arc::new(SharedBackend { database_url, s3: Mutex::new(s3) }));
        self
    }

    /// Uses SQLite and local files, whichever backend was chosen for the run.
    pub fn on_local_backend(mut self) -> Self {
        self.shared = None;
        self.without("DATABASE_URL").without("STORAGE_URL").without("AWS_ENDPOINT_URL")
    }

    /// The same settings and services, with a data folder of its own.
    pub fn replica(&self, name: &str) -> Self {
        assert!(self.shared.is_some());
        self.clone().env("DATA_DIR", name)
    }

    pub fn s3(&self) -> MutexGuard<'_, S3Server> {
        self.shared.as_ref().unwrap().s3.lock().unwrap()
    }

    /// The folder that holds `originals` and `derived`.
    pub fn storage(&self) -> PathBuf {
        if self.shared.is_some() { self.s3().objects() } else { self.path("data/library") }
    }

    /// All that the database holds, for checking what it must not.
    pub fn database_text(&self) -> String {
        if let Some(shared) = &self.shared {
            return dump(&shared.database_url);
        }
        let files = ["data/picket.db", "data/picket.db-wal"]
            .map(|name| fs::read(self.path(name)).unwrap_or_default());
        String::from_utf8_lossy(&files.concat()).into_owned()
    }

    pub fn ask_postgres(&self, sql: &str) -> String {
        psql(&self.shared.as_ref().unwrap().database_url, sql)
    }

    /// Takes the database's write lock, and holds it until the returned connection is dropped.
    pub async fn block_writes(&self) -> sqlx::AnyConnection {
        use sqlx::Connection;
        const LOCK_EVERY_TABLE: &str = "BEGIN; DO $$ BEGIN EXECUTE 'LOCK ' \
            || (SELECT string_agg(tablename, ', ') FROM pg_tables WHERE schemaname = 'public') || ' IN EXCLUSIVE MODE'; END $$";
        let (url, lock) = match &self.shared {
            Some(shared) => (shared.database_url.clone(), LOCK_EVERY_TABLE),
            None => (format!("sqlite:{}", self.path("data/picket.db").display()), "BEGIN IMMEDIATE"),
        };
        sqlx::any::install_default_drivers();
        let mut connection = sqlx::AnyConnection::connect(&url).await.unwrap();
        sqlx::raw_sql(lock).execute(&mut connection).await.unwrap();
        connection
    }

    /// Runs SQL directly on the database, without going through Picket.
    pub async fn execute(&self, sql: &'static str) {
        use sqlx::{Connection, SqliteConnection, sqlite::SqliteConnectOptions};
        if let Some(shared) = &self.shared {
            return drop(psql(&shared.database_url, sql));
        }
        let options = SqliteConnectOptions::new().filename(self.path("data/picket.db"));
        let mut connection = SqliteConnection::connect_with(&options).await.unwrap();
        sqlx::raw_sql(sql).execute(&mut connection).await.unwrap();
        connection.close().await.unwrap();
    }
}
