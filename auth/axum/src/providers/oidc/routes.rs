//! The routes that send a browser to the provider, and receive it back. Both answer with a redirect even on failure, so
//! that the login page can explain it and offer a retry.

use std::sync::Arc;

use anyhow::anyhow;
use axum::{extract::State, response::Redirect};
use picket_auth_types::{
    auth::{Method, SsoFailure},
    return_url::safe_return_url,
};
use picket_base::{clock::now_ms, extract::Query};
use serde::Deserialize;
use url::{Position, Url, form_urlencoded};
use utoipa::IntoParams;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{client::Oidc, logout, pending_sign_in::PendingSignIn};
use crate::{
    credentials::identity::Identity,
    error::{BlockReason, Error, Result},
    middleware::layer::RequestContext,
    sessions::SessionOptions,
    sign_in::gate::SignInAttempt,
    users::CredentialOrigin,
};

pub fn routes() -> OpenApiRouter<Arc<Oidc>> {
    OpenApiRouter::new()
        .routes(routes!(begin_single_sign_on))
        .routes(routes!(finish_single_sign_on))
        .routes(routes!(logout::hear_of_sign_out))
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct LoginQuery {
    /// The path in the app to come back to.
    return_url: Option<String>,
    /// Has the provider ask for the password even if it knows the browser.
    reauthenticate: Option<bool>,
}

/// Sends the browser to the OIDC provider.
#[utoipa::path(get, path = "/auth/login", tag = "auth", params(LoginQuery), responses((status = SEE_OTHER)))]
async fn begin_single_sign_on(
    State(oidc): State<Arc<Oidc>>,
    context: RequestContext,
    Query(query): Query<LoginQuery>,
) -> Result<Redirect> {
    let return_url = safe_return_url(query.return_url.as_deref().unwrap_or_default());
    match oidc.begin(&oidc.app_url(&context), return_url, query.reauthenticate == Some(true)).await {
        Ok((url, pending)) => {
            oidc.pending_sign_ins.remember(&pending, &context.cookies).map(|()| Redirect::to(url.as_str()))
        }
        Err(cause) => Ok(oidc.back_to_login(explain(&cause), return_url)),
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct CallbackQuery {
    code: Option<String>,
    state: Option<String>,
    error: Option<String>,
    error_description: Option<String>,
    /// The issuer that sent this response (RFC 9207).
    iss: Option<String>,
}

/// Receives the browser back from the provider, and sets the session cookie.
#[utoipa::path(get, path = "/auth/callback", tag = "auth", params(CallbackQuery), responses((status = SEE_OTHER)))]
async fn finish_single_sign_on(
    State(oidc): State<Arc<Oidc>>,
    context: RequestContext,
    Query(query): Query<CallbackQuery>,
) -> Redirect {
    let pending =
        query.state.as_ref().and_then(|state| oidc.pending_sign_ins.take(state, &context.cookies, now_ms()));
    let return_url = safe_return_url(pending.as_ref().map_or("/", |pending| &pending.return_url)).to_owned();
    match oidc.sign_in(&context, query, pending).await {
        Ok(()) => oidc.redirect(&return_url),
        Err(cause) => oidc.back_to_login(explain(&cause), &return_url),
    }
}

impl Oidc {
    async fn sign_in(
        &self,
        context: &RequestContext,
        query: CallbackQuery,
        pending: Option<PendingSignIn>,
    ) -> Result<()> {
        let mut options = SessionOptions::default();
        let proof = async {
            let stale =
                "no sign-in of this browser has that state. It must begin at the address in PUBLIC_URL";
            let pending = pending.ok_or_else(|| Error::NotFound(stale.to_owned()))?;
            self.check_response_issuer(query.iss.as_deref()).await?;
            let code = match (query.code, query.error.as_deref()) {
                (Some(code), None) => code,
                (_, Some("access_denied")) => return Err(Error::InvalidCredentials),
                (_, error) => {
                    let hint = if error == Some("invalid_scope") { " (see OIDC_SCOPES)" } else { "" };
                    let (error, more) =
                        (error.unwrap_or("nothing"), query.error_description.unwrap_or_default());
                    return Err(Error::internal(anyhow!("the provider answered {error}{hint} {more}")));
                }
            };
            let verified = self.finish(&self.app_url(context), code, pending).await?;
            options = verified.options;
            let person = self.members.user_store.record_sign_in(&verified.user, &context.client).await?;
            Ok(Identity {
                signed_in_at: verified.signed_in_at,
                ..person.identity(CredentialOrigin::WITHOUT_PASSKEY)
            })
        };
        let admitted = self
            .members
            .gate
            .sign_in_by_proof(SignInAttempt::anonymous(&context.client, Method::Oidc), proof)
            .await?;
        self.members
            .sessions
            .start(admitted, options, &context.client, &context.cookies, now_ms())
            .await
            .map(drop)
    }

    async fn check_response_issuer(&self, named: Option<&str>) -> Result<()> {
        let metadata = self.discovery.current().await?;
        let promise = &metadata.additional_metadata().authorization_response_iss_parameter_supported;
        match named {
            Some(issuer) if issuer != self.settings.issuer.as_str() => Err(Error::internal(anyhow!(
                "the answer came from another issuer than OIDC_ISSUER: {issuer}"
            ))),
            None if promise.as_ref().is_some_and(|promise| promise == true) => {
                Err(Error::internal(anyhow!("the answer has no `iss`, though the provider promises one")))
            }
            _ => Ok(()),
        }
    }

    /// Returns the app's public URL. A forged `Host` gains nothing, since the provider knows which redirect URIs are
    /// ours.
    fn app_url(&self, context: &RequestContext) -> String {
        self.site.url().map_or_else(|| format!("http://{}", context.client.host()), str::to_owned)
    }

    fn back_to_login(&self, failure: SsoFailure, return_url: &str) -> Redirect {
        let pairs = [("error", failure.name()), ("returnUrl", return_url)];
        // Encode as `encodeURIComponent` does, since not every reader takes `+` for a space.
        let query =
            form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish().replace('+', "%20");
        self.redirect(&format!("{}?{query}", self.app.login_page))
    }

    /// Redirects to a path of the app, and percent-encodes whatever a header cannot hold.
    fn redirect(&self, path: &str) -> Redirect {
        let url = Url::parse(&format!("http://app.invalid{}{path}", self.site.base_path()));
        Redirect::to(url.as_ref().map_or("/", |url| &url[Position::BeforePath..]))
    }
}

/// Logs the cause of a failure, and returns the kind of failure to show the user.
fn explain(cause: &Error) -> SsoFailure {
    tracing::warn!(cause = ?cause.to_string(), "single sign-on failed");
    match cause {
        Error::NotFound(_) => SsoFailure::Stale,
        Error::InvalidCredentials => SsoFailure::Denied,
        Error::Blocked(BlockReason::NoRole) => SsoFailure::NoRole,
        Error::Blocked(_) => SsoFailure::Disabled,
        Error::Unavailable(_) => SsoFailure::Unavailable,
        _ => SsoFailure::Failed,
    }
}
