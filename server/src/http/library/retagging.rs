//! Changing the tags of many images: what it would do, doing it, and taking it back.

use axum::{extract::State, response::Result};
use picket_api::{
    auth::{Permission, TAGS_CHANGED, need},
    library::{Affected, BulkTagChange, Retagged, Shift, TagEffect, TagRename, TagUndo},
};
use picket_auth::Audience;
use picket_base::extract::{self, Json};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{Allowed, bulk, view};
use crate::{
    error::Error,
    http::AppState,
    library::{Effect, Query, Retagging, Tag},
};

type Editor = Allowed<need::Edit>;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Options {
    /// Keeps the way back for a day, and gives its `undoId`.
    #[serde(default)]
    undoable: bool,
}

/// Adds and removes tags.
#[utoipa::path(post, path = "/images/bulk/tags", tag = "bulk", params(Options), request_body = BulkTagChange,
    responses((status = OK, body = Retagged)))]
pub async fn edit_tags_of_images(
    State(app): State<AppState>,
    editor: Editor,
    extract::Query(options): extract::Query<Options>,
    Json(change): Json<BulkTagChange>,
) -> Result<Json<Retagged>> {
    let signed = |sign: char, tags: &[String]| {
        Vec::from_iter(tags.iter().map(|tag| format!("{sign}{:?}", tag.trim())))
    };
    let words = [signed('+', &change.add), signed('-', &change.remove)].concat().join(" ");
    retag(app, editor, in_bulk(change)?.undoable(options.undoable), Note::IfViewsShift(words)).await
}

/// Who would gain or lose how many images by that. It changes nothing.
#[utoipa::path(post, path = "/images/bulk/tags/preview", tag = "bulk", request_body = BulkTagChange,
    responses((status = OK, body = TagEffect)))]
pub async fn preview_tags_of_images(
    State(app): State<AppState>,
    editor: Editor,
    Json(change): Json<BulkTagChange>,
) -> Result<Json<TagEffect>> {
    preview(app, editor, in_bulk(change)?).await
}

/// Renames a tag on all the images that have it, or on none. Renaming to a tag that exists merges the two.
#[utoipa::path(post, path = "/tags/rename", tag = "tags", params(Options), request_body = TagRename,
    responses((status = OK, body = Retagged)))]
pub async fn rename_tag(
    State(app): State<AppState>,
    editor: Editor,
    extract::Query(options): extract::Query<Options>,
    Json(rename): Json<TagRename>,
) -> Result<Json<Retagged>> {
    let words = format!("{:?} to {:?}", rename.from.trim(), rename.to.trim());
    retag(app, editor, renaming(&rename)?.undoable(options.undoable), Note::Always(words)).await
}

/// Who would gain or lose how many images by that. It changes nothing.
#[utoipa::path(post, path = "/tags/rename/preview", tag = "tags", request_body = TagRename,
    responses((status = OK, body = TagEffect)))]
pub async fn preview_rename(
    State(app): State<AppState>,
    editor: Editor,
    Json(rename): Json<TagRename>,
) -> Result<Json<TagEffect>> {
    preview(app, editor, renaming(&rename)?).await
}

/// Takes back a rename, a merge or a bulk change of tags, once.
#[utoipa::path(post, path = "/tags/undo", tag = "tags", request_body = TagUndo,
    responses((status = OK, body = Affected)))]
pub async fn undo_tags(
    State(app): State<AppState>,
    editor: Editor,
    Json(undo): Json<TagUndo>,
) -> Result<Json<Affected>> {
    let task = tokio::spawn(async move {
        let ids = app.library.undo_retagging(&editor.access, &undo.undo_id).await?;
        editor.by.audit(TAGS_CHANGED, &format!("Undone on {}", ids.len())).await;
        Ok(Json(view::affected(ids)))
    });
    task.await.map_err(Error::internal)?
}

fn in_bulk(BulkTagChange { selection, add, remove }: BulkTagChange) -> Result<Retagging, Error> {
    let (add, remove) = (Tag::parse_all(add)?, Tag::parse_all(remove)?);
    Ok(Retagging::of(bulk::read(selection)?, add, remove))
}

fn renaming(TagRename { from, to }: &TagRename) -> Result<Retagging, Error> {
    Retagging::rename(Tag::parse(from)?, Tag::parse(to)?)
}

async fn preview(app: AppState, editor: Editor, retagging: Retagging) -> Result<Json<TagEffect>> {
    let audiences = audiences(&editor).await?;
    let effect = app.library.preview(&editor.access, &retagging, &scopes(&audiences)?).await?;
    Ok(Json(TagEffect { count: effect.ids.len() as u64, shifts: shifts(audiences, &effect) }))
}

/// When to write to the audit log, and the change in words.
enum Note {
    Always(String),
    IfViewsShift(String),
}

/// In a task of its own: hanging up must not skip the audit log.
async fn retag(app: AppState, editor: Editor, retagging: Retagging, note: Note) -> Result<Json<Retagged>> {
    let task = tokio::spawn(async move {
        let audiences = audiences(&editor).await?;
        let (effect, undo_id) = app.library.retag(&editor.access, &retagging, &scopes(&audiences)?).await?;
        let (count, shifts) = (effect.ids.len() as u64, shifts(audiences, &effect));
        match note {
            Note::IfViewsShift(_) if shifts.is_empty() => {}
            Note::IfViewsShift(words) | Note::Always(words) => {
                let detail = format!("{words} on {count}{}", String::from_iter(shifts.iter().map(in_words)));
                editor.by.audit(TAGS_CHANGED, &detail).await;
            }
        }
        Ok(Json(Retagged { count, ids: effect.ids, undo_id }))
    });
    task.await.map_err(Error::internal)?
}

/// Everyone whose view a change to tags could alter.
async fn audiences(editor: &Editor) -> Result<Vec<Audience>> {
    let mut all = editor.by.audiences().await?;
    all.retain(|Audience { role, holders, .. }| {
        role.permissions.iter().any(|name| Permission::shows_pictures(name))
            && (*holders != Some(0) || !role.built_in)
    });
    Ok(all)
}

fn scopes(audiences: &[Audience]) -> Result<Vec<Query>, Error> {
    audiences.iter().map(|audience| Query::parse(&audience.role.scope).map_err(Error::internal)).collect()
}

fn shifts(audiences: Vec<Audience>, effect: &Effect) -> Vec<Shift> {
    let moved = audiences.into_iter().zip(&effect.shifts).filter(|(_, shift)| shift.gained + shift.lost > 0);
    moved
        .map(|(Audience { role, holders, .. }, shift)| Shift {
            role: holders.and(Some(role.name)),
            people: holders,
            gained: shift.gained,
            lost: shift.lost,
        })
        .collect()
}

fn in_words(Shift { role, gained, lost, .. }: &Shift) -> String {
    let who = role.as_ref().map_or("Visitors".to_owned(), |role| format!("The role {role}"));
    format!(". {who}: {gained} more, {lost} fewer")
}
