//! What a choice of roles or scopes would show someone.

use axum::extract::State;
use picket_api::{
    auth::need,
    library::{Reach, ScopeChange},
};
use picket_base::extract::Json;

use super::Allowed;
use crate::{error::Result, http::AppState};

/// How many images someone would see with these scopes. It changes nothing.
#[utoipa::path(post, path = "/api/v1/admin/reach", tag = "admin", request_body = ScopeChange,
    responses((status = OK, body = Reach)))]
pub async fn get_reach(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Admin>,
    Json(change): Json<ScopeChange>,
) -> Result<Json<Reach>> {
    Ok(Json(app.library.reach(&access, &change).await?))
}
