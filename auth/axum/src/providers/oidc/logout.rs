//! OpenID Connect Back-Channel Logout 1.0: the provider tells us that someone has signed out there.

use std::sync::Arc;

use axum::Json;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use axum::response::Response;
use picket_auth_types::security::AuditEvent;
use picket_base::clock::MINUTE;
use picket_base::clock::now_ms;
use serde_json::Value;
use serde_json::json;
use url::form_urlencoded;
use utoipa::ToSchema;

use crate::providers::oidc::CLOCK_LEEWAY;
use crate::providers::oidc::Oidc;
use crate::providers::oidc::access_token::outline;
use crate::providers::oidc::claims;
use crate::providers::oidc::signature::Fault;
use crate::audit::Auditor;
use crate::error::Result;
use crate::credentials::jwt;
use crate::middleware::layer::Visit;
use crate::refusal;

const EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";
/// Of a token that names no expiry, as those of the specification's first form do not.
const USUAL_LIFETIME: i64 = 2 * MINUTE;

/// Only for the API's description.
#[derive(ToSchema)]
#[allow(dead_code)]
struct LogoutForm {
    logout_token: String,
}

struct Notice {
    /// It has this, the session, or both.
    subject: Option<String>,
    session: Option<String>,
    expires_at: i64,
}

/// For the OIDC provider: ends the sessions that its logout token names.
#[utoipa::path(post, path = "/auth/backchannel-logout", tag = "auth",
    request_body(content = LogoutForm, content_type = "application/x-www-form-urlencoded"),
    responses((status = OK), (status = BAD_REQUEST)))]
pub async fn hear_of_sign_out(State(oidc): State<Arc<Oidc>>, visit: Visit, form: Bytes) -> Result<Response> {
    let token = form_urlencoded::parse(&form).find(|(name, _)| name == "logout_token").unwrap_or_default().1;
    match oidc.read_notice(&token).await? {
        Ok(notice) => {
            oidc.end_sessions(&notice, &visit).await?;
            // Only now, so that the provider can try again after an outage.
            oidc.revocations.revoke_until(&jwt::fingerprint(&token), notice.expires_at).await?;
            Ok(StatusCode::OK.into_response())
        }
        Err(cause) => {
            refusal::explain_seldom(cause, &outline(&token));
            let body = json!({ "error": "invalid_request", "code": "invalid_request", "detail": cause });
            Ok((StatusCode::BAD_REQUEST, Json(body)).into_response())
        }
    }
}

impl Oidc {
    async fn read_notice(&self, token: &str) -> Result<Result<Notice, &'static str>> {
        let claims = match self.check_signed(token, &self.settings.client_id).await? {
            Ok(signed) => signed.claims,
            Err(Fault::Audience) => return Ok(Err("The logout token is not addressed to OIDC_CLIENT_ID")),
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
            .map(|issued_at| claims::time(&claims, "exp").unwrap_or(issued_at.saturating_add(USUAL_LIFETIME)))
            .map(|time| time.saturating_add(CLOCK_LEEWAY));
        let Some(expires_at) = expires_at.filter(|time| now_ms() < *time) else {
            return Ok(Err("The logout token has expired, or has no `iat`. If it is new, check both clocks"));
        };
        // Or whoever has seen it could end each new session too.
        let is_used = self.revocations.have_ended(&jwt::fingerprint(token), None);
        Ok(if is_used {
            Err("The logout token has been used")
        } else {
            Ok(Notice { subject, session, expires_at })
        })
    }

    async fn end_sessions(&self, notice: &Notice, visit: &Visit) -> Result<()> {
        let (directory, store, issuer) =
            (&self.members.directory, &self.members.sessions.store, self.settings.issuer.as_str());
        let people = match &notice.subject {
            Some(subject) => Vec::from_iter(directory.find_external(issuer, subject).await?),
            None => directory.people().await?,
        };
        for person in people.iter().filter(|person| person.issuer.as_deref() == Some(issuer)) {
            let mut named = store.list(&person.id).await?;
            named.retain(|(_, session)| match (&notice.session, &session.provider_session) {
                (Some(theirs), Some(ours)) => theirs == ours,
                _ => notice.subject.is_some(),
            });
            for (token, _) in &named {
                store.remove(token).await?;
            }
            if !named.is_empty() {
                let audit = Auditor::new(&directory.db, None, visit.client.address);
                audit.record_about(person, AuditEvent::SessionsEnded, "Signed out at the provider").await;
            }
        }
        Ok(())
    }
}
