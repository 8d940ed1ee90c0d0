//! OpenID Connect Back-Channel Logout 1.0: the provider tells us that someone has signed out there.

use std::sync::Arc;

use axum::{
    Json,
    body::Bytes,
    extract::State,
    http::StatusCode,
    response::{IntoResponse, Response},
};
use picket_auth_types::security::AuditEvent;
use picket_base::clock::{MINUTE, now_ms};
use serde_json::{Value, json};
use url::form_urlencoded;
use utoipa::ToSchema;

use super::{
    access_token::describe_for_log,
    claims,
    client::{CLOCK_LEEWAY, Oidc},
    signature::JwtFault,
};
use crate::{audit::Auditor, credentials::jwt, error::Result, middleware::layer::RequestContext, refusal};

const EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";
/// The lifetime of a logout token with no `exp`, which the specification's first version did not require.
const DEFAULT_LIFETIME: i64 = 2 * MINUTE;

/// Describes the request body in the OpenAPI document.
#[derive(ToSchema)]
#[allow(dead_code)]
struct LogoutForm {
    logout_token: String,
}

struct LogoutToken {
    /// A token has a subject, a session, or both.
    subject: Option<String>,
    session: Option<String>,
    expires_at: i64,
}

/// Ends the sessions that a logout token names. The OIDC provider calls this.
#[utoipa::path(post, path = "/auth/backchannel-logout", tag = "auth",
    request_body(content = LogoutForm, content_type = "application/x-www-form-urlencoded"),
    responses((status = OK), (status = BAD_REQUEST)))]
pub async fn hear_of_sign_out(
    State(oidc): State<Arc<Oidc>>,
    context: RequestContext,
    form: Bytes,
) -> Result<Response> {
    let token = form_urlencoded::parse(&form).find(|(name, _)| name == "logout_token").unwrap_or_default().1;
    match oidc.verify_logout_token(&token).await? {
        Ok(logout) => {
            oidc.end_sessions(&logout, &context).await?;
            // Mark the token as used only now, so that the provider can try again after an outage.
            oidc.revocations.revoke_until(&jwt::fingerprint(&token), logout.expires_at).await?;
            Ok(StatusCode::OK.into_response())
        }
        Err(cause) => {
            refusal::warn_throttled(cause, &describe_for_log(&token));
            let body = json!({ "error": "invalid_request", "code": "invalid_request", "detail": cause });
            Ok((StatusCode::BAD_REQUEST, Json(body)).into_response())
        }
    }
}

impl Oidc {
    async fn verify_logout_token(&self, token: &str) -> Result<Result<LogoutToken, &'static str>> {
        let claims = match self.verify_jwt(token, &self.settings.client_id).await? {
            Ok(signed) => signed.claims,
            Err(JwtFault::Audience) => return Ok(Err("The logout token is not addressed to OIDC_CLIENT_ID")),
            Err(_) => return Ok(Err("There is no logout_token that OIDC_ISSUER has signed")),
        };
        let text = |name: &str| claims.get(name)?.as_str().filter(|text| !text.is_empty()).map(str::to_owned);
        let (subject, session) = (text("sub"), text("sid"));
        let has_event =
            claims.get("events").and_then(|events| events.get(EVENT)).is_some_and(Value::is_object);
        if !has_event || claims.contains_key("nonce") {
            return Ok(Err("This is not a logout token: it lacks the event, or has a nonce"));
        }
        if subject.is_none() && session.is_none() {
            return Ok(Err("The logout token has neither `sub` nor `sid`"));
        }
        let expires_at = claims::time(&claims, "iat")
            .map(|issued_at| {
                claims::time(&claims, "exp").unwrap_or(issued_at.saturating_add(DEFAULT_LIFETIME))
            })
            .map(|time| time.saturating_add(CLOCK_LEEWAY));
        let Some(expires_at) = expires_at.filter(|time| now_ms() < *time) else {
            return Ok(Err("The logout token has expired, or has no `iat`. If it is new, check both clocks"));
        };
        // Otherwise anyone who has seen the token could replay it to end each new session.
        let is_used = self.revocations.is_revoked(&jwt::fingerprint(token), None);
        Ok(if is_used {
            Err("The logout token has been used")
        } else {
            Ok(LogoutToken { subject, session, expires_at })
        })
    }

    async fn end_sessions(&self, logout: &LogoutToken, context: &RequestContext) -> Result<()> {
        let (user_store, store, issuer) =
            (&self.members.user_store, &self.members.sessions.store, self.settings.issuer.as_str());
        let people = match &logout.subject {
            Some(subject) => Vec::from_iter(user_store.find_external(issuer, subject).await?),
            None => user_store.people().await?,
        };
        for person in people.iter().filter(|person| person.issuer.as_deref() == Some(issuer)) {
            let mut named = store.list(&person.id).await?;
            named.retain(|(_, session)| match (&logout.session, &session.provider_session) {
                (Some(theirs), Some(ours)) => theirs == ours,
                _ => logout.subject.is_some(),
            });
            for (token, _) in &named {
                store.remove(token).await?;
            }
            if !named.is_empty() {
                let audit = Auditor::new(&user_store.db, None, context.client.address);
                audit.record_about(person, AuditEvent::SessionsEnded, "Signed out at the provider").await;
            }
        }
        Ok(())
    }
}
