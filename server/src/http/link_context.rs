//! A guest's request, and the link that it came by.

use std::{
    ops::Deref,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::anyhow;
use axum::http::{HeaderMap, header, uri::Authority};
use futures_util::{StreamExt, TryStreamExt, stream};
use picket_auth::Site;
use picket_library::{Access, ByteStream, Error, Link, Result, no_such_link};

use super::{access::of_maker, state::AppState};

/// Where a link's routes are once the token has been taken out of the path, so that no route or metric holds a token.
pub const GUEST_PATH: &str = "/s/-";

/// The token that was taken out of the path.
#[derive(Clone, Default)]
pub struct LinkToken(pub String);

const BETWEEN_CHECKS: Duration = Duration::from_millis(100);

/// A request through a link that is open. Its password, if it has one, has not been checked yet.
#[derive(Clone)]
pub struct LinkContext(Arc<OpenLink>);

pub struct OpenLink {
    pub link: Link,
    pub access: Access,
    /// The path of the link on this host, sub-path included.
    pub path: String,
}

impl Deref for LinkContext {
    type Target = OpenLink;

    fn deref(&self) -> &OpenLink {
        &self.0
    }
}

impl LinkContext {
    /// It is loaded anew for each request, so a link's end holds at once.
    pub async fn load(app: &AppState, token: &str) -> Result<Option<Self>> {
        if !app.has_links {
            return Ok(None);
        }
        let link = match app.library.links.find_active(token).await {
            Err(Error::NotFound(_)) => return Ok(None),
            outcome => outcome?,
        };
        let Some(maker) = of_maker(&app.auth, &link).await? else {
            return Ok(None);
        };
        let path = format!("{}/s/{token}", app.site.base_path());
        Ok(Some(Self(Arc::new(OpenLink { access: Access::of_guest(&link, &maker)?, path, link }))))
    }

    /// Call it during a request that takes long. Since that began, the link or its maker's rights may have changed.
    pub async fn check_again(&self, app: &AppState) -> Result<()> {
        match Self::load(app, &self.link.token).await {
            Ok(Some(now)) if now.access.is_same_as(&self.access) => Ok(()),
            Ok(_) => Err(no_such_link()),
            Err(_) => Err(Error::Unavailable(anyhow!("The link could not be checked again"))),
        }
    }

    /// Ends a download with its link, however slowly it is read.
    pub fn watch(self, app: AppState, chunks: ByteStream) -> ByteStream {
        let next = async |(context, app, mut chunks, mut checked): (Self, AppState, ByteStream, Instant)| {
            if checked.elapsed() > BETWEEN_CHECKS {
                context.check_again(&app).await?;
                checked = Instant::now();
            }
            Ok(chunks.try_next().await?.map(|chunk| (chunk, (context, app, chunks, checked))))
        };
        stream::try_unfold((self, app, chunks, Instant::now()), next).boxed()
    }
}

/// A link's whole address. Without `PUBLIC_URL`, it is at the host that the request named.
pub fn address_of(link: &Link, site: &Site, request: &HeaderMap) -> String {
    let host = request.get(header::HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let named = format!("http://{}", host.as_ref().map_or("localhost", Authority::as_str));
    format!("{}/s/{}", site.url().unwrap_or(&named), link.token)
}
