//! Lets people see where they are signed in, and end any of it.

use std::{cmp::Reverse, collections::HashSet, sync::Arc};

use async_trait::async_trait;
use axum::{extract::State, http::StatusCode};
use picket_auth_types::{Items, accounts::SessionInfo, fill, security::AuditEvent};
use picket_base::extract::{Json, Path};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    credentials::{identity::Identity, token::TokenHash},
    error::{Error, Result},
    middleware::{
        extractors::{Interactive, RecentSignIn},
        layer::RequestContext,
    },
    sessions::{BrowserSessions, Session},
};

/// What the routes need of a mode's [`BrowserSessions`].
#[async_trait]
trait OwnSessions: Send + Sync {
    /// Lists one session for each browser: the caller's first, and then the most recently used.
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

/// Lists the caller's sessions, or the owner's remembered devices: this one first, then the most recently used.
#[utoipa::path(get, path = "/account/sessions", tag = "account",
    responses((status = OK, body = Items<SessionInfo>)))]
async fn list_sessions(
    State(mode): State<Arc<dyn OwnSessions>>,
    Interactive(me): Interactive,
) -> Result<Json<Items<SessionInfo>>> {
    let live = mode.live(&me).await?.into_iter();
    let items = live
        .map(|(token, session)| {
            fill!(SessionInfo {
                // The hash names a session, and cannot be turned back into its cookie.
                id: token.as_str().to_owned(),
                device: describe_device(&session.user_agent),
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
    RecentSignIn(Interactive(me)): RecentSignIn<Interactive>,
    context: RequestContext,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let sessions = mode.live(&me).await?;
    let own = sessions.iter().find(|(token, _)| token.as_str() == id);
    let (token, session) = own.ok_or_else(|| Error::NotFound("There is no such session".to_owned()))?;
    mode.end(token).await?;
    context.audit(&me).record(AuditEvent::SessionsEnded, &describe_device(&session.user_agent)).await;
    Ok(StatusCode::NO_CONTENT)
}

/// The order matters, since each browser's user agent also names the ones below it.
const BROWSERS: [(&str, &str); 9] = [
    ("Edg", "Edge"),
    ("OPR/", "Opera"),
    ("SamsungBrowser/", "Samsung Internet"),
    ("Firefox/", "Firefox"),
    ("FxiOS/", "Firefox"),
    ("CriOS/", "Chrome"),
    ("Chrome/", "Chrome"),
    ("Safari/", "Safari"),
    ("curl/", "curl"),
];

const SYSTEMS: [(&str, &str); 7] = [
    ("iPhone", "iPhone"),
    ("iPad", "iPad"),
    ("Android", "Android"),
    ("CrOS", "ChromeOS"),
    ("Windows", "Windows"),
    ("Mac OS", "macOS"),
    ("Linux", "Linux"),
];

/// Names a browser well enough for its user to recognise it in a list.
fn describe_device(user_agent: &str) -> String {
    let find = |table: &[(&str, &'static str)]| {
        table.iter().find(|(mark, _)| user_agent.contains(mark)).map(|row| row.1)
    };
    match (find(&BROWSERS), find(&SYSTEMS)) {
        (Some(browser), Some(system)) => format!("{browser} on {system}"),
        (browser, system) => browser.or(system).unwrap_or("Unknown device").to_owned(),
    }
}
