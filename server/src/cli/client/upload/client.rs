//! The calls that uploading makes.

use std::time::Duration;

use anyhow::{Context, anyhow};
use picket_api::{
    auth::AuthConfig,
    error::ErrorBody,
    library::{Image, ImagePage, Limits, Uploaded},
};
use picket_library::time_to_send;
use picket_query::Tag;
use reqwest::{
    Method, RequestBuilder, StatusCode,
    multipart::{Form, Part},
    redirect,
};
use serde::de::DeserializeOwned;

use super::local_picture::{LocalPicture, name_of};
use crate::cli::client::credentials::Credentials;

/// Besides the time that sending a file takes.
const TIME_FOR_ONE_CALL: Duration = Duration::from_secs(30 * 60);

pub struct Client {
    http: reqwest::Client,
    credentials: Credentials,
}

pub enum Sent {
    Added,
    Known,
    /// Known, and brought back from the trash.
    Restored,
}

pub struct Receipt {
    pub sent: Sent,
    pub warnings: Vec<String>,
    /// It was sent as private, but someone has removed that tag in the library.
    pub stays_visible: bool,
}

/// A failure that every other file would meet too.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Fatal(String);

impl Client {
    /// Fails at once if the server is away, or will take no uploads from us.
    pub async fn connect(credentials: Credentials) -> anyhow::Result<(Self, Limits)> {
        // An upload that followed a redirect would lose its body, or its token.
        let http = reqwest::Client::builder().redirect(redirect::Policy::none());
        let http = http.connect_timeout(Duration::from_secs(15)).timeout(TIME_FOR_ONE_CALL).build()?;
        let client = Self { http, credentials };
        let limits = client.call(client.request(Method::GET, "limits")).await?;
        Ok((client, limits))
    }

    pub async fn has_visitors(&self) -> anyhow::Result<bool> {
        Ok(self.call::<AuthConfig>(self.request(Method::GET, "auth/config")).await?.public_read)
    }

    pub async fn send(&self, picture: &LocalPicture, takes_embedded: bool) -> anyhow::Result<Receipt> {
        if self.find(picture).await.iter().any(|image| picture.adds_nothing_to(image)) {
            return Ok(Receipt { sent: Sent::Known, warnings: Vec::new(), stays_visible: false });
        }
        let tags = Vec::from_iter(picture.tags.iter().map(Tag::as_str)).join(",");
        let mut form = Form::new()
            .text("tags", tags)
            .text("keepEdits", "true")
            .text("embedded", takes_embedded.to_string());
        for sidecar in &picture.sidecars {
            form = form.part("sidecar", Part::bytes(sidecar.bytes.clone()).file_name(sidecar.name.clone()));
        }
        let form = form.part("file", Part::file(&picture.path).await?.file_name(name_of(&picture.path)));
        let time = TIME_FOR_ONE_CALL + time_to_send(picture.path.metadata()?.len());
        let uploaded: Uploaded =
            self.call(self.request(Method::POST, "images").timeout(time).multipart(form)).await?;
        let sent = match uploaded {
            Uploaded { restored: true, .. } => Sent::Restored,
            Uploaded { duplicate: true, .. } => Sent::Known,
            Uploaded { .. } => Sent::Added,
        };
        let stays_visible = picture.private.is_some()
            && !uploaded.image.tags.iter().any(|tag| tag == Tag::private().as_str());
        Ok(Receipt { sent, warnings: uploaded.warnings, stays_visible })
    }

    /// Asking only saves sending. A token that may upload but not read is refused here, and finds none.
    pub async fn find(&self, picture: &LocalPicture) -> Vec<Image> {
        let search =
            self.request(Method::GET, "images").query(&[("q", format!("sha256:{}", picture.sha256))]);
        self.call::<ImagePage>(search).await.map(|page| page.items).unwrap_or_default()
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
