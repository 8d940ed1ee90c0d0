//! Listing tags, and editing one image's.

use axum::extract::State;
use picket_api::{
    Items,
    auth::need,
    library::{Image, Selection, TagChange, TagCount},
};
use picket_base::{
    extract::{Json, Path, Query},
    version::Precondition,
};
use picket_library::{Edit, Error, TagEdit, TagSearch};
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
pub struct TagRequest {
    prefix: Option<String>,
    /// Anywhere in the tag, whatever the accents. Those that begin with it come first.
    contains: Option<String>,
    /// All of them by default.
    limit: Option<u32>,
    /// Gives each a `coverUrl`.
    #[serde(default)]
    covers: bool,
}

/// Tags, with how many of the caller's images have each. Most used first.
#[utoipa::path(get, path = "/api/v1/tags", tag = "tags", params(TagRequest), responses((status = OK, body = Items<TagCount>)))]
pub async fn list_tags(
    State(app): State<AppState>,
    AllowedOrGuest { access, base, .. }: AllowedOrGuest<need::Read>,
    Query(TagRequest { prefix, contains, limit, covers }): Query<TagRequest>,
) -> Result<Json<Items<TagCount>>> {
    let (prefix, part) = (prefix.unwrap_or_default(), contains.unwrap_or_default());
    let tags =
        app.library.search.tags(&access, TagSearch { prefix, part, limit, with_covers: covers }).await?;
    Ok(Json(json::tags(&base, tags)))
}

/// The tags that a selection has, each with how many of its images have it. It changes nothing.
#[utoipa::path(post, path = "/api/v1/images/bulk/tags/list", tag = "bulk", request_body = Selection,
    responses((status = OK, body = Items<TagCount>)))]
pub async fn list_tags_of_images(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Edit>,
    Json(selection): Json<Selection>,
) -> Result<Json<Items<TagCount>>> {
    let tags = app
        .library
        .search
        .tags_of(&access, &app.library.search.parse_selection(&access, selection).await?)
        .await?;
    Ok(Json(json::tags(&UrlBase::of(&app.site), tags)))
}

/// Replaces an image's tags, or adds and removes some.
#[utoipa::path(patch, path = "/api/v1/images/{id}/tags", tag = "tags", params(("id" = String, Path), Precondition),
    request_body = TagChange, responses((status = OK, body = Image)))]
pub async fn edit_tags(
    State(app): State<AppState>,
    Allowed { access, by }: Allowed<need::Edit>,
    Path(id): Path<String>,
    Query(precondition): Query<Precondition>,
    Json(TagChange { tags, add, remove }): Json<TagChange>,
) -> Result<Json<Image>> {
    let edit = match tags {
        None => TagEdit::Adjust { add: Tag::parse_all(add)?, remove: Tag::parse_all(remove)? },
        Some(tags) if add.is_empty() && remove.is_empty() => TagEdit::Replace(Tag::parse_all(tags)?),
        Some(_) => return Err(Error::InvalidRequest("Give either tags, or add and remove".into()).into()),
    };
    let image =
        app.library.editor.edit(&access, &id, &Edit::Tags(edit), &precondition, audiences(&app, &by)).await?;
    Ok(Json(json::image(&UrlBase::of(&app.site), image)))
}
