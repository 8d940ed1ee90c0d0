//! Accepts connections. `axum::serve` would do, but it sets no time limit on a request's headers.

use std::{convert::Infallible, pin::pin, sync::Arc, time::Duration};

use axum::{body::Body, extract::ConnectInfo, http::Request, serve::Listener};
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::{net::TcpListener, task::JoinSet};
use tokio_util::sync::CancellationToken;

use super::middleware::Middleware;

#[derive(Clone, Copy)]
pub struct Timeouts {
    /// For a request's headers to arrive, and so also for an idle connection.
    pub headers: Duration,
    /// For each silence within a request's body.
    pub body: Duration,
    pub shutdown: Duration,
}

/// For each connection, and so the most that a request's headers can take. More makes no upload quicker.
const BUFFER_BYTES: usize = 128 * 1024;

/// Serves until `stop`, then lets the requests under way finish. Tells whether they all did, in time.
pub async fn serve(
    mut listener: TcpListener,
    middleware: Middleware,
    stop: CancellationToken,
    timeouts: Timeouts,
) -> bool {
    let (middleware, mut connections) = (Arc::new(middleware), JoinSet::new());
    // axum's `accept` waits out errors such as running short of file descriptors.
    while let Some((socket, peer)) = stop.run_until_cancelled(Listener::accept(&mut listener)).await {
        drop(socket.set_nodelay(true));
        let (middleware, stop) = (middleware.clone(), stop.child_token());
        connections.spawn(async move {
            let service = service_fn(async |mut request: Request<Incoming>| {
                request.extensions_mut().insert(ConnectInfo(peer));
                Ok::<_, Infallible>(middleware.answer(request.map(Body::new)).await)
            });
            let connection = http1::Builder::new()
                .timer(TokioTimer::new())
                .max_buf_size(BUFFER_BYTES)
                .header_read_timeout(timeouts.headers)
                .serve_connection(TokioIo::new(socket), service);
            let mut connection = pin!(connection);
            if stop.run_until_cancelled(connection.as_mut()).await.is_none() {
                connection.as_mut().graceful_shutdown();
                drop(connection.await);
            }
        });
        while connections.try_join_next().is_some() {}
    }
    drop(listener);
    finish(connections, timeouts.shutdown).await
}

async fn finish(connections: JoinSet<()>, grace: Duration) -> bool {
    tracing::info!("shutting down");
    let in_time = tokio::time::timeout(grace, connections.join_all()).await.is_ok();
    if !in_time {
        tracing::warn!("SHUTDOWN_TIMEOUT has passed; dropping the requests that are left");
    }
    in_time
}
