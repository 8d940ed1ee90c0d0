//! What monitors and load balancers ask.

use axum::extract::State;
use serde::Serialize;
use utoipa::ToSchema;

use super::{AppState, extract::Json};
use crate::error::Result;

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
    state.auth.check_services().await?;
    state.library.check_storage().await?;
    Ok(health().await)
}
