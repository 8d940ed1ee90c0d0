//! `picket serve`

use std::{
    io::{self, IsTerminal},
    net::SocketAddr,
    sync::Arc,
    time::Duration,
};

use anyhow::Context;
use axum::{Router, serve::ListenerExt};
use tokio::{net::TcpListener, signal};
use tokio_util::sync::CancellationToken;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::{filter::Targets, prelude::*};

use crate::{
    auth::providers,
    config::{self, Config, Flags, Reader},
    db::Db,
    http::{self, AppState},
    library::Library,
};

pub async fn run(flags: &Flags) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags);
    let config = Config::read(&mut reader);
    let auth_settings = config::auth_settings(&mut reader, &config);
    reader.finish()?;
    start_logging(config.log_level);
    for warning in &reader.warnings {
        tracing::warn!("{warning}");
    }

    let listener = TcpListener::bind(config.listen).await;
    let listener =
        listener.with_context(|| format!("cannot listen on {}; set PORT or BIND", config.listen))?;
    let db = Db::open(&config.data_dir).await?;
    let auth = providers::assemble(&auth_settings, db.clone()).await?;
    let library = Arc::new(Library::open(db.clone(), &config).await?);
    tokio::spawn(library.clone().keep_house());
    let router = http::router(AppState { library, auth: auth.clone(), site: Arc::new(config.site.clone()) })?;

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
    if serve(listener, router, stop, config.shutdown_timeout).await? {
        db.close().await;
    }
    Ok(())
}

/// Libraries log warnings at most: below that, they may quote queries and headers.
fn start_logging(level: LevelFilter) {
    let targets = Targets::new().with_target("picket", level).with_default(level.min(LevelFilter::WARN));
    let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).with_target(false);
    tracing_subscriber::registry().with(lines.with_ansi(io::stderr().is_terminal())).with(targets).init();
}

/// Serves until `stop`, then gives the requests under way `grace`. Tells whether they all finished.
async fn serve(
    listener: TcpListener,
    router: Router,
    stop: CancellationToken,
    grace: Duration,
) -> io::Result<bool> {
    let listener = listener.tap_io(|connection| drop(connection.set_nodelay(true)));
    let serving = axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>());
    let out_of_time = async {
        stop.cancelled().await;
        tracing::info!("shutting down");
        tokio::time::sleep(grace).await;
        tracing::warn!("SHUTDOWN_TIMEOUT has passed; dropping the requests that are left");
    };
    tokio::select! {
        finished = serving.with_graceful_shutdown(stop.clone().cancelled_owned()) => finished.map(|()| true),
        () = out_of_time => Ok(false),
    }
}

/// Ctrl-C, or SIGTERM from a service manager.
fn stop_signal() -> io::Result<CancellationToken> {
    use signal::unix::{SignalKind, signal};
    let stop = CancellationToken::new();
    for kind in [SignalKind::interrupt(), SignalKind::terminate()] {
        let (mut signal, stop) = (signal(kind)?, stop.clone());
        tokio::spawn(async move {
            signal.recv().await;
            stop.cancel();
        });
    }
    Ok(stop)
}
