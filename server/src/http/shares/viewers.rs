//! Who can see a picture.

use axum::{extract::State, response::Result};
use picket_api::{
    auth::need,
    sharing::{Viewers, ViewingLink, ViewingRole},
};
use picket_auth::Audience;
use picket_base::extract::{Json, Path};

use super::keeper::{Keeper, Makers};
use crate::http::{
    AppState,
    library::{Allowed, audiences, scopes},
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
    let audiences = audiences(&editor).await?;
    for (scope, Audience { role, holders, .. }) in scopes(&audiences)?.iter().zip(audiences) {
        match (holders, image.is_in(scope)) {
            (None, [is_seen, _]) => viewers.visitors = is_seen,
            (Some(_), [false, false]) => {}
            (Some(people), [by_all, _]) => {
                viewers.roles.push(ViewingRole { name: role.name, people, only_uploader: !by_all })
            }
        }
    }
    let (keeper, mut makers) = (Keeper::Editor(editor), Makers::default());
    for link in app.library.links().await?.into_iter().filter(|link| app.has_links && link.is_open()) {
        let Some(maker) = makers.of(&app, &link).await? else { continue };
        match image.is_seen_with(&link.access(maker)?) {
            true if keeper.keeps(&link) => {
                viewers.links.push(ViewingLink { id: link.id, title: link.terms.title })
            }
            is_seen => viewers.other_links += u64::from(is_seen),
        }
    }
    Ok(Json(viewers))
}
