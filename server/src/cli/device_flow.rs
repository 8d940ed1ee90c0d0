//! Gets and renews a token from an OIDC provider by the device flow (RFC 8628), as a public client.

use anyhow::Context;
use openidconnect::{
    ClientId, IssuerUrl, OAuth2TokenResponse, RefreshToken,
    core::{CoreClient, CoreDeviceAuthorizationResponse, CoreTokenResponse},
};
use picket_api::auth::{AuthConfig, Secret};
use serde::{Deserialize, Serialize};

use crate::{
    auth::providers::oidc::discovery::{Http, discover, offered_scopes},
    clock::now_ms,
};

/// What it takes to get the next access token without asking the person again.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Renewal {
    issuer: IssuerUrl,
    client_id: ClientId,
    audience: String,
    refresh_token: RefreshToken,
    /// Halfway through the access token's life, so that it never runs out during an upload.
    pub due_at: i64,
}

pub async fn sign_in(config: &AuthConfig) -> anyhow::Result<(Secret, Option<Renewal>)> {
    let incomplete = "the server does not name its OIDC provider";
    let issuer = IssuerUrl::new(config.issuer.clone().context(incomplete)?)?;
    let (client_id, audience) = (
        ClientId::new(config.client_id.clone().context(incomplete)?),
        config.audience.clone().context(incomplete)?,
    );
    let http = Http::new(Vec::new())?;
    let metadata = discover(&issuer, &http).await?;
    let endpoint = metadata.additional_metadata().device_authorization_endpoint.clone();
    let scopes = offered_scopes(&metadata, &["profile", "email", "groups", "offline_access"]);
    let client = CoreClient::from_provider_metadata(metadata, client_id.clone(), None)
        .set_device_authorization_url(endpoint.context("the provider offers no device flow")?);

    let request = client.exchange_device_code().add_scopes(scopes);
    let request = naming(&audience).fold(request, |request, name| request.add_extra_param(name, &audience));
    let details: CoreDeviceAuthorizationResponse = request.request_async(&http).await.context(
        "the provider refused the device flow. It needs a public client, named in OIDC_DEVICE_CLIENT_ID. \
         Or make a token on the Account page, and use --with-token",
    )?;
    let link =
        details.verification_uri_complete().map_or(details.verification_uri().as_str(), |link| link.secret());
    println!(
        "Open {}\nand confirm the code {}",
        link.escape_debug(),
        details.user_code().secret().escape_debug()
    );

    let request = client.exchange_device_access_token(&details)?;
    let request = naming(&audience).fold(request, |request, name| request.add_extra_param(name, &audience));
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
    pub async fn renew(&mut self) -> anyhow::Result<Secret> {
        let http = Http::new(Vec::new())?;
        let client = CoreClient::from_provider_metadata(
            discover(&self.issuer, &http).await?,
            self.client_id.clone(),
            None,
        );
        let request = client.exchange_refresh_token(&self.refresh_token)?;
        let request = naming(&self.audience)
            .fold(request, |request, name| request.add_extra_param(name, &self.audience));
        let tokens = request
            .request_async(&http)
            .await
            .context("the saved login has ended. Run `picket login` again")?;
        if let Some(rotated) = tokens.refresh_token() {
            self.refresh_token = rotated.clone();
        }
        self.due_at = renewal_due(&tokens);
        Ok(tokens.access_token().secret().clone().into())
    }
}

/// Providers ask for the audience as `audience`, or as RFC 8707's `resource`, which must be a URI.
fn naming(audience: &str) -> impl Iterator<Item = &'static str> + use<> {
    ["audience"].into_iter().chain(url::Url::parse(audience).is_ok().then_some("resource"))
}

fn renewal_due(tokens: &CoreTokenResponse) -> i64 {
    now_ms() + tokens.expires_in().map_or(0, |lifetime| lifetime.as_millis() as i64 / 2)
}
