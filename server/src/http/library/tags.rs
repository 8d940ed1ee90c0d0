//! Listing tags, and editing one image's.

use axum::extract::State;
use picket_api::{
    Items,
    auth::need,
    library::{Image, TagChange, TagCount},
};
use picket_base::extract::{Json, Path, Query};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{
    Admitted, Allowed,
    view::{self, Root},
};
use crate::{
    error::{Error, Result},
    http::AppState,
    library::{Edit, Tag, TagEdit},
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct TagSearch {
    prefix: Option<String>,
    /// All of them by default.
    limit: Option<u32>,
}

/// Tags, with how many of the caller's images have each. Most used first.
#[utoipa::path(get, path = "/tags", tag = "tags", params(TagSearch), responses((status = OK, body = Items<TagCount>)))]
pub async fn list_tags(
    State(app): State<AppState>,
    Admitted { access, .. }: Admitted<need::Read>,
    Query(TagSearch { prefix, limit }): Query<TagSearch>,
) -> Result<Json<Items<TagCount>>> {
    Ok(Json(Items { items: app.library.tags(&access, &prefix.unwrap_or_default(), limit).await? }))
}

/// Replaces an image's tags, or adds and removes some.
#[utoipa::path(patch, path = "/images/{id}/tags", tag = "tags", params(("id" = String, Path)),
    request_body = TagChange, responses((status = OK, body = Image)))]
pub async fn edit_tags(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Edit>,
    Path(id): Path<String>,
    Json(TagChange { tags, add, remove }): Json<TagChange>,
) -> Result<Json<Image>> {
    let edit = match tags {
        None => TagEdit::Adjust { add: Tag::parse_all(add)?, remove: Tag::parse_all(remove)? },
        Some(tags) if add.is_empty() && remove.is_empty() => TagEdit::Replace(Tag::parse_all(tags)?),
        Some(_) => return Err(Error::InvalidRequest("Give either tags, or add and remove".into())),
    };
    Ok(Json(view::image(&Root::of(&app.site), app.library.edit(&access, &id, &Edit::Tags(edit)).await?)))
}
