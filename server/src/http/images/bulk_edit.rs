//! Editing many images: what it would do, doing it, and taking it back.

use axum::extract::State;
use picket_api::{
    auth::{DETAILS_CHANGED, TAGS_CHANGED},
    library::{Affected, BulkDetailsChange, BulkTagChange, Retagged, TagEffect, TagRename, TagUndo},
};
use picket_base::{
    extract::{self, Json},
    version::Precondition,
};
use picket_library::{BulkEdit, Edit, Error};
use picket_media::Details;
use picket_query::Tag;
use serde::Deserialize;
use utoipa::IntoParams;

use super::{
    json,
    previews::{Audit, MayEdit, apply, preview},
};
use crate::http::{
    access::audiences,
    error::Result,
    state::{AppState, run_to_completion},
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Options {
    /// Keeps the way back for a day, and gives its `undoId`.
    #[serde(default)]
    undoable: bool,
}

/// Adds and removes tags.
#[utoipa::path(post, path = "/api/v1/images/bulk/tags", tag = "bulk", params(Options, Precondition),
    request_body = BulkTagChange, responses((status = OK, body = Retagged)))]
pub async fn edit_tags_of_images(
    State(app): State<AppState>,
    editor: MayEdit,
    extract::Query(options): extract::Query<Options>,
    extract::Query(precondition): extract::Query<Precondition>,
    Json(change): Json<BulkTagChange>,
) -> Result<Json<Retagged>> {
    let signed = |sign: char, tags: &[String]| {
        Vec::from_iter(tags.iter().map(|tag| format!("{sign}{:?}", tag.trim())))
    };
    let words = [signed('+', &change.add), signed('-', &change.remove)].concat().join(" ");
    let bulk = of_tags(&app, &editor, change).await?.undoable(options.undoable).only_if(precondition);
    apply(app, editor, bulk, Audit::IfViewsShift(TAGS_CHANGED, words)).await
}

/// Who would gain or lose how many images by that. It changes nothing.
#[utoipa::path(post, path = "/api/v1/images/bulk/tags/preview", tag = "bulk", request_body = BulkTagChange,
    responses((status = OK, body = TagEffect)))]
pub async fn preview_tags_of_images(
    State(app): State<AppState>,
    editor: MayEdit,
    Json(change): Json<BulkTagChange>,
) -> Result<Json<TagEffect>> {
    let bulk = of_tags(&app, &editor, change).await?;
    preview(app, editor, bulk).await
}

/// Renames a tag on all the images that have it, or on none. Renaming to a tag that exists merges the two.
#[utoipa::path(post, path = "/api/v1/tags/rename", tag = "tags", params(Options, Precondition),
    request_body = TagRename, responses((status = OK, body = Retagged)))]
pub async fn rename_tag(
    State(app): State<AppState>,
    editor: MayEdit,
    extract::Query(options): extract::Query<Options>,
    extract::Query(precondition): extract::Query<Precondition>,
    Json(rename): Json<TagRename>,
) -> Result<Json<Retagged>> {
    let words = format!("{:?} to {:?}", rename.from.trim(), rename.to.trim());
    let bulk = renaming(&rename)?.undoable(options.undoable).only_if(precondition);
    apply(app, editor, bulk, Audit::Always(TAGS_CHANGED, words)).await
}

/// Who would gain or lose how many images by that. It changes nothing.
#[utoipa::path(post, path = "/api/v1/tags/rename/preview", tag = "tags", request_body = TagRename,
    responses((status = OK, body = TagEffect)))]
pub async fn preview_rename(
    State(app): State<AppState>,
    editor: MayEdit,
    Json(rename): Json<TagRename>,
) -> Result<Json<TagEffect>> {
    preview(app, editor, renaming(&rename)?).await
}

