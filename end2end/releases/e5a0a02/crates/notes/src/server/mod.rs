//! Starts the server.

mod htpasswd;
mod routes;

use std::{env, error::Error, net::SocketAddr};

use picket_auth::{Database, Settings};
use sqlx::AnyPool;
use tokio::net::TcpListener;
use tower_http::services::{ServeDir, ServeFile};

use self::htpasswd::Htpasswd;
use crate::shared::app;

#[tokio::main]
pub async fn main() -> Result<(), Box<dyn Error>> {
    tracing_subscriber::fmt::init();
    let setting = |name: &str, default: &str| env::var(name).unwrap_or(default.to_owned());
    let listener = TcpListener::bind(setting("NOTES_ADDRESS", "127.0.0.1:3000")).await?;
    let address = listener.local_addr()?;
    let database_url = setting("NOTES_DATABASE_URL", "sqlite:notes.db?mode=rwc");

    let auth = Settings::from_env_with_prefix(app(), "NOTES_")
        .mode("htpasswd", Htpasswd(setting("NOTES_HTPASSWD_FILE", ".htpasswd").into()))
        .database(Database::open(&database_url).await?)
        .listening_on(address)
        .start()
        .await?;

    let pages = ServeDir::new("dist").fallback(ServeFile::new("dist/index.html"));
    let all = auth.protect(routes::routes(open(&database_url).await?).fallback_service(pages));
    println!("Notes is listening on http://{address}");
    Ok(axum::serve(listener, all.into_make_service_with_connect_info::<SocketAddr>()).await?)
}

/// The notes and their migrations live in the same database as sign-in's.
async fn open(url: &str) -> Result<AnyPool, sqlx::Error> {
    sqlx::any::install_default_drivers();
    let pool = AnyPool::connect(url).await?;
    sqlx::migrate!().run(&pool).await?;
    Ok(pool)
}

#[cfg(test)]
mod tests;
