//! The app's public address, which behind a proxy is not where it listens.

use std::net::SocketAddr;

use picket_auth_types::auth::Secret;
use url::Url;

/// The app's public address, from `PUBLIC_URL`. Without that, it is plain HTTP at the root of whatever host the browser
/// asked for.
#[derive(Clone, Debug, Default)]
pub struct Site {
    public_url: Option<Url>,
}

impl Site {
    /// Returns the sub-path under which the app is served, such as `/pics`, or an empty string.
    pub fn base_path(&self) -> &str {
        self.public_url.as_ref().map_or("", |url| url.path().trim_end_matches('/'))
    }

    pub(crate) fn origin(&self) -> Option<String> {
        self.public_url.as_ref().map(|url| url.origin().ascii_serialization())
    }

    /// Returns the public URL without a final slash, if one is set.
    pub fn url(&self) -> Option<&str> {
        self.public_url.as_ref().map(|url| url.as_str().trim_end_matches('/'))
    }

    /// Builds a one-time link for the operator to open or pass on. The token is in the fragment, so it reaches no log.
    pub(crate) fn link(&self, listening: Option<SocketAddr>, page: &str, token: &Secret) -> String {
        let local = match listening.filter(|address| address.port() != 0) {
            Some(address) if address.ip().is_unspecified() => format!("http://localhost:{}", address.port()),
            Some(address) => format!("http://{address}"),
            None => "http://YOUR-ADDRESS".to_owned(),
        };
        format!("{}{page}#{}", self.url().unwrap_or(&local), token.expose())
    }

    /// Returns whether the public URL is https, in which case cookies are `Secure`.
    pub fn is_https(&self) -> bool {
        self.public_url.as_ref().is_some_and(|url| url.scheme() == "https")
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let url = Url::parse(text).ok()?;
        // The path goes into HTML and cookie attributes unescaped.
        let plain_path = url.path().chars().all(|c| c.is_ascii_alphanumeric() || "/-._~%".contains(c));
        let bare = url.query().is_none() && url.fragment().is_none() && !url.authority().contains('@');
        let is_usable =
            matches!(url.scheme(), "http" | "https") && plain_path && bare && !url.path().contains("//");
        is_usable.then_some(Self { public_url: Some(url) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_names_the_address_only_where_it_is_known() {
        for (listening, start) in [
            ("0.0.0.0:8321", "http://localhost:8321"),
            ("[::1]:80", "http://[::1]:80"),
            ("127.0.0.1:0", "http://YOUR-ADDRESS"),
        ] {
            let link = Site::default().link(listening.parse().ok(), "/invite", &String::from("t").into());
            assert_eq!(link, format!("{start}/invite#t"));
        }
    }
}
