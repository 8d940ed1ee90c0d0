//! Who can see a picture.

use axum::{extract::State, response::Result};
use picket_api::{
    auth::need,
    sharing::{Viewers, ViewingLink, ViewingRole},
};
use picket_base::extract::{Json, Path};

use crate::{
    http::{AppState, access::manages, audiences::audiences, library::Allowed},
    library::{LinkAudience, RoleAudience},
};

/// Whether visitors can see an image, and which roles and links show it.
#[utoipa::path(get, path = "/api/v1/images/{id}/viewers", tag = "shares", params(("id" = String, Path)),
    responses((status = OK, body = Viewers)))]
pub async fn get_viewers(
    State(app): State<AppState>,
    editor: Allowed<need::Edit>,
    Path(id): Path<String>,
) -> Result<Json<Viewers>> {
    let image = app.library.examine(&editor.access, &id).await?;
    let mut viewers = Viewers { visitors: false, roles: Vec::new(), links: Vec::new(), other_links: 0 };
    let audiences = audiences(&app, &editor.by).await?;
    for RoleAudience { name, people, scope, .. } in audiences.roles {
        match (name.zip(people), image.is_in(&scope)) {
            (None, [is_seen, _]) => viewers.visitors = is_seen,
            (Some(_), [false, false]) => {}
            (Some((name, people)), [by_all, _]) => {
                viewers.roles.push(ViewingRole { name, people, only_uploader: !by_all })
            }
        }
    }
    for LinkAudience { link, maker } in audiences.links {
        let Some(maker) = maker.filter(|_| link.is_open()) else { continue };
        match image.is_seen_with(&link.access(&maker)?) {
            true if manages(&editor.by, &link) => {
                viewers.links.push(ViewingLink { id: link.id, title: link.terms.title })
            }
            is_seen => viewers.other_links += u64::from(is_seen),
        }
    }
    Ok(Json(viewers))
}
