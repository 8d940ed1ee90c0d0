//! The authorization code flow with PKCE, state and nonce, on the `openidconnect` crate.

use std::time::{Duration, SystemTime};

use anyhow::{Context, anyhow};
use openidconnect::{
    AuthorizationCode, ClaimsVerificationError, CsrfToken, LogoutRequest, Nonce, OAuth2TokenResponse,
    PkceCodeChallenge, PostLogoutRedirectUrl, RequestTokenError, SubjectIdentifier, TokenResponse,
    core::{CoreAuthPrompt, CoreAuthenticationFlow, CoreIdToken},
};
use picket_base::clock::{SECOND, now_ms};
use url::Url;

use super::{
    claims::{self, Claims},
    client::{self, CLOCK_LEEWAY, Client, Oidc},
    pending_sign_in::PendingSignIn,
};
use crate::{
    error::{Error, Result},
    oidc_client::discovery::{self, Metadata},
    sessions::SessionOptions,
    users::ExternalUser,
};

const LOGGED_CLOCK_SKEW: i64 = 30 * SECOND;

pub struct VerifiedSignIn {
    pub user: ExternalUser,
    /// When the provider last authenticated the user, if it says.
    pub signed_in_at: Option<i64>,
    pub options: SessionOptions,
}

impl Oidc {
    /// Returns the URL to send the browser to, and the state to keep until it is back.
    pub(super) async fn begin(
        &self,
        app_url: &str,
        return_url: &str,
        ask_again: bool,
    ) -> Result<(Url, PendingSignIn)> {
        let metadata = self.discovery.current().await?;
        let usual = || discovery::offered_scopes(&metadata, &["profile", "email", "groups"]);
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let client = self.client(&metadata, app_url)?;
        let request = client
            .authorize_url(
                CoreAuthenticationFlow::AuthorizationCode,
                CsrfToken::new_random,
                Nonce::new_random,
            )
            .add_scopes(self.settings.scopes.clone().unwrap_or_else(usual))
            .set_pkce_challenge(challenge);
        let (url, state, nonce) =
            if ask_again { request.add_prompt(CoreAuthPrompt::Login) } else { request }.url();
        Ok((
            url,
            PendingSignIn { state, nonce, verifier, return_url: return_url.to_owned(), began_at: now_ms() },
        ))
    }

    pub(super) async fn finish(
        &self,
        app_url: &str,
        code: String,
        pending: PendingSignIn,
    ) -> Result<VerifiedSignIn> {
        let mut metadata = self.discovery.current().await?;
        let client = self.client(&metadata, app_url)?;
        let exchange = client.exchange_code(AuthorizationCode::new(code)).map_err(Error::internal)?;
        let tokens =
            match exchange.set_pkce_verifier(pending.verifier).request_async(&self.discovery.http).await {
                Err(RequestTokenError::Request(cause)) => return Err(discovery::unavailable(cause)),
                Err(cause) if client::is_client_rejected(&cause) => {
                    return Err(Error::Internal(anyhow!(cause).context(client::WRONG_SECRET)));
                }
                outcome => {
                    outcome.context("the code was not exchanged for tokens").map_err(Error::Internal)?
                }
            };
        let id_token =
            tokens.id_token().ok_or_else(|| Error::internal(anyhow!("the provider sent no ID token")))?;

        let mut verified = self.verify(&client, &metadata, id_token, &pending.nonce);
        if matches!(verified, Err(ClaimsVerificationError::SignatureVerification(_))) {
            // The provider may have a new key, and the library never looks for one.
            metadata = self.discovery.refresh().await?;
            verified = self.verify(&self.client(&metadata, app_url)?, &metadata, id_token, &pending.nonce);
        }
        // Decode it again for the claims that the library drops. They are trusted only after the check below.
        let claims: Claims =
            jsonwebtoken::dangerous::insecure_decode_claims(id_token.to_string()).map_err(Error::internal)?;
        let skew = clock_skew(&claims);
        let subject = verified.map_err(explain_refusal)?;
        let signed_in_at = claims::time(&claims, "auth_time").map(|time| time.saturating_add(skew));
        let options = SessionOptions {
            remember: false,
            sign_out_url: self.sign_out_url(&metadata, id_token, app_url),
            provider_session: claims.get("sid").and_then(|id| id.as_str()).map(str::to_owned),
        };
        let claims = self
            .with_user_info(claims, &self.client(&metadata, app_url)?, tokens.access_token(), subject)
            .await?;
        let user = claims::external_user(&claims, &self.settings);
        let user = user.ok_or_else(|| Error::internal(anyhow!("the ID token has no usable subject")))?;
        Ok(VerifiedSignIn { user, signed_in_at, options })
    }

    fn client(&self, metadata: &Metadata, app_url: &str) -> Result<Client> {
        client::client(&self.settings, self.app, metadata, app_url)
    }

    /// Checks signature, issuer, audience, expiry and nonce.
    fn verify(
        &self,
        client: &Client,
        metadata: &Metadata,
        id_token: &CoreIdToken,
        nonce: &Nonce,
    ) -> Result<SubjectIdentifier, ClaimsVerificationError> {
        let verifier = client
            .id_token_verifier()
            .set_time_fn(|| (SystemTime::now() - Duration::from_millis(CLOCK_LEEWAY as u64)).into())
            .set_allowed_algs(metadata.id_token_signing_alg_values_supported().clone())
            .set_other_audience_verifier_fn(|audience| self.settings.extra_audiences.contains(audience));
        let claims = id_token.claims(&verifier, nonce)?;
        if claims.authorized_party().is_some_and(|party| *party != self.settings.client_id) {
            return Err(ClaimsVerificationError::InvalidAudience(
                "it was issued to another client".to_owned(),
            ));
        }
        Ok(claims.subject().clone())
    }

    fn sign_out_url(&self, metadata: &Metadata, id_token: &CoreIdToken, app_url: &str) -> Option<String> {
        let url = LogoutRequest::from(metadata.additional_metadata().end_session_endpoint.clone()?)
            .set_id_token_hint(id_token)
            .set_client_id(self.settings.client_id.clone())
            .set_post_logout_redirect_uri(PostLogoutRedirectUrl::new(format!("{app_url}/")).ok()?)
            .http_get_url();
        // The app navigates to it, so it must not be a `javascript:` URL.
        matches!(url.scheme(), "http" | "https").then(|| url.into())
    }
}

/// Measures how far the provider's clock is behind ours, from an ID token that it has just issued.
fn clock_skew(claims: &Claims) -> i64 {
    let skew = claims::time(claims, "iat").map_or(0, |issued_at| now_ms() - issued_at);
    if skew.abs() > LOGGED_CLOCK_SKEW {
        let way = if skew > 0 { "behind" } else { "ahead of" };
        tracing::warn!(
            "the provider's clock is {} seconds {way} this one. Set both by NTP",
            skew.abs() / SECOND
        );
    }
    skew
}

fn explain_refusal(cause: ClaimsVerificationError) -> Error {
    let hint = match cause {
        ClaimsVerificationError::Expired(_) => " (check both clocks)",
        ClaimsVerificationError::InvalidAudience(_) => " (see OIDC_CLIENT_ID and OIDC_EXTRA_AUDIENCES)",
        ClaimsVerificationError::InvalidIssuer(_) => " (see OIDC_ISSUER)",
        _ => "",
    };
    Error::Internal(anyhow!(cause).context(format!("the ID token was refused{hint}")))
}
