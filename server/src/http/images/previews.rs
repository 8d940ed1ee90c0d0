//! What a change does to who sees which images: told beforehand, and written to the audit log.

use axum::extract::State;
use picket_api::{
    auth::need,
    library::{LinkCounts, LinkShift, Reach, Retagged, ScopeChange, Shift, TagEffect},
};
use picket_base::extract::Json;
use picket_library::{AudienceDeltas, BulkEdit};

use crate::http::{
    access::{audiences, link_manager},
    callers::Allowed,
    error::Result,
    state::{AppState, run_to_completion},
};

pub type MayEdit = Allowed<need::Edit>;

/// How many images someone would see with these scopes. It changes nothing.
#[utoipa::path(post, path = "/api/v1/admin/reach", tag = "admin", request_body = ScopeChange,
    responses((status = OK, body = Reach)))]
pub async fn get_reach(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Admin>,
    Json(change): Json<ScopeChange>,
) -> Result<Json<Reach>> {
    Ok(Json(app.library.search.preview_scopes(&access, &change).await?))
}

pub async fn preview(app: AppState, editor: MayEdit, bulk: BulkEdit) -> Result<Json<TagEffect>> {
    let effect =
        app.library.editor.preview(&editor.access, &bulk, &audiences(&app, &editor.by).await?).await?;
    let AudienceDeltas { roles, links, version } = effect.shifts;
    let shifts = roles.into_iter().map(|role| Shift {
        role: role.name,
        people: role.people,
        gained: role.shift.gained,
        lost: role.shift.lost,
    });
    let (mut own, mut other_links) = (Vec::new(), LinkCounts::default());
    let manager = link_manager(&editor.by, editor.access);
    for one in links {
        let (link, gained, lost, follows) = (one.link, one.shift.gained, one.shift.lost, one.follows);
        if manager.manages(&link) {
            let (title, q) = (link.settings.title, link.settings.search);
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
pub enum Audit {
    Always(&'static str, String),
    IfViewsShift(&'static str, String),
}

pub async fn apply(app: AppState, editor: MayEdit, bulk: BulkEdit, audit: Audit) -> Result<Json<Retagged>> {
    run_to_completion(async move {
        let (effect, undo) =
            app.library.editor.edit_many(&editor.access, &bulk, audiences(&app, &editor.by)).await?;
        let (count, shifts) = (effect.ids.len() as u64, in_words(&effect.shifts));
        match audit {
            Audit::IfViewsShift(..) if shifts.is_empty() => {}
            Audit::IfViewsShift(event, words) | Audit::Always(event, words) => {
                editor.by.audit(event, &format!("{words} on {count}{shifts}")).await;
            }
        }
        let (undo_id, undo_version) = undo.map(|undo| (undo.id, undo.version)).unzip();
        Ok(Json(Retagged { count, ids: effect.ids, undo_id, undo_version }))
    })
    .await
}

/// Links are only counted, since the editor can read this entry and may not manage them.
fn in_words(AudienceDeltas { roles, links, .. }: &AudienceDeltas) -> String {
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
