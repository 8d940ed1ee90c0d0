//! This app as an OIDC client (relying party).

use std::{sync::Arc, time::Duration};

use anyhow::{anyhow, bail};
use openidconnect::{
    AuthorizationCode, ClientSecret, EndpointMaybeSet, EndpointNotSet, EndpointSet, PkceCodeChallenge,
    RedirectUrl, RequestTokenError,
    core::{CoreClient, CoreErrorResponseType, CoreRequestTokenError},
};
use picket_auth_types::App;
use picket_base::clock::MINUTE;

use super::pending_sign_in::PendingSignIns;
use crate::{
    credentials::revocations::Revocations,
    error::{Error, Result},
    oidc_client::discovery::{Discovery, Http, Metadata, discover},
    providers::{accounts::Members, toolkit::Toolkit},
    settings::oidc::OidcSettings,
    site::Site,
};

/// How long start-up and the login page wait for the provider before going on without it.
pub const DISCOVERY_TIMEOUT: Duration = Duration::from_secs(2);
/// How long after its expiry a token is accepted if it comes straight from the provider, whose clock may be behind.
pub const CLOCK_LEEWAY: i64 = 5 * MINUTE;

/// The state of the `oidc` mode, which the other files of this folder share.
pub struct Oidc {
    pub(super) settings: OidcSettings,
    pub(super) discovery: Discovery,
    pub(super) pending_sign_ins: PendingSignIns,
    pub(super) members: Arc<Members>,
    pub(super) revocations: Arc<Revocations>,
    pub(super) site: Site,
    pub(super) app: &'static App,
}

impl Oidc {
    pub async fn new(settings: &OidcSettings, members: Arc<Members>, kit: &Toolkit) -> anyhow::Result<Self> {
        let discovery = Discovery::new(settings.issuer.clone(), Http::new(&settings.extra_certificates)?);
        if let Ok(Err(cause)) = tokio::time::timeout(DISCOVERY_TIMEOUT, discovery.current()).await {
            tracing::warn!(cause = ?cause.to_string(), "single sign-on will not work until this is mended");
        }
        let revocations = Revocations::load(kit.db.clone()).await?;
        Ok(Self {
            settings: settings.clone(),
            discovery,
            pending_sign_ins: PendingSignIns::new(kit),
            members,
            revocations,
            site: kit.site.clone(),
            app: kit.app,
        })
    }
}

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

/// Builds the client for the authorization code flow. `app_url` is the app's public URL.
pub fn client(settings: &OidcSettings, app: &App, metadata: &Metadata, app_url: &str) -> Result<Client> {
    let callback =
        RedirectUrl::new(format!("{app_url}{}/auth/callback", app.routes_at())).map_err(Error::internal)?;
    let secret = settings.client_secret.as_ref().map(|secret| ClientSecret::new(secret.expose().to_owned()));
    let client = CoreClient::from_provider_metadata(metadata.clone(), settings.client_id.clone(), secret);
    Ok(client.set_redirect_uri(callback).set_auth_type(settings.client_auth.clone()))
}

pub fn is_client_rejected(error: &CoreRequestTokenError<reqwest::Error>) -> bool {
    use CoreErrorResponseType::{InvalidClient, UnauthorizedClient};
    match error {
        RequestTokenError::ServerResponse(reply) => {
            matches!(reply.error(), InvalidClient | UnauthorizedClient)
        }
        _ => false,
    }
}

/// Checks the client's id and secret by redeeming a made-up code. A provider checks the client first, so its error
/// shows whether they are right.
pub async fn check_connection(settings: &OidcSettings, site: &Site, app: &App) -> anyhow::Result<()> {
    let http = Http::new(&settings.extra_certificates)?;
    let client = client(
        settings,
        app,
        &discover(&settings.issuer, &http).await?,
        site.url().unwrap_or("http://localhost"),
    )?;
    let request = client.exchange_code(AuthorizationCode::new("settings-check".to_owned()))?;
    match request.set_pkce_verifier(PkceCodeChallenge::new_random_sha256().1).request_async(&http).await {
        Err(cause) if is_client_rejected(&cause) => bail!("{WRONG_SECRET}"),
        Err(RequestTokenError::Request(cause)) => {
            Err(anyhow!(cause).context("its token endpoint cannot be reached"))
        }
        _ => Ok(()),
    }
}
