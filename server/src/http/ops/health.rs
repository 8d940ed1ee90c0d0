//! The health checks for monitors and load balancers.

use std::time::Duration;

use anyhow::anyhow;
use axum::extract::State;
use picket_base::extract::Json;
use picket_library::Error;
use serde::Serialize;
use utoipa::ToSchema;

use crate::http::{
    error::{HttpError, Result},
    state::AppState,
};

/// A service that has gone silent must not keep a load balancer waiting.
const TIMEOUT: Duration = Duration::from_secs(4);

#[derive(Serialize, ToSchema)]
pub struct Health {
    status: &'static str,
}

/// Whether the process is alive. Open in every mode, and touches no service.
#[utoipa::path(get, path = "/health", tag = "operations", responses((status = OK, body = Health)))]
pub async fn health() -> Json<Health> {
    Json(Health { status: "ok" })
}

/// Whether the database, the session store and the image storage answer.
#[utoipa::path(get, path = "/ready", tag = "operations", responses((status = OK, body = Health)))]
pub async fn ready(State(state): State<AppState>) -> Result<Json<Health>> {
    // The database comes first, since the sessions need it too.
    let (database, sessions, storage) = tokio::join!(
        in_time("The database", state.library.maintenance.check_database()),
        in_time("The session store", state.auth.ping()),
        in_time("The image storage", state.library.maintenance.check_storage()),
    );
    database.and(sessions).and(storage)?;
    Ok(health().await)
}

async fn in_time(
    service: &'static str,
    check: impl Future<Output = Result<(), impl Into<HttpError>>>,
) -> Result<()> {
    let silent = |_| Error::unavailable(service, anyhow!("no answer within {} seconds", TIMEOUT.as_secs()));
    tokio::time::timeout(TIMEOUT, check).await.map_err(silent)?.map_err(Into::into)
}
