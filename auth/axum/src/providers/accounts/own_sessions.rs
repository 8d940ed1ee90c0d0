//! Lets people see where they are signed in, and end any of it.

use std::{cmp::Reverse, sync::Arc};

use axum::{extract::State, http::StatusCode};
use picket_auth_types::{Items, accounts::SessionInfo, fill, security::AuditEvent};
use picket_base::{
    clock::now_ms,
    extract::{Json, Path},
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Members, device};
use crate::{
    error::{Error, Result},
    extract::{InPerson, Recently},
    layer::Visit,
};

pub fn routes() -> OpenApiRouter<Arc<Members>> {
    OpenApiRouter::new().routes(routes!(list_sessions)).routes(routes!(end_session))
}

/// The caller's sessions: this one, then the most recently used.
#[utoipa::path(get, path = "/account/sessions", tag = "account",
    responses((status = OK, body = Items<SessionInfo>)))]
async fn list_sessions(
    State(members): State<Arc<Members>>,
    InPerson(me): InPerson,
) -> Result<Json<Items<SessionInfo>>> {
    let sessions = members.sessions.store.list(&me.user.id).await?;
    let live = sessions.into_iter().filter(|(_, session)| now_ms() < session.expires_at);
    let mut items: Vec<SessionInfo> = live
        .map(|(token, session)| {
            fill!(SessionInfo {
                // The hash names a session, and cannot be turned back into its cookie.
                id: token.as_str().to_owned(),
                device: device::describe(&session.user_agent),
                address: session.client_ip,
                created_at: session.created_at,
                last_used_at: session.last_used,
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
    State(members): State<Arc<Members>>,
    Recently(InPerson(me)): Recently<InPerson>,
    visit: Visit,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let sessions = members.sessions.store.list(&me.user.id).await?;
    let own = sessions.iter().find(|(token, _)| token.as_str() == id);
    let (token, session) = own.ok_or_else(|| Error::NotFound("There is no such session".to_owned()))?;
    members.sessions.store.remove(token).await?;
    visit.audit(&me).record(AuditEvent::SessionsEnded, &device::describe(&session.user_agent)).await;
    Ok(StatusCode::NO_CONTENT)
}
