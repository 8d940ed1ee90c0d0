//! What an edit of many images does to who sees them: told beforehand, and written to the audit log.

use axum::response::Result;
use picket_api::{
    auth::need,
    library::{LinkCounts, LinkShift, Retagged, Shift, TagEffect},
};
use picket_base::extract::Json;

use super::Allowed;
use crate::{
    http::{AppState, access::manages, audiences::audiences, detached::to_the_end},
    library::{BulkEdit, Shifts},
};

pub type Editor = Allowed<need::Edit>;

pub async fn preview(app: AppState, editor: Editor, bulk: BulkEdit) -> Result<Json<TagEffect>> {
    let effect = app.library.preview(&editor.access, &bulk, &audiences(&app, &editor.by).await?).await?;
    let Shifts { roles, links, version } = effect.shifts;
    let shifts = roles.into_iter().map(|role| Shift {
        role: role.name,
        people: role.people,
        gained: role.shift.gained,
        lost: role.shift.lost,
    });
    let (mut own, mut other_links) = (Vec::new(), LinkCounts::default());
    for one in links {
        let (link, gained, lost, follows) = (one.link, one.shift.gained, one.shift.lost, one.follows);
        if manages(&editor.by, &link) {
            let (title, q) = (link.terms.title, link.terms.search);
            own.push(LinkShift { id: link.id, title, q, gained, lost, follows });
        } else {
            other_links.gaining += u64::from(gained > 0);
            other_links.losing += u64::from(lost > 0);
            other_links.following += u64::from(follows);
        }
    }
    let count = effect.ids.len() as u64;
    Ok(Json(TagEffect { count, shifts: shifts.collect(), links: own, other_links, version }))
}

/// When to write to the audit log, with the event and the change in words.
pub enum Note {
    Always(&'static str, String),
    IfViewsShift(&'static str, String),
}

pub async fn apply(app: AppState, editor: Editor, bulk: BulkEdit, note: Note) -> Result<Json<Retagged>> {
    to_the_end(async move {
        let (effect, undo) =
            app.library.edit_many(&editor.access, &bulk, audiences(&app, &editor.by)).await?;
        let (count, shifts) = (effect.ids.len() as u64, in_words(&effect.shifts));
        match note {
            Note::IfViewsShift(..) if shifts.is_empty() => {}
            Note::IfViewsShift(event, words) | Note::Always(event, words) => {
                editor.by.audit(event, &format!("{words} on {count}{shifts}")).await;
            }
        }
        let (undo_id, undo_version) = undo.map(|undo| (undo.id, undo.version)).unzip();
        Ok(Json(Retagged { count, ids: effect.ids, undo_id, undo_version }))
    })
    .await
}

/// Links are only counted, since the editor can read this entry and may not manage them.
fn in_words(Shifts { roles, links, .. }: &Shifts) -> String {
    let mut words = String::new();
    for role in roles {
        let who = role.name.as_ref().map_or("Visitors".to_owned(), |name| format!("The role {name}"));
        words += &format!(". {who}: {} more, {} fewer", role.shift.gained, role.shift.lost);
    }
    for (count, what) in [
        (links.iter().filter(|link| link.shift.gained > 0).count(), "show more"),
        (links.iter().filter(|link| link.shift.lost > 0).count(), "show fewer"),
        (links.iter().filter(|link| link.follows).count(), "took the new name"),
    ] {
        if count > 0 {
            words += &format!(". Share links that {what}: {count}");
        }
    }
    words
}
