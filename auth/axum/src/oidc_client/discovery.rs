//! OIDC discovery: fetches and caches the provider's metadata and keys.

use std::{
    sync::{Arc, PoisonError, RwLock},
    time::{Duration, Instant},
};

use anyhow::{Context, anyhow};
use futures_util::future::BoxFuture;
use openidconnect::{
    AdditionalProviderMetadata, AsyncHttpClient, DeviceAuthorizationUrl, EndSessionUrl, HttpRequest,
    HttpResponse, IssuerUrl, ProviderMetadata, core::*,
};
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;

use super::certificates::ExtraCertificates;
use crate::error::{Error, Result};

const MAX_AGE: Duration = Duration::from_secs(600);
/// Anyone can send a token with an unknown key id, and must not make us hammer the provider.
const PAUSE_BETWEEN_FETCHES: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct MoreEndpoints {
    pub end_session_endpoint: Option<EndSessionUrl>,
    pub device_authorization_endpoint: Option<DeviceAuthorizationUrl>,
    /// Whether the provider promises `iss` in each authorization response (RFC 9207).
    pub authorization_response_iss_parameter_supported: Option<serde_json::Value>,
}

impl AdditionalProviderMetadata for MoreEndpoints {}

pub type Metadata = ProviderMetadata<
    MoreEndpoints,
    CoreAuthDisplay,
    CoreClientAuthMethod,
    CoreClaimName,
    CoreClaimType,
    CoreGrantType,
    CoreJweContentEncryptionAlgorithm,
    CoreJweKeyManagementAlgorithm,
    CoreJsonWebKey,
    CoreResponseMode,
    CoreResponseType,
    CoreSubjectIdentifierType,
>;

/// Those of `wanted` that the provider lists. Some providers refuse a scope that they do not know.
pub fn offered_scopes(metadata: &Metadata, wanted: &[&str]) -> Vec<openidconnect::Scope> {
    let offered = metadata.scopes_supported().into_iter().flatten();
    offered.filter(|scope| wanted.contains(&scope.as_str())).cloned().collect()
}

/// An HTTP client that trusts the system's certificates, and follows no redirect.
#[derive(Clone)]
pub struct Http(reqwest::Client);

impl Http {
    pub fn new(extra_certificates: &ExtraCertificates) -> anyhow::Result<Self> {
        let mut builder = reqwest::Client::builder().redirect(reqwest::redirect::Policy::none());
        if let Some(tls) =
            extra_certificates.tls().context("the certificates in OIDC_CA_FILE cannot be used")?
        {
            builder = builder.tls_backend_preconfigured(tls);
        }
        Ok(Self(builder.timeout(Duration::from_secs(10)).build()?))
    }
}

impl<'c> AsyncHttpClient<'c> for Http {
    type Error = reqwest::Error;
    type Future = BoxFuture<'c, reqwest::Result<HttpResponse>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(async move {
            let response = self.0.execute(request.try_into()?).await?;
            let (status, headers) = (response.status(), response.headers().clone());
            let mut reply = HttpResponse::new(response.bytes().await?.into());
            (*reply.status_mut(), *reply.headers_mut()) = (status, headers);
            Ok(reply)
        })
    }
}

/// The cached metadata. It is fetched on demand, so that neither a provider that was down at start nor a new key needs
/// a restart.
pub struct Discovery {
    issuer: IssuerUrl,
    pub http: Http,
    known: RwLock<Option<(Arc<Metadata>, Instant)>>,
    /// When the last fetch ended, and whether it worked. Held during a fetch.
    last_fetch: Mutex<Option<(Instant, bool)>>,
}

impl Discovery {
    pub fn new(issuer: IssuerUrl, http: Http) -> Self {
        Self { issuer, http, known: RwLock::default(), last_fetch: Mutex::default() }
    }

    pub async fn current(&self) -> Result<Arc<Metadata>> {
        match self.known() {
            Some((metadata, fetched)) if fetched.elapsed() < MAX_AGE => Ok(metadata),
            // Old keys are better than none, or than queueing behind a provider that hangs.
            Some((metadata, _)) if self.last_fetch.try_lock().is_err() => Ok(metadata),
            Some((metadata, _)) => Ok(self.refresh().await.unwrap_or(metadata)),
            None => self.refresh().await,
        }
    }

    /// Returns metadata that was fetched after this call began. Callers that wait together share one fetch.
    pub async fn refresh(&self) -> Result<Arc<Metadata>> {
        let asked = Instant::now();
        let mut last_fetch = self.last_fetch.lock().await;
        if let Some((ended, worked)) = *last_fetch {
            if ended > asked {
                let shared = self.known().filter(|_| worked).map(|(metadata, _)| metadata);
                return shared.ok_or_else(|| unavailable(anyhow!("discovery has just failed")));
            }
            if worked {
                tokio::time::sleep_until((ended + PAUSE_BETWEEN_FETCHES).into()).await;
            }
        }
        let fetched = discover(&self.issuer, &self.http).await.map(Arc::new);
        *last_fetch = Some((Instant::now(), fetched.is_ok()));
        let metadata = fetched.map_err(unavailable)?;
        *self.known.write().unwrap_or_else(PoisonError::into_inner) =
            Some((metadata.clone(), Instant::now()));
        Ok(metadata)
    }

    fn known(&self) -> Option<(Arc<Metadata>, Instant)> {
        self.known.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Fetches the provider's metadata and keys. If the issuers differ, the library's error shows both.
pub async fn discover(issuer: &IssuerUrl, http: &Http) -> anyhow::Result<Metadata> {
    Metadata::discover_async(issuer.clone(), http).await.map_err(|cause| {
        let cause = anyhow!(cause);
        let setting =
            if format!("{cause:#}").contains("certificate") { "OIDC_CA_FILE" } else { "OIDC_ISSUER" };
        cause.context(format!("discovery at {} failed (see {setting})", issuer.as_str()))
    })
}

pub fn unavailable(cause: impl Into<anyhow::Error>) -> Error {
    Error::unavailable("The OIDC provider", cause)
}