/// Sets or removes captions and dates, or moves dates by a number of seconds.
#[utoipa::path(post, path = "/api/v1/images/bulk/details", tag = "bulk", params(Options, Precondition),
    request_body = BulkDetailsChange, responses((status = OK, body = Retagged)))]
pub async fn edit_details_of_images(
    State(app): State<AppState>,
    editor: MayEdit,
    extract::Query(options): extract::Query<Options>,
    extract::Query(precondition): extract::Query<Precondition>,
    Json(change): Json<BulkDetailsChange>,
) -> Result<Json<Retagged>> {
    let bulk = of_details(&app, &editor, change).await?.undoable(options.undoable).only_if(precondition);
    apply(app, editor, bulk, Audit::IfViewsShift(DETAILS_CHANGED, "Changed".into())).await
}

/// Who would gain or lose how many images by that, where a scope has `taken:` or `text:`. It changes nothing.
#[utoipa::path(post, path = "/api/v1/images/bulk/details/preview", tag = "bulk", request_body = BulkDetailsChange,
    responses((status = OK, body = TagEffect)))]
pub async fn preview_details_of_images(
    State(app): State<AppState>,
    editor: MayEdit,
    Json(change): Json<BulkDetailsChange>,
) -> Result<Json<TagEffect>> {
    let bulk = of_details(&app, &editor, change).await?;
    preview(app, editor, bulk).await
}

/// Takes back a rename, a merge or a bulk edit, once.
#[utoipa::path(post, path = "/api/v1/undo", tag = "bulk", params(Precondition), request_body = TagUndo,
    responses((status = OK, body = Affected)))]
pub async fn undo(
    State(app): State<AppState>,
    editor: MayEdit,
    extract::Query(precondition): extract::Query<Precondition>,
    Json(undo): Json<TagUndo>,
) -> Result<Json<Affected>> {
    run_to_completion(async move {
        let undone = app
            .library
            .editor
            .undo(&editor.access, &undo.undo_id, &precondition, audiences(&app, &editor.by))
            .await?;
        let event = if undone.was_of_details { DETAILS_CHANGED } else { TAGS_CHANGED };
        editor.by.audit(event, &format!("Undone on {}", undone.ids.len())).await;
        Ok(Json(json::affected(undone.ids)))
    })
    .await
}

/// The same as `POST /undo`.
#[utoipa::path(post, path = "/api/v1/tags/undo", tag = "tags", params(Precondition), request_body = TagUndo,
    responses((status = OK, body = Affected)))]
pub async fn undo_tags(
    app: State<AppState>,
    editor: MayEdit,
    precondition: extract::Query<Precondition>,
    body: Json<TagUndo>,
) -> Result<Json<Affected>> {
    undo(app, editor, precondition, body).await
}

async fn of_tags(app: &AppState, editor: &MayEdit, change: BulkTagChange) -> Result<BulkEdit> {
    let (add, remove) = (Tag::parse_all(change.add)?, Tag::parse_all(change.remove)?);
    Ok(BulkEdit::of_tags(
        app.library.search.parse_selection(&editor.access, change.selection).await?,
        add,
        remove,
    ))
}

async fn of_details(app: &AppState, editor: &MayEdit, change: BulkDetailsChange) -> Result<BulkEdit> {
    let BulkDetailsChange { selection, caption, taken_at, shift_seconds } = change;
    if taken_at.is_some() && shift_seconds.is_some() {
        return Err(Error::InvalidRequest("Give either takenAt or shiftSeconds".into()).into());
    }
    let given = Details::from_texts(taken_at.as_deref(), caption.as_deref())?;
    let edit = Edit::Details { given, shift_seconds: shift_seconds.unwrap_or_default() };
    Ok(BulkEdit::of(app.library.search.parse_selection(&editor.access, selection).await?, edit))
}

fn renaming(TagRename { from, to }: &TagRename) -> Result<BulkEdit> {
    Ok(BulkEdit::rename(Tag::parse(from)?, Tag::parse(to)?))
}
