//! The calls that uploading makes.

use std::{collections::BTreeSet, path::Path, time::Duration};

use anyhow::{Context, anyhow, ensure};
use picket_api::{
    error::ErrorBody,
    library::{ImagePage, Limits, Uploaded},
};
use reqwest::{
    Method, RequestBuilder, StatusCode,
    multipart::{Form, Part},
    redirect,
};
use serde::de::DeserializeOwned;

use crate::{
    cli::credentials::Credentials,
    library::{Incoming, Tag, sha256_of, time_to_send},
};

/// Besides the time that sending a file takes.
const TIME_FOR_ONE_CALL: Duration = Duration::from_secs(30 * 60);

pub struct Client {
    http: reqwest::Client,
    credentials: Credentials,
    max_upload_bytes: u64,
}

pub enum Sent {
    Added,
    Known,
    /// Known, and brought back from the trash.
    Restored,
}

/// A failure that every other file would meet too.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Fatal(String);

impl Client {
    /// Fails at once if the server is away, or will take no uploads from us.
    pub async fn connect(credentials: Credentials) -> anyhow::Result<Self> {
        // An upload that followed a redirect would lose its body, or its token.
        let http = reqwest::Client::builder().redirect(redirect::Policy::none());
        let http = http.connect_timeout(Duration::from_secs(15)).timeout(TIME_FOR_ONE_CALL).build()?;
        let mut client = Self { http, credentials, max_upload_bytes: 0 };
        let limits: Limits = client.call(client.request(Method::GET, "limits")).await?;
        client.max_upload_bytes = limits.max_upload_bytes;
        Ok(client)
    }

    pub async fn send(&self, path: &Path, tags: &BTreeSet<Tag>) -> anyhow::Result<Sent> {
        let length = path.metadata()?.len();
        ensure!(length <= self.max_upload_bytes, Incoming::too_large(self.max_upload_bytes));
        if self.has_with_tags(path, tags).await? {
            return Ok(Sent::Known);
        }
        let tags = Vec::from_iter(tags.iter().map(Tag::as_str)).join(",");
        let form = Form::new().text("tags", tags).part("file", Part::file(path).await?);
        let request = self.request(Method::POST, "images").timeout(TIME_FOR_ONE_CALL + time_to_send(length));
        let uploaded: Uploaded = self.call(request.multipart(form)).await?;
        Ok(match uploaded {
            Uploaded { restored: true, .. } => Sent::Restored,
            Uploaded { duplicate: true, .. } => Sent::Known,
            Uploaded { .. } => Sent::Added,
        })
    }

    async fn has_with_tags(&self, path: &Path, tags: &BTreeSet<Tag>) -> anyhow::Result<bool> {
        let path = path.to_owned();
        let sha256 = tokio::task::spawn_blocking(move || sha256_of(&path)).await??;
        let search = self.request(Method::GET, "images").query(&[("q", format!("sha256:{sha256}"))]);
        // Asking only saves sending. A token that may upload but not read is refused here.
        let Ok(page) = self.call::<ImagePage>(search).await else { return Ok(false) };
        Ok(page
            .items
            .iter()
            .any(|image| tags.iter().all(|tag| image.tags.iter().any(|has| has == tag.as_str()))))
    }

    fn request(&self, method: Method, route: &str) -> RequestBuilder {
        self.http.request(method, format!("{}/api/v1/{route}", self.credentials.url))
    }

    async fn call<T: DeserializeOwned>(&self, mut request: RequestBuilder) -> anyhow::Result<T> {
        let url = &self.credentials.url;
        if let Some(token) =
            self.credentials.bearer().await.context(Fatal("cannot renew the login".into()))?
        {
            request = request.bearer_auth(token.expose());
        }
        let reply = match request.send().await {
            Err(cause) if cause.is_connect() => {
                return Err(cause).context(Fatal(format!("cannot reach {url}")));
            }
            sent => sent?,
        };
        let status = reply.status();
        if status.is_success() {
            return reply.json().await.ok().with_context(|| format!("{url} does not answer like Picket"));
        }
        // A proxy in front of Picket refuses in HTML.
        let detail = match reply.json::<ErrorBody>().await {
            Ok(error) => error.detail.replace(char::is_control, " "),
            Err(_) => format!("{url} answered {status}"),
        };
        Err(match status {
            StatusCode::UNAUTHORIZED => {
                Fatal(format!("{detail}. Run `picket login {url}`, or set PICKET_TOKEN")).into()
            }
            _ => anyhow!(detail),
        })
    }
}
