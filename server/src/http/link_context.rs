//! A guest's request, and the link that it came by.

use std::{
    ops::Deref,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::anyhow;
use axum::response::Result;
use futures_util::{StreamExt, TryStreamExt, stream};

use super::{AppState, access::maker_of};
use crate::{
    error::Error,
    library::{Access, Chunks, Link, no_such_link},
};

const BETWEEN_CHECKS: Duration = Duration::from_millis(100);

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
    /// Begun anew for each request, so a link's end holds at once.
    pub async fn begin(app: &AppState, token: &str) -> Result<Option<Self>> {
        if !app.has_links {
            return Ok(None);
        }
        let link = match app.library.open_link(token).await {
            Err(Error::NotFound(_)) => return Ok(None),
            outcome => outcome?,
        };
        let Some(maker) = maker_of(&app.auth, &link).await? else {
            return Ok(None);
        };
        let path = format!("{}/s/{token}", app.site.base_path());
        Ok(Some(Self(Arc::new(Opened { access: link.access(&maker)?, path, link }))))
    }

    /// For a request that takes long. Since it began, the link or its maker's rights may have changed.
    pub async fn check_again(&self, app: &AppState) -> Result<(), Error> {
        match Self::begin(app, &self.link.token).await {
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
