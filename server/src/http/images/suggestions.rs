//! Search suggestions.

use axum::extract::State;
use picket_api::{
    Items,
    auth::need,
    suggestions::{Nearest, Suggestion},
};
use picket_base::extract::{Json, Query};
use picket_library::Suggester;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::http::{callers::Allowed, error::Result, state::AppState};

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
    Ok(Json(Items { items: Suggester { search: &app.library.search, access: &access }.suggest(&q).await? }))
}

/// The search that comes nearest to these words, and finds something.
#[utoipa::path(get, path = "/api/v1/suggestions/nearest", tag = "images", params(Typed),
    responses((status = OK, body = Nearest)))]
pub async fn get_nearest(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Read>,
    Query(Typed { q }): Query<Typed>,
) -> Result<Json<Nearest>> {
    Ok(Json(Suggester { search: &app.library.search, access: &access }.nearest(&q).await?))
}
