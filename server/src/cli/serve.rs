//! `picket serve`

use std::{
    io::{self, IsTerminal},
    sync::Arc,
};

use anyhow::Context;
use tokio::net::TcpListener;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::{filter::Targets, prelude::*};

use super::signals::stop_signal;
use crate::{
    auth::providers,
    config::{self, Config, Flags, Reader},
    db::Db,
    http::{self, AppState},
    library::Library,
};

pub async fn run(flags: &Flags) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags)?;
    let config = Config::read(&mut reader);
    let auth_settings = config::auth_settings(&mut reader, &config);
    reader.finish()?;
    start_logging(&config);
    for warning in &reader.warnings {
        tracing::warn!("{warning}");
    }

    let listener = TcpListener::bind(config.listen).await;
    let listener =
        listener.with_context(|| format!("cannot listen on {}; set PORT or BIND", config.listen))?;
    let db = Db::open(&config.database).await?;
    let auth = providers::assemble(&auth_settings, db.clone()).await?;
    let library = Arc::new(Library::open(db.clone(), &config).await?);
    tokio::spawn(library.clone().keep_house());
    let router =
        http::router(AppState { library, auth: auth.clone(), site: Arc::new(config.site.clone()) }, &config)?;

    let address = listener.local_addr()?;
    if let Some(token) = &auth.first_admin_token {
        println!("There are no accounts yet. Make the first admin with this link, which works once:");
        println!("{}", config.site.invitation_url(address, token));
    }

    let stop = stop_signal()?;
    println!("Picket is listening on http://{address}");
    if let Some(url) = config.site.url() {
        println!("Its public address is {url}/");
    }
    if http::connections::serve(listener, router, stop, config.timeouts).await {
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
