//! Lets people see where they are signed in, and end any of it.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use async_trait::async_trait;
use axum::extract::State;
use axum::http::StatusCode;
use picket_auth_types::Items;
use picket_auth_types::accounts::SessionInfo;
use picket_auth_types::fill;
use picket_auth_types::security::AuditEvent;
use picket_base::extract::Json;
use picket_base::extract::Path;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::error::Error;
use crate::error::Result;
use crate::middleware::extractors::InPerson;
use crate::middleware::extractors::Recently;
use crate::credentials::identity::Identity;
use crate::middleware::layer::Visit;
use crate::sessions::BrowserSessions;
use crate::sessions::Session;
use crate::sessions::device;
use crate::credentials::token::TokenHash;

/// What the routes need of a mode's [`BrowserSessions`].
#[async_trait]
trait OwnSessions: Send + Sync {
    /// One for each browser: the caller's, and then the most recently used.
    async fn live(&self, me: &Identity) -> Result<Vec<(TokenHash, Session)>>;

    async fn end(&self, session: &TokenHash) -> Result<()>;
}

#[async_trait]
impl<S: BrowserSessions> OwnSessions for S {
    async fn live(&self, me: &Identity) -> Result<Vec<(TokenHash, Session)>> {
        let (mut all, mut browsers) = (self.store().list(&me.user.id).await?, HashSet::new());
        all.sort_by_key(|(token, session)| {
            Reverse((me.credential.as_ref() == Some(token), session.last_used))
        });
        all.retain(|(token, session)| {
            self.is_live(token, session) && browsers.insert(session.browser_id(token).clone())
        });
        Ok(all)
    }

    async fn end(&self, session: &TokenHash) -> Result<()> {
        self.end_browser(session).await
    }
}

pub fn routes(sessions: impl BrowserSessions) -> OpenApiRouter {
    let sessions: Arc<dyn OwnSessions> = Arc::new(sessions);
    OpenApiRouter::new().routes(routes!(list_sessions)).routes(routes!(end_session)).with_state(sessions)
}

/// The caller's sessions, or the owner's remembered devices: this one, then the most recently used.
#[utoipa::path(get, path = "/account/sessions", tag = "account",
    responses((status = OK, body = Items<SessionInfo>)))]
async fn list_sessions(
    State(mode): State<Arc<dyn OwnSessions>>,
    InPerson(me): InPerson,
) -> Result<Json<Items<SessionInfo>>> {
    let live = mode.live(&me).await?.into_iter();
    let items = live
        .map(|(token, session)| {
            fill!(SessionInfo {
                // The hash names a session, and cannot be turned back into its cookie.
                id: token.as_str().to_owned(),
                device: device::describe(&session.user_agent),
                address: session.client_ip,
                created_at: session.created_at,
                last_used_at: session.last_used,
                remembered: session.remembered,
                current: me.credential.as_ref() == Some(&token),
            })
        })
        .collect();
    Ok(Json(Items { items }))
}

/// Ends one of the caller's sessions.
#[utoipa::path(delete, path = "/account/sessions/{id}", tag = "account", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn end_session(
    State(mode): State<Arc<dyn OwnSessions>>,
    Recently(InPerson(me)): Recently<InPerson>,
    visit: Visit,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let sessions = mode.live(&me).await?;
    let own = sessions.iter().find(|(token, _)| token.as_str() == id);
    let (token, session) = own.ok_or_else(|| Error::NotFound("There is no such session".to_owned()))?;
    mode.end(token).await?;
    visit.audit(&me).record(AuditEvent::SessionsEnded, &device::describe(&session.user_agent)).await;
    Ok(StatusCode::NO_CONTENT)
}
