//! Finds the link that a request is for. Nothing is kept between requests, so its end holds at once.

use std::{
    ops::Deref,
    sync::{Arc, LazyLock},
    time::{Duration, Instant},
};

use anyhow::anyhow;
use axum::{
    extract::{Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::Next,
    response::{Html, IntoResponse, Response, Result},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use futures_util::{StreamExt, TryStreamExt, stream};
use sha2::{Digest, Sha256};

use super::{PLACE, Token};
use crate::{
    error::Error,
    http::{AppState, library::maker_of},
    library::{Access, Chunks, Link, no_such_link},
};

const BETWEEN_CHECKS: Duration = Duration::from_millis(100);
const STYLE: &str = ":root{color-scheme:light dark}\
    body{max-width:26rem;margin:20vh auto;padding:0 1rem;font:1rem/1.5 system-ui,sans-serif;text-align:center}\
    h1{font-size:1.25rem}";

/// A request through a link that is open. Any password may be yet to be given.
#[derive(Clone)]
pub struct Visit(Arc<Opened>);

pub struct Opened {
    pub link: Link,
    pub access: Access,
    /// Of the link on this host, sub-path included.
    pub path: String,
}

impl Deref for Visit {
    type Target = Opened;

    fn deref(&self) -> &Opened {
        &self.0
    }
}

impl Visit {
    /// For a request that takes long. Since it began, the link or its maker's rights may have changed.
    pub async fn check_again(&self, app: &AppState) -> Result<(), Error> {
        match open(app, Some(Token(self.link.token.clone()))).await {
            Ok(Some(now)) if now.access.is_same_as(&self.access) => Ok(()),
            Ok(_) => Err(no_such_link()),
            Err(_) => Err(Error::Unavailable(anyhow!("The link could not be checked again"))),
        }
    }

    /// Ends a download with its link, however slowly it is read.
    pub fn watch(self, app: AppState, chunks: Chunks) -> Chunks {
        let next = async |(visit, app, mut chunks, mut checked): (Self, AppState, Chunks, Instant)| {
            if checked.elapsed() > BETWEEN_CHECKS {
                visit.check_again(&app).await?;
                checked = Instant::now();
            }
            Ok(chunks.try_next().await?.map(|chunk| (chunk, (visit, app, chunks, checked))))
        };
        stream::try_unfold((self, app, chunks, Instant::now()), next).boxed()
    }
}

pub async fn admit(State(app): State<AppState>, mut request: Request, next: Next) -> Response {
    let token = request.extensions().get::<Token>().cloned().filter(|_| app.has_links);
    let is_for_the_api =
        request.uri().path().strip_prefix(PLACE).is_some_and(|path| path.starts_with("/api/"));
    let mut response = match open(&app, token).await {
        Ok(Some(opened)) => {
            request.extensions_mut().insert(Visit(Arc::new(opened)));
            next.run(request).await
        }
        Ok(None) if is_for_the_api => no_such_link().into_response(),
        Ok(None) => plain_page(),
        Err(failure) => Err::<(), _>(failure).into_response(),
    };
    let headers = response.headers_mut();
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("no-referrer"));
    headers.insert("x-robots-tag", HeaderValue::from_static("noindex, nofollow, noarchive"));
    response
}

async fn open(app: &AppState, token: Option<Token>) -> Result<Option<Opened>> {
    let Some(Token(token)) = token else { return Ok(None) };
    let link = match app.library.open_link(&token).await {
        Err(Error::NotFound(_)) => return Ok(None),
        outcome => outcome?,
    };
    let Some(maker) = maker_of(&app.auth, &link).await? else { return Ok(None) };
    Ok(Some(Opened {
        access: link.access(&maker)?,
        path: format!("{}/s/{token}", app.site.base_path()),
        link,
    }))
}

/// The same whether the link is wrong, paused, expired or revoked. It needs no other file.
fn plain_page() -> Response {
    static POLICY: LazyLock<String> = LazyLock::new(|| {
        let hash = BASE64_STANDARD.encode(Sha256::digest(STYLE));
        format!("default-src 'none'; style-src 'sha256-{hash}'; img-src data:; frame-ancestors 'none'")
    });
    let page = format!(
        "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><link rel=\"icon\" href=\"data:,\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>This link is not available</title><style>{STYLE}</style>\
         <main><h1>This link is not available</h1>\
         <p>It may have ended, or a part of its address may be missing. Ask whoever sent it for a new one.</main>"
    );
    (StatusCode::NOT_FOUND, [(header::CONTENT_SECURITY_POLICY, POLICY.as_str())], Html(page)).into_response()
}
