//! The OAuth device flow (RFC 8628), with which a command-line client of your app gets and renews an access token.

use std::{env, time::Duration};

use anyhow::{Context, anyhow};
use openidconnect::{
    ClientId, IssuerUrl, OAuth2TokenResponse, RefreshToken, RequestTokenError, Scope,
    core::{CoreClient, CoreDeviceAuthorizationResponse, CoreErrorResponseType, CoreTokenResponse},
};
use picket_auth_types::auth::{AuthConfig, Secret};
use picket_base::clock::now_ms;
use serde::{Deserialize, Serialize};

use crate::{
    error::AuthError,
    oidc_client::{
        certificates::ExtraCertificates,
        discovery::{Http, discover, offered_scopes, unavailable},
    },
    settings::table::OIDC_CA_FILE,
};

/// How long to wait before each attempt at a renewal.
const PAUSES_IN_SECONDS: [u64; 6] = [0, 1, 2, 4, 8, 16];

enum RenewalError {
    Refused(anyhow::Error),
    Outage(anyhow::Error),
}

/// The refresh token and settings needed to get the next access token without asking the user again. Store it as a
/// secret.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Renewal {
    issuer: IssuerUrl,
    client_id: ClientId,
    audience: String,
    refresh_token: RefreshToken,
    /// Halfway through the access token's life, so that it never runs out during a long call.
    due_at: i64,
}

/// Signs in by the device flow, and returns an access token and the means to renew it.
///
/// `config` is the app's reply to `GET auth/config`. `show` must display a link for the user to open, and a code to
/// confirm there. To trust a provider's own certificate, name its file in the variable `OIDC_CA_FILE`.
pub async fn sign_in(
    config: &AuthConfig,
    show: impl FnOnce(&str, &str),
) -> Result<(Secret, Option<Renewal>), AuthError> {
    try_to_sign_in(config, show).await.map_err(AuthError::internal)
}

async fn try_to_sign_in(
    config: &AuthConfig,
    show: impl FnOnce(&str, &str),
) -> anyhow::Result<(Secret, Option<Renewal>)> {
    let incomplete = "the server does not name its OIDC provider";
    let issuer = IssuerUrl::new(config.issuer.clone().context(incomplete)?)?;
    let (client_id, audience) = (
        ClientId::new(config.client_id.clone().context(incomplete)?),
        config.audience.clone().context(incomplete)?,
    );
    let http = http()?;
    let metadata = discover(&issuer, &http).await?;
    let endpoint = metadata.additional_metadata().device_authorization_endpoint.clone();
    let usual = || offered_scopes(&metadata, &["profile", "email", "groups"]);
    let mut scopes =
        config.scopes.clone().map_or_else(usual, |names| names.into_iter().map(Scope::new).collect());
    scopes.retain(|scope| scope.as_str() != "offline_access");
    scopes.extend(offered_scopes(&metadata, &["offline_access"]));
    let client = CoreClient::from_provider_metadata(metadata, client_id.clone(), None)
        .set_device_authorization_url(endpoint.context("the provider offers no device flow")?);

    let request = client.exchange_device_code().add_scopes(scopes);
    let request = audience_parameters(&audience)
        .fold(request, |request, name| request.add_extra_param(name, &audience));
    let details: CoreDeviceAuthorizationResponse = request.request_async(&http).await.context(
        "the provider refused the device flow. It needs a public client, named in OIDC_DEVICE_CLIENT_ID",
    )?;
    let link =
        details.verification_uri_complete().map_or(details.verification_uri().as_str(), |link| link.secret());
    show(link, details.user_code().secret());

    let request = client.exchange_device_access_token(&details)?;
    let request = audience_parameters(&audience)
        .fold(request, |request, name| request.add_extra_param(name, &audience));
    let tokens = request
        .request_async(&http, tokio::time::sleep, None)
        .await
        .context("the sign-in was not confirmed")?;
    let renewal = tokens.refresh_token().cloned().map(|refresh_token| Renewal {
        issuer,
        client_id,
        audience: audience.clone(),
        refresh_token,
        due_at: renewal_due(&tokens),
    });
    Ok((tokens.access_token().secret().clone().into(), renewal))
}

impl Renewal {
    /// Returns a new access token if the last one is due for replacement. Save this value again afterwards, since the
    /// refresh token may have changed.
    pub async fn renew_if_due(&mut self) -> Result<Option<Secret>, AuthError> {
        if now_ms() < self.due_at {
            return Ok(None);
        }
        let mut last_cause = anyhow!("no renewal was tried");
        for pause in PAUSES_IN_SECONDS {
            tokio::time::sleep(Duration::from_secs(pause)).await;
            match self.renew().await {
                Ok(token) => return Ok(Some(token)),
                Err(RenewalError::Refused(cause)) => {
                    return Err(AuthError::internal(cause.context("the saved login has ended")));
                }
                Err(RenewalError::Outage(cause)) => last_cause = cause,
            }
        }
        Err(AuthError(unavailable(last_cause)))
    }

    async fn renew(&mut self) -> Result<Secret, RenewalError> {
        let http = http().map_err(RenewalError::Refused)?;
        let metadata = discover(&self.issuer, &http).await.map_err(RenewalError::Outage)?;
        let client = CoreClient::from_provider_metadata(metadata, self.client_id.clone(), None);
        let request = client
            .exchange_refresh_token(&self.refresh_token)
            .map_err(|cause| RenewalError::Refused(cause.into()))?;
        let request = audience_parameters(&self.audience)
            .fold(request, |request, name| request.add_extra_param(name, &self.audience));
        let tokens = request.request_async(&http).await.map_err(|cause| match &cause {
            RequestTokenError::ServerResponse(reply) if !is_temporary(reply.error()) => {
                RenewalError::Refused(cause.into())
            }
            _ => RenewalError::Outage(cause.into()),
        })?;
        if let Some(rotated) = tokens.refresh_token() {
            self.refresh_token = rotated.clone();
        }
        self.due_at = renewal_due(&tokens);
        Ok(tokens.access_token().secret().clone().into())
    }
}

fn is_temporary(error: &CoreErrorResponseType) -> bool {
    matches!(error.as_ref(), "server_error" | "temporarily_unavailable" | "slow_down")
}

fn http() -> anyhow::Result<Http> {
    let path = env::var(OIDC_CA_FILE.name).ok().filter(|path| !path.is_empty());
    let extra_certificates = path.map(|path| {
        ExtraCertificates::read(&path).context("OIDC_CA_FILE must be a file of PEM certificates")
    });
    Http::new(&extra_certificates.transpose()?.unwrap_or_default())
}

/// Providers ask for the audience as `audience`, or as RFC 8707's `resource`, which must be a URI.
fn audience_parameters(audience: &str) -> impl Iterator<Item = &'static str> + use<> {
    ["audience"].into_iter().chain(url::Url::parse(audience).is_ok().then_some("resource"))
}

fn renewal_due(tokens: &CoreTokenResponse) -> i64 {
    now_ms() + tokens.expires_in().map_or(0, |lifetime| lifetime.as_millis() as i64 / 2)
}
