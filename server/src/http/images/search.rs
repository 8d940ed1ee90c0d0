//! Lists and searches images, and reads and corrects one image's details.

use std::num::NonZeroU32;

use axum::extract::State;
use picket_api::{
    Items,
    auth::need,
    library::{DetailsChange, Image, ImagePage, MonthCount, Neighbours, Sort},
};
use picket_base::{
    extract::{Json, Path, Query},
    version::Precondition,
};
use picket_library::{Access, Edit, Paging};
use picket_media::Details;
use picket_query::Tag;
use serde::Deserialize;
use utoipa::IntoParams;

use super::json;
use crate::http::{
    access::audiences,
    callers::{Allowed, AllowedOrGuest, UrlBase},
    error::Result,
    state::AppState,
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct SearchParams {
    /// Such as `cat|dog -private name:beach`.
    q: Option<String>,
    /// Literal tags, separated by commas, that must all match.
    tags: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct SortParams {
    #[serde(default)]
    #[param(inline)]
    sort: Sort,
}

impl SearchParams {
    async fn query(&self, app: &AppState, access: &Access) -> Result<picket_query::Query> {
        let tags = Tag::parse_list(self.tags.as_deref().unwrap_or_default())?;
        Ok(app.library.search.parse(access, self.q.as_deref().unwrap_or_default()).await?.with_tags(tags)?)
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PageRequest {
    /// 50 by default. More than 100 gives 100.
    #[param(value_type = Option<u32>, minimum = 1)]
    limit: Option<NonZeroU32>,
    /// Another page's `nextCursor` or `previousCursor`.
    cursor: Option<String>,
}

impl From<PageRequest> for Paging {
    fn from(PageRequest { limit, cursor }: PageRequest) -> Self {
        Self {
            limit: limit.map_or(50, |limit| limit.get().min(100)),
            cursor: cursor.filter(|cursor| !cursor.is_empty()),
            from: None,
        }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct StartParams {
    /// Begins the page at this image's id, or at a month such as `2019-07` in an order by date taken.
    from: Option<String>,
}

/// A page of the images that match a search.
#[utoipa::path(get, path = "/api/v1/images", tag = "images", params(SearchParams, SortParams, PageRequest, StartParams),
    responses((status = OK, body = ImagePage)))]
pub async fn list_images(
    State(app): State<AppState>,
    AllowedOrGuest { access, base, .. }: AllowedOrGuest<need::Read>,
    Query(search): Query<SearchParams>,
    Query(SortParams { sort }): Query<SortParams>,
    Query(paging): Query<PageRequest>,
    Query(StartParams { from }): Query<StartParams>,
) -> Result<Json<ImagePage>> {
    let paging = Paging { from: from.filter(|from| !from.is_empty()), ..paging.into() };
    let page = app.library.search.list(&access, &search.query(&app, &access).await?, sort, paging).await?;
    Ok(Json(json::page(&base, page)))
}

/// One image's record.
#[utoipa::path(get, path = "/api/v1/images/{id}", tag = "images", params(("id" = String, Path)),
    responses((status = OK, body = Image)))]
pub async fn get_image(
    State(app): State<AppState>,
    AllowedOrGuest { access, base, .. }: AllowedOrGuest<need::Read>,
    Path(id): Path<String>,
) -> Result<Json<Image>> {
    Ok(Json(json::image(&base, app.library.search.image(&access, &id).await?)))
}

/// Corrects an image's caption or date. Its original never changes.
#[utoipa::path(patch, path = "/api/v1/images/{id}", tag = "images", params(("id" = String, Path), Precondition),
    request_body = DetailsChange, responses((status = OK, body = Image)))]
pub async fn edit_details(
    State(app): State<AppState>,
    Allowed { access, by }: Allowed<need::Edit>,
    Path(id): Path<String>,
    Query(precondition): Query<Precondition>,
    Json(DetailsChange { caption, taken_at }): Json<DetailsChange>,
) -> Result<Json<Image>> {
    let edit = Edit::Details {
        given: Details::from_texts(taken_at.as_deref(), caption.as_deref())?,
        shift_seconds: 0,
    };
    let image = app.library.editor.edit(&access, &id, &edit, &precondition, audiences(&app, &by)).await?;
    Ok(Json(json::image(&UrlBase::of(&app.site), image)))
}

/// How many of a search's images are from each month, latest first. Those with no date go by when they were added.
#[utoipa::path(get, path = "/api/v1/timeline", tag = "images", params(SearchParams), responses((status = OK, body = Items<MonthCount>)))]
pub async fn get_timeline(
    State(app): State<AppState>,
    AllowedOrGuest { access, .. }: AllowedOrGuest<need::Read>,
    Query(search): Query<SearchParams>,
) -> Result<Json<Items<MonthCount>>> {
    Ok(Json(Items {
        items: app.library.search.timeline(&access, &search.query(&app, &access).await?).await?,
    }))
}

/// The images before and after this one in a search.
#[utoipa::path(get, path = "/api/v1/images/{id}/neighbours", tag = "images", params(("id" = String, Path), SearchParams, SortParams),
    responses((status = OK, body = Neighbours)))]
pub async fn get_neighbours(
    State(app): State<AppState>,
    AllowedOrGuest { access, .. }: AllowedOrGuest<need::Read>,
    Path(id): Path<String>,
    Query(search): Query<SearchParams>,
    Query(SortParams { sort }): Query<SortParams>,
) -> Result<Json<Neighbours>> {
    Ok(Json(app.library.search.neighbours(&access, &id, &search.query(&app, &access).await?, sort).await?))
}
