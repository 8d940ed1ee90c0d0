//! `proxy`: a proxy in front signs people in, and names them in the headers of each request.

use std::sync::Arc;

use async_trait::async_trait;
use axum::http::HeaderMap;
use picket_auth_types::auth::{AuthConfig, IdpMode};
use picket_base::clock::now_ms;

use super::accounts::Members;
use crate::{
    credentials::{identity::Identity, token::secrets_match},
    error::{Error, Result},
    middleware::provider::Provider,
    refusal::{self, warn_throttled},
    request::{
        cookies::CookieJar,
        credentials::{Purpose, RequestCredentials},
    },
    settings::proxy::ProxySettings,
    users::{CredentialOrigin, ExternalUser, PROXY_ISSUER},
};

pub const NO_USER_HEADER: &str = "The proxy in front did not say who you are";
const SECRET_HEADER: &str = "x-proxy-secret";
const LONGEST_NAME: usize = 255;

pub struct Proxy {
    pub settings: ProxySettings,
    pub members: Arc<Members>,
}

impl Proxy {
    fn is_from_trusted_proxy(&self, request: &RequestCredentials<'_>) -> bool {
        if let Some(peer) = request.client.untrusted_peer {
            let cause = "a user's name came from an address that is not in TRUSTED_PROXIES, and was ignored";
            warn_throttled(cause, &peer.to_string());
            return false;
        }
        let has_secret = self.settings.secret.as_ref().is_none_or(|secret| {
            let given = Vec::from_iter(request.headers.get_all(SECRET_HEADER));
            matches!(given[..], [only] if secrets_match(only.as_bytes(), secret.expose()))
        });
        if !has_secret {
            warn_throttled("a user's name came without PROXY_SECRET in X-Proxy-Secret, and was ignored", "");
        }
        has_secret
    }

    fn user_from_headers(&self, headers: &HeaderMap) -> Result<Option<ExternalUser>> {
        let ProxySettings { user_header, email_header, groups_header, group_separators, .. } = &self.settings;
        let names = [user_header, email_header, groups_header];
        let [name, email, groups] = names.map(|name| only_value(headers, name.as_str()));
        let (Some(name), email, groups) = (name?, email?, groups?) else { return Ok(None) };
        if name.len() > LONGEST_NAME {
            warn_throttled("the name in PROXY_USER_HEADER is longer than 255 bytes", &name);
            return Err(refusal::invalid("The proxy in front sent a name that is too long"));
        }
        let groups = groups.iter().flat_map(|groups| groups.split(&group_separators[..])).map(str::trim);
        Ok(Some(ExternalUser {
            issuer: PROXY_ISSUER.to_owned(),
            subject: name.clone(),
            username: name,
            email,
            groups: groups.filter(|group| !group.is_empty()).map(str::to_owned).collect(),
            claim_names: names
                .iter()
                .filter(|name| headers.contains_key(**name))
                .map(|name| name.to_string())
                .collect(),
        }))
    }
}

/// Returns a header's value, and refuses a header that came twice: one of the two is the client's own, and either could
/// be.
fn only_value(headers: &HeaderMap, name: &str) -> Result<Option<String>> {
    let mut all = headers.get_all(name).iter().map(|value| value.as_bytes());
    let Some(bytes) = all.next() else { return Ok(None) };
    if all.next().is_some() {
        warn_throttled("a header came twice. The proxy must replace the client's, and not add to it", name);
        return Err(refusal::invalid("The proxy in front sent a header twice"));
    }
    // Some proxies send Latin-1. Read lossily, two people's names could become one.
    let text =
        str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned);
    // Older versions of Caddy pass on their own placeholder where they were told nothing.
    Ok(Some(text).filter(|text: &String| !text.is_empty() && !text.starts_with("{http.")))
}

#[async_trait]
impl Provider for Proxy {
    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        if !request.headers.contains_key(&self.settings.user_header) {
            if request.purpose == Purpose::WhoAmI && !request.authorization.is_bearer() {
                let cause = "the proxy named nobody. If they signed in there, see PROXY_USER_HEADER";
                warn_throttled(
                    cause,
                    &Vec::from_iter(request.headers.keys().map(|name| name.as_str())).join(", "),
                );
            }
            return Ok(None);
        }
        // A bearer token exempts a request from CSRF protection, so the proxy's headers must not count beside one.
        if request.authorization.is_bearer() {
            warn_throttled(
                "an unknown bearer token came. If it is the proxy's own, stop it passing that on",
                "",
            );
            return Ok(None);
        }
        if !self.is_from_trusted_proxy(request) {
            return Ok(None);
        }
        let Some(user) = self.user_from_headers(request.headers)? else { return Ok(None) };
        match self.members.user_store.record_if_changed(&user, request.client).await {
            // The proxy authenticates every request and cannot be made to ask for a password, so the sign-in is always
            // recent.
            Ok(person) => Ok(Some(Identity {
                signed_in_at: Some(now_ms()),
                ..person.identity(CredentialOrigin::WITHOUT_PASSKEY)
            })),
            // They may still browse as a visitor, and are told why when they ask.
            Err(Error::Blocked(why)) => {
                warn_throttled(why.message(), &user.subject);
                if request.purpose == Purpose::WhoAmI {
                    Err(refusal::invalid(why.message()))
                } else {
                    Ok(None)
                }
            }
            Err(other) => Err(other),
        }
    }

    async fn sign_out(&self, _: &Identity, _: &CookieJar) -> Result<Option<String>> {
        Ok(self.settings.logout_url.clone())
    }

    async fn describe(&self, config: &mut AuthConfig) -> Result<()> {
        config.mode = IdpMode::ExternalIdp;
        config.lacks_sign_out = self.settings.logout_url.is_none();
        Ok(())
    }
}
