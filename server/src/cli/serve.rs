//! `picket serve`

use std::io::{self, IsTerminal};

use anyhow::Context;
use picket_library::db::{self, DiskSpace};
use tokio::net::TcpListener;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::{filter::Targets, prelude::*};

use super::terminal::signals::stop_signal;
use crate::{
    config::{Config, Flags, Reader},
    http, startup,
};

pub async fn run(flags: &Flags) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags)?;
    let config = Config::read(&mut reader, |_| true);
    reader.finish()?;
    start_logging(&config);

    let listener = TcpListener::bind(config.listen).await;
    let listener =
        listener.with_context(|| format!("cannot listen on {}; set PORT or BIND", config.listen))?;
    let address = listener.local_addr()?;
    let data_dir = &config.library.data_dir;
    db::create_private_dir(data_dir)?;
    let disk = DiskSpace::watch(data_dir, matches!(config.database, db::Location::Sqlite(_))).await;
    let db = db::open(&config.database).await?;
    let auth = config.auth_in(&db).await?.listening_on(address).start().await?;
    let library = startup::open_in(db.clone(), disk, &config).await?;
    library.search.load_index().await.context("cannot read the library")?;
    tokio::spawn(library.maintenance.clone().run_periodically());
    let service = http::service(library, &auth, &config.http)?;

    let stop = stop_signal()?;
    println!("Picket is listening on http://{address}");
    if let Some(url) = config.http.site.url() {
        println!("Its public address is {url}/");
    }
    let is_idle = http::connections::serve(listener, service, stop, config.http.timeouts).await;
    auth.finish_writes().await;
    if is_idle {
        db.close().await;
    }
    Ok(())
}

/// Libraries log warnings at most: below that, they may quote queries and headers.
fn start_logging(config: &Config) {
    let targets = Targets::new()
        .with_target("picket", config.log_level)
        .with_default(config.log_level.min(LevelFilter::WARN));
    let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).with_target(false);
    let lines = match config.log_as_json {
        true => lines.json().flatten_event(true).with_span_list(false).boxed(),
        false => lines.with_ansi(io::stderr().is_terminal()).boxed(),
    };
    tracing_subscriber::registry().with(lines).with(targets).init();
}
