//! Help with writing a search.

use axum::extract::State;
use picket_api::{
    Items,
    auth::need,
    finding::{Nearest, Suggestion},
};
use picket_base::extract::{Json, Query};
use serde::Deserialize;
use utoipa::IntoParams;

use super::Allowed;
use crate::{error::Result, http::AppState, library::Finder};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Typed {
    /// Any words. They need not be a search.
    #[serde(default)]
    q: String,
}

/// Searches that finish these words, and find something.
#[utoipa::path(get, path = "/api/v1/suggestions", tag = "images", params(Typed),
    responses((status = OK, body = Items<Suggestion>)))]
pub async fn list_suggestions(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Read>,
    Query(Typed { q }): Query<Typed>,
) -> Result<Json<Items<Suggestion>>> {
    Ok(Json(Items { items: Finder { library: &app.library, access: &access }.suggest(&q).await? }))
}

/// The search that comes nearest to these words, and finds something.
#[utoipa::path(get, path = "/api/v1/suggestions/nearest", tag = "images", params(Typed),
    responses((status = OK, body = Nearest)))]
pub async fn get_nearest(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Read>,
    Query(Typed { q }): Query<Typed>,
) -> Result<Json<Nearest>> {
    Ok(Json(Finder { library: &app.library, access: &access }.nearest(&q).await?))
}
