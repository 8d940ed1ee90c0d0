//! The authorization code flow with PKCE, state and nonce, on the `openidconnect` crate.

use anyhow::{Context, anyhow};
use openidconnect::{
    AccessToken, AdditionalClaims, AuthorizationCode, ClaimsVerificationError, ClientSecret, CsrfToken,
    EndpointMaybeSet, EndpointNotSet, EndpointSet, LogoutRequest, Nonce, OAuth2TokenResponse,
    PkceCodeChallenge, PostLogoutRedirectUrl, RedirectUrl, RequestTokenError, SubjectIdentifier,
    TokenResponse, UserInfoClaims,
    core::{CoreAuthPrompt, CoreAuthenticationFlow, CoreClient, CoreGenderClaim, CoreIdToken},
};
use picket_base::clock::now_ms;
use serde::{Deserialize, Serialize};
use url::Url;

use super::{
    Oidc,
    attempt::Attempt,
    claims::{self, Claims},
};
use crate::{
    directory::ExternalUser,
    discovery::{self, Metadata},
    error::{Error, Result},
};

type Client = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

/// The library's own types drop every claim that is not standard.
#[derive(Debug, Deserialize, Serialize)]
struct OtherClaims {
    #[serde(flatten)]
    all: Claims,
}

impl AdditionalClaims for OtherClaims {}

pub struct Vouched {
    pub user: ExternalUser,
    /// When the provider last asked them for proof, if it says.
    pub signed_in_at: Option<i64>,
    pub sign_out_url: Option<String>,
}

impl Oidc {
    /// Where to send the browser, and what to remember until it is back. `home` is the app's own URL.
    pub(super) async fn begin(
        &self,
        home: &str,
        return_url: &str,
        ask_again: bool,
    ) -> Result<(Url, Attempt)> {
        let metadata = self.discovery.current().await?;
        let usual = || discovery::offered_scopes(&metadata, &["profile", "email", "groups"]);
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let client = self.client(&metadata, home)?;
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
        Ok((url, Attempt { state, nonce, verifier, return_url: return_url.to_owned(), began_at: now_ms() }))
    }

    pub(super) async fn finish(&self, home: &str, code: String, attempt: Attempt) -> Result<Vouched> {
        let mut metadata = self.discovery.current().await?;
        let client = self.client(&metadata, home)?;
        let exchange = client.exchange_code(AuthorizationCode::new(code)).map_err(Error::internal)?;
        let tokens =
            match exchange.set_pkce_verifier(attempt.verifier).request_async(&self.discovery.http).await {
                Err(RequestTokenError::Request(cause)) => return Err(discovery::unavailable(cause)),
                outcome => {
                    outcome.context("the code was not exchanged for tokens").map_err(Error::Internal)?
                }
            };
        let id_token =
            tokens.id_token().ok_or_else(|| Error::internal(anyhow!("the provider sent no ID token")))?;

        let mut verified = self.verify(&client, &metadata, id_token, &attempt.nonce);
        if matches!(verified, Err(ClaimsVerificationError::SignatureVerification(_))) {
            // The provider may have a new key, and the library never looks for one.
            metadata = self.discovery.refresh().await?;
            verified = self.verify(&self.client(&metadata, home)?, &metadata, id_token, &attempt.nonce);
        }
        let (subject, signed_in_at) =
            verified.context("the ID token was refused").map_err(Error::Internal)?;

        // Verified just above; read again for the claims that the library drops.
        let claims =
            jsonwebtoken::dangerous::insecure_decode_claims(id_token.to_string()).map_err(Error::internal)?;
        let claims = self
            .with_user_info(claims, &self.client(&metadata, home)?, tokens.access_token(), subject)
            .await?;
        let user = claims::external_user(&claims, &self.settings);
        let user = user.ok_or_else(|| Error::internal(anyhow!("the ID token has no usable subject")))?;
        Ok(Vouched { user, signed_in_at, sign_out_url: self.sign_out_url(&metadata, id_token, home) })
    }

    fn client(&self, metadata: &Metadata, home: &str) -> Result<Client> {
        let routes = self.app.routes_at();
        let callback = RedirectUrl::new(format!("{home}{routes}/auth/callback")).map_err(Error::internal)?;
        let secret =
            self.settings.client_secret.as_ref().map(|secret| ClientSecret::new(secret.expose().to_owned()));
        let client =
            CoreClient::from_provider_metadata(metadata.clone(), self.settings.client_id.clone(), secret);
        Ok(client.set_redirect_uri(callback).set_auth_type(self.settings.client_auth.clone()))
    }

    /// Checks signature, issuer, audience, expiry and nonce. Gives the subject, and its `auth_time`.
    fn verify(
        &self,
        client: &Client,
        metadata: &Metadata,
        id_token: &CoreIdToken,
        nonce: &Nonce,
    ) -> Result<(SubjectIdentifier, Option<i64>), ClaimsVerificationError> {
        let verifier = client
            .id_token_verifier()
            .set_allowed_algs(metadata.id_token_signing_alg_values_supported().clone())
            .set_other_audience_verifier_fn(|audience| self.settings.extra_audiences.contains(audience));
        let claims = id_token.claims(&verifier, nonce)?;
        if claims.authorized_party().is_some_and(|party| *party != self.settings.client_id) {
            return Err(ClaimsVerificationError::InvalidAudience(
                "it was issued to another client".to_owned(),
            ));
        }
        Ok((claims.subject().clone(), claims.auth_time().map(|time| time.timestamp_millis())))
    }

    /// Fills in what the ID token leaves out. Many providers put names and groups in UserInfo only.
    async fn with_user_info(
        &self,
        mut claims: Claims,
        client: &Client,
        access_token: &AccessToken,
        subject: SubjectIdentifier,
    ) -> Result<Claims> {
        let lacks_groups = claims::groups(&claims, &self.settings.groups_claim).is_none();
        let lacks_names = !claims.contains_key("preferred_username") || !claims.contains_key("email");
        let request = client
            .user_info(access_token.clone(), Some(subject))
            .ok()
            .filter(|_| lacks_groups || lacks_names);
        let Some(request) = request else { return Ok(claims) };

        let info: UserInfoClaims<OtherClaims, CoreGenderClaim> =
            match request.request_async(&self.discovery.http).await {
                Ok(info) => info,
                // Going on would quietly strip the person of their roles.
                Err(cause) if lacks_groups && !self.settings.group_roles.is_empty() => {
                    return Err(Error::internal(
                        anyhow!(cause).context("UserInfo was needed for the groups, and failed"),
                    ));
                }
                Err(_) => return Ok(claims),
            };
        let info: Claims =
            serde_json::to_value(info).and_then(serde_json::from_value).map_err(Error::internal)?;
        for (name, value) in info {
            if claims.get(&name).is_none_or(serde_json::Value::is_null) {
                claims.insert(name, value);
            }
        }
        Ok(claims)
    }

    fn sign_out_url(&self, metadata: &Metadata, id_token: &CoreIdToken, home: &str) -> Option<String> {
        let url = LogoutRequest::from(metadata.additional_metadata().end_session_endpoint.clone()?)
            .set_id_token_hint(id_token)
            .set_client_id(self.settings.client_id.clone())
            .set_post_logout_redirect_uri(PostLogoutRedirectUrl::new(format!("{home}/")).ok()?)
            .http_get_url();
        // The app navigates to it, so it must not be a `javascript:` URL.
        matches!(url.scheme(), "http" | "https").then(|| url.into())
    }
}
