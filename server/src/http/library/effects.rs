//! What an edit of many images does to who sees them: told beforehand, and written to the audit log.

use axum::response::Result;
use picket_api::{
    auth::{Permission, need},
    library::{Retagged, Shift, TagEffect},
};
use picket_auth::Audience;
use picket_base::extract::Json;

use super::Allowed;
use crate::{
    error::Error,
    http::{AppState, detached::to_the_end},
    library::{BulkEdit, Effect, Query},
};

pub type Editor = Allowed<need::Edit>;

pub async fn preview(app: AppState, editor: Editor, bulk: BulkEdit) -> Result<Json<TagEffect>> {
    let audiences = audiences(&editor).await?;
    let effect = app.library.preview(&editor.access, &bulk, &scopes(&audiences)?).await?;
    Ok(Json(TagEffect { count: effect.ids.len() as u64, shifts: shifts(audiences, &effect) }))
}

/// When to write to the audit log, with the event and the change in words.
pub enum Note {
    Always(&'static str, String),
    IfViewsShift(&'static str, String),
}

pub async fn apply(app: AppState, editor: Editor, bulk: BulkEdit, note: Note) -> Result<Json<Retagged>> {
    to_the_end(async move {
        let audiences = audiences(&editor).await?;
        let (effect, undo_id) = app.library.edit_many(&editor.access, &bulk, &scopes(&audiences)?).await?;
        let (count, shifts) = (effect.ids.len() as u64, shifts(audiences, &effect));
        match note {
            Note::IfViewsShift(..) if shifts.is_empty() => {}
            Note::IfViewsShift(event, words) | Note::Always(event, words) => {
                let detail = format!("{words} on {count}{}", String::from_iter(shifts.iter().map(in_words)));
                editor.by.audit(event, &detail).await;
            }
        }
        Ok(Json(Retagged { count, ids: effect.ids, undo_id }))
    })
    .await
}

/// Everyone whose view an edit could alter.
pub async fn audiences(editor: &Editor) -> Result<Vec<Audience>> {
    let mut all = editor.by.audiences().await?;
    all.retain(|Audience { role, holders, .. }| {
        role.permissions.iter().any(|name| Permission::shows_pictures(name))
            && (*holders != Some(0) || !role.built_in)
    });
    Ok(all)
}

pub fn scopes(audiences: &[Audience]) -> Result<Vec<Query>, Error> {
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
