//! Searching, and reading one image's record.

use std::num::NonZeroU32;

use axum::extract::State;
use picket_api::{
    auth::need,
    library::{Image, ImagePage, Neighbours, Sort},
};
use picket_base::extract::{Json, Path, Query};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{Allowed, view};
use crate::{
    error::Result,
    http::AppState,
    library::{self, Paging, Tag},
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Search {
    /// Such as `cat|dog -private name:beach`.
    q: Option<String>,
    /// Literal tags, separated by commas, that must all match.
    tags: Option<String>,
    #[param(inline)]
    sort: Option<Sort>,
}

impl Search {
    fn query(&self) -> Result<library::Query> {
        let tags = Tag::parse_list(self.tags.as_deref().unwrap_or_default())?;
        library::Query::parse(self.q.as_deref().unwrap_or_default())?.with_tags(tags)
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PageRequest {
    /// 50 by default. More than 100 gives 100.
    #[param(value_type = Option<u32>, minimum = 1)]
    limit: Option<NonZeroU32>,
    /// The `nextCursor` of the page before.
    cursor: Option<String>,
}

impl From<PageRequest> for Paging {
    fn from(PageRequest { limit, cursor }: PageRequest) -> Self {
        Self {
            limit: limit.map_or(50, |limit| limit.get().min(100)),
            cursor: cursor.filter(|cursor| !cursor.is_empty()),
        }
    }
}

/// A page of the images that match a search.
#[utoipa::path(get, path = "/images", tag = "images", params(Search, PageRequest),
    responses((status = OK, body = ImagePage)))]
pub async fn list_images(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Read>,
    Query(search): Query<Search>,
    Query(paging): Query<PageRequest>,
) -> Result<Json<ImagePage>> {
    let page =
        app.library.search(&access, &search.query()?, search.sort.unwrap_or_default(), paging.into()).await?;
    Ok(Json(view::page(&app.site, page)))
}

/// One image's record.
#[utoipa::path(get, path = "/images/{id}", tag = "images", params(("id" = String, Path)),
    responses((status = OK, body = Image)))]
pub async fn get_image(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Read>,
    Path(id): Path<String>,
) -> Result<Json<Image>> {
    Ok(Json(view::image(&app.site, app.library.image(&access, &id).await?)))
}

/// The images before and after this one in a search.
#[utoipa::path(get, path = "/images/{id}/neighbours", tag = "images", params(("id" = String, Path), Search),
    responses((status = OK, body = Neighbours)))]
pub async fn get_neighbours(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Read>,
    Path(id): Path<String>,
    Query(search): Query<Search>,
) -> Result<Json<Neighbours>> {
    Ok(Json(app.library.neighbours(&access, &id, &search.query()?, search.sort.unwrap_or_default()).await?))
}
