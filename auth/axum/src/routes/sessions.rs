//! Lets people see where they are signed in, and end any of it.

use std::{cmp::Reverse, sync::Arc};

use async_trait::async_trait;
use axum::{extract::State, http::StatusCode};
use picket_auth_types::{Items, accounts::SessionInfo, fill, security::AuditEvent};
use picket_base::{
    clock::now_ms,
    extract::{Json, Path},
};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    error::{Error, Result},
    extract::{InPerson, Recently},
    layer::Visit,
    sessions::{Session, Sessions, device},
    token::TokenHash,
};

/// How a mode lists and ends them.
#[async_trait]
pub trait OwnSessions: Send + Sync {
    async fn live(&self, user_id: &str) -> Result<Vec<(TokenHash, Session)>>;

    async fn end(&self, session: &TokenHash) -> Result<()>;
}

#[async_trait]
impl OwnSessions for Sessions {
    async fn live(&self, user_id: &str) -> Result<Vec<(TokenHash, Session)>> {
        let mut all = self.store.list(user_id).await?;
        all.retain(|(_, session)| session.is_live(self.long_lifetime, now_ms()));
        Ok(all)
    }

    async fn end(&self, session: &TokenHash) -> Result<()> {
        self.store.remove(session).await
    }
}

pub fn routes(mode: Arc<dyn OwnSessions>) -> OpenApiRouter {
    OpenApiRouter::new().routes(routes!(list_sessions)).routes(routes!(end_session)).with_state(mode)
}

/// The caller's sessions, or the owner's remembered devices: this one, then the most recently used.
#[utoipa::path(get, path = "/account/sessions", tag = "account",
    responses((status = OK, body = Items<SessionInfo>)))]
async fn list_sessions(
    State(mode): State<Arc<dyn OwnSessions>>,
    InPerson(me): InPerson,
) -> Result<Json<Items<SessionInfo>>> {
    let live = mode.live(&me.user.id).await?.into_iter();
    let mut items: Vec<SessionInfo> = live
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
    items.sort_by_key(|session| Reverse((session.current, session.last_used_at)));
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
    let sessions = mode.live(&me.user.id).await?;
    let own = sessions.iter().find(|(token, _)| token.as_str() == id);
    let (token, session) = own.ok_or_else(|| Error::NotFound("There is no such session".to_owned()))?;
    mode.end(token).await?;
    visit.audit(&me).record(AuditEvent::SessionsEnded, &device::describe(&session.user_agent)).await;
    Ok(StatusCode::NO_CONTENT)
}
