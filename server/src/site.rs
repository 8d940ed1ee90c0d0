//! Where the world reaches this Picket, which behind a proxy is not where it listens.

use std::{net::SocketAddr, str::FromStr};

use picket_api::auth::Secret;
use url::Url;

/// Without a `PUBLIC_URL`: plain HTTP at the root of whatever host the browser asked for.
#[derive(Clone, Debug, Default)]
pub struct Site {
    public_url: Option<Url>,
}

impl Site {
    /// Empty, or a sub-path such as `/pics`.
    pub fn base_path(&self) -> &str {
        self.public_url.as_ref().map_or("", |url| url.path().trim_end_matches('/'))
    }

    pub fn origin(&self) -> Option<String> {
        self.public_url.as_ref().map(|url| url.origin().ascii_serialization())
    }

    /// The public URL without a final slash.
    pub fn url(&self) -> Option<&str> {
        self.public_url.as_ref().map(|url| url.as_str().trim_end_matches('/'))
    }

    /// A one-time link for the host to open or pass on. In the fragment, the token reaches no log.
    pub fn invitation_url(&self, listening: SocketAddr, token: &Secret) -> String {
        let host = if listening.ip().is_unspecified() {
            format!("localhost:{}", listening.port())
        } else {
            listening.to_string()
        };
        format!("{}/invite#{}", self.url().unwrap_or(&format!("http://{host}")), token.expose())
    }

    pub fn is_https(&self) -> bool {
        self.public_url.as_ref().is_some_and(|url| url.scheme() == "https")
    }
}

impl FromStr for Site {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let url = Url::parse(text).map_err(drop)?;
        // The path goes into HTML and cookie attributes unescaped.
        let plain_path = url.path().chars().all(|c| c.is_ascii_alphanumeric() || "/-._~%".contains(c));
        let bare = url.query().is_none() && url.fragment().is_none() && !url.authority().contains('@');
        if matches!(url.scheme(), "http" | "https") && plain_path && bare && !url.path().contains("//") {
            Ok(Self { public_url: Some(url) })
        } else {
            Err(())
        }
    }
}
