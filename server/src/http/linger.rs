//! Lets an early refusal reach a client that is still sending.
//!
//! Closing a socket with unread data resets it, and a browser then reports a network failure in place of
//! our 401 or 413. So what a handler leaves unread is read and dropped, for a limited time.

use std::time::Duration;

use axum::{
    body::{Body, BodyDataStream, HttpBody},
    extract::Request,
    http::header,
};
use futures_util::{StreamExt, stream};

const PATIENCE: Duration = Duration::from_secs(15);

pub fn drain_when_dropped(request: Request) -> Request {
    // A client that waits for `100 Continue` hears the refusal before it sends anything.
    if request.body().is_end_stream() || request.headers().contains_key(header::EXPECT) {
        return request;
    }
    request.map(|body| {
        let mut unread = Unread(Some(body.into_data_stream()));
        Body::from_stream(stream::poll_fn(move |context| match unread.body() {
            Some(body) => body.poll_next_unpin(context),
            None => None.into(),
        }))
    })
}

struct Unread(Option<BodyDataStream>);

impl Unread {
    fn body(&mut self) -> Option<&mut BodyDataStream> {
        self.0.as_mut()
    }
}

impl Drop for Unread {
    fn drop(&mut self) {
        if let Some(mut body) = self.0.take().filter(|body| !body.is_end_stream()) {
            tokio::spawn(tokio::time::timeout(PATIENCE, async move {
                while let Some(Ok(_)) = body.next().await {}
            }));
        }
    }
}
