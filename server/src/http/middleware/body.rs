//! Watches over request bodies: each has a limit, one that stalls is cut off, and one left unread is drained.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use axum::{
    body::{Body, BodyDataStream, Bytes, HttpBody},
    extract::{DefaultBodyLimit, Request},
    http::header,
    response::{IntoResponse, Response},
};
use futures_util::{StreamExt, stream};
use picket_base::extract::MAX_BODY_BYTES;
use tokio::time::timeout;

use crate::http::error::HttpError;

const DRAIN_FOR: Duration = Duration::from_secs(15);

/// The limit is on each silence, not on the whole, so a slow phone can take as long as it needs.
pub async fn watch<F: Future<Output = Response>>(
    max_silence: Duration,
    mut request: Request,
    next: impl FnOnce(Request) -> F,
) -> Response {
    if request.body().is_end_stream() {
        return next(request).await;
    }
    DefaultBodyLimit::max(MAX_BODY_BYTES).apply(&mut request);
    let stalled = Arc::new(AtomicBool::new(false));
    // A client that waits for `100 Continue` hears a refusal before it sends anything.
    let is_sending = !request.headers().contains_key(header::EXPECT);
    let request = request.map(|body| {
        let watched = Watched {
            rest: Some(body.into_data_stream()),
            is_sending,
            max_silence,
            stalled: stalled.clone(),
        };
        Body::from_stream(stream::unfold(watched, Watched::next).fuse())
    });
    let response = next(request).await;
    // The handler saw only a broken body, and would blame its content.
    if stalled.load(Ordering::Relaxed) {
        HttpError::Stalled { after: max_silence }.into_response()
    } else {
        response
    }
}

struct Watched {
    /// `None` once there is nothing more to wait for.
    rest: Option<BodyDataStream>,
    is_sending: bool,
    max_silence: Duration,
    stalled: Arc<AtomicBool>,
}

impl Watched {
    async fn next(mut self) -> Option<(io::Result<Bytes>, Self)> {
        self.is_sending = true;
        let chunk = match timeout(self.max_silence, self.rest.as_mut()?.next()).await {
            Ok(chunk) => chunk.map(|chunk| chunk.map_err(io::Error::other)),
            Err(_) => {
                self.stalled.store(true, Ordering::Relaxed);
                Some(Err(io::ErrorKind::TimedOut.into()))
            }
        };
        if !matches!(chunk, Some(Ok(_))) {
            self.rest = None;
        }
        Some((chunk?, self))
    }
}

/// Closing a socket with unread data resets it, and a browser then reports a network failure in place of
/// our 401 or 413. So what a handler leaves is read and dropped, for a limited time.
impl Drop for Watched {
    fn drop(&mut self) {
        if let Some(mut rest) = self.rest.take().filter(|_| self.is_sending) {
            tokio::spawn(timeout(DRAIN_FOR, async move { while let Some(Ok(_)) = rest.next().await {} }));
        }
    }
}
