//! This app as the provider's client.

use anyhow::anyhow;
use anyhow::bail;
use openidconnect::AuthorizationCode;
use openidconnect::ClientSecret;
use openidconnect::EndpointMaybeSet;
use openidconnect::EndpointNotSet;
use openidconnect::EndpointSet;
use openidconnect::PkceCodeChallenge;
use openidconnect::RedirectUrl;
use openidconnect::RequestTokenError;
use openidconnect::core::CoreClient;
use openidconnect::core::CoreErrorResponseType;
use openidconnect::core::CoreRequestTokenError;
use picket_auth_types::App;

use crate::oidc_client::discovery::Http;
use crate::oidc_client::discovery::Metadata;
use crate::oidc_client::discovery::discover;
use crate::error::Error;
use crate::error::Result;
use crate::settings::oidc::OidcSettings;
use crate::site::Site;

pub const WRONG_SECRET: &str =
    "the provider does not accept this client. See OIDC_CLIENT_ID, OIDC_CLIENT_SECRET and OIDC_CLIENT_AUTH";

pub type Client = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

/// `home` is the app's own URL.
pub fn client(settings: &OidcSettings, app: &App, metadata: &Metadata, home: &str) -> Result<Client> {
    let callback =
        RedirectUrl::new(format!("{home}{}/auth/callback", app.routes_at())).map_err(Error::internal)?;
    let secret = settings.client_secret.as_ref().map(|secret| ClientSecret::new(secret.expose().to_owned()));
    let client = CoreClient::from_provider_metadata(metadata.clone(), settings.client_id.clone(), secret);
    Ok(client.set_redirect_uri(callback).set_auth_type(settings.client_auth.clone()))
}

pub fn is_about_the_client(error: &CoreRequestTokenError<reqwest::Error>) -> bool {
    use CoreErrorResponseType::InvalidClient;
    use CoreErrorResponseType::UnauthorizedClient;
    match error {
        RequestTokenError::ServerResponse(reply) => {
            matches!(reply.error(), InvalidClient | UnauthorizedClient)
        }
        _ => false,
    }
}

/// Offers a made-up code. A provider checks the client first, so its refusal tells whether the secret is right.
pub async fn rehearse(settings: &OidcSettings, site: &Site, app: &App) -> anyhow::Result<()> {
    let http = Http::new(&settings.trusted)?;
    let client = client(
        settings,
        app,
        &discover(&settings.issuer, &http).await?,
        site.url().unwrap_or("http://localhost"),
    )?;
    let request = client.exchange_code(AuthorizationCode::new("settings-check".to_owned()))?;
    match request.set_pkce_verifier(PkceCodeChallenge::new_random_sha256().1).request_async(&http).await {
        Err(cause) if is_about_the_client(&cause) => bail!("{WRONG_SECRET}"),
        Err(RequestTokenError::Request(cause)) => {
            Err(anyhow!(cause).context("its token endpoint cannot be reached"))
        }
        _ => Ok(()),
    }
}
