//! The server and token that the API client uses: from `PICKET_TOKEN`, or saved by `picket login`.

use std::{env, fs, io::ErrorKind, path::PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use picket_api::auth::Secret;
use picket_auth::device_flow::Renewal;
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;
use url::Url;

use crate::config::file::private_draft;

const DEFAULT_URL: &str = "http://127.0.0.1:8321";

/// The content of `login.json`.
#[derive(Serialize, Deserialize)]
pub struct SavedLogin {
    pub url: String,
    pub token: Secret,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub renewal: Option<Renewal>,
}

impl SavedLogin {
    /// With mode 0600. Gives the path.
    pub fn save(&self) -> anyhow::Result<PathBuf> {
        let path = saved_login_path()?;
        private_draft(&path, &serde_json::to_string_pretty(self)?)?.persist(&path)?;
        Ok(path)
    }

    fn load() -> anyhow::Result<Option<Self>> {
        let Ok(path) = saved_login_path() else { return Ok(None) };
        let damaged = || format!("cannot read {}. Run `picket login` again", path.display());
        match fs::read(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            read => serde_json::from_slice(&read.with_context(damaged)?).ok().with_context(damaged),
        }
    }
}

pub struct Credentials {
    /// Without a final slash.
    pub url: String,
    login: Option<Mutex<SavedLogin>>,
}

impl Credentials {
    /// For `url`, else the saved login's server, else a default one on this machine.
    /// A saved token goes only to the server that it was saved for.
    pub fn find(url: Option<&str>) -> anyhow::Result<Self> {
        let saved = SavedLogin::load()?;
        let url = server_url(url.or(saved.as_ref().map(|saved| saved.url.as_str())).unwrap_or(DEFAULT_URL))?;
        let login = match env::var("PICKET_TOKEN").ok().filter(|token| !token.trim().is_empty()) {
            Some(token) => {
                Some(SavedLogin { url: url.clone(), token: token.trim().to_owned().into(), renewal: None })
            }
            None => saved.filter(|saved| saved.url == url),
        };
        Ok(Self { url, login: login.map(Mutex::new) })
    }

    /// Ask before each request: a provider's token is renewed as it ages. `None` suits an open library.
    pub async fn bearer(&self) -> anyhow::Result<Option<Secret>> {
        let Some(login) = &self.login else { return Ok(None) };
        let mut login = login.lock().await;
        if let Some(renewal) = login.renewal.as_mut()
            && let Some(token) = renewal
                .renew_if_due()
                .await
                .map_err(|cause| anyhow!("{cause}. If that lasts, run `picket login` again"))?
        {
            login.token = token;
            login.save()?;
        }
        Ok(Some(login.token.clone()))
    }
}

pub fn server_url(text: &str) -> anyhow::Result<String> {
    let Some(url) = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https")) else {
        bail!("the server's address must begin with http:// or https://");
    };
    ensure!(!url.authority().contains('@'), "the server's address must not hold a password. Use a token");
    Ok(url[..url::Position::AfterPath].trim_end_matches('/').to_owned())
}

fn saved_login_path() -> anyhow::Result<PathBuf> {
    let configured = env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = configured.or_else(|| Some(env::home_dir()?.join(".config")));
    Ok(folder.context("there is no home folder to keep the login in")?.join("picket/login.json"))
}
