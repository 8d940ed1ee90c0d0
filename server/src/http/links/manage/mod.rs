//! The routes by which links are made and managed.

mod json;

use axum::{
    extract::{FromRequestParts, State},
    http::{HeaderMap, StatusCode, request::Parts},
    response::Response,
};
use picket_api::{
    Items,
    auth::{LINK_CHANGED, LINK_MADE, LINK_REVOKED, need},
    sharing::{Share, SharePreview, ShareSettings, Viewers},
};
use picket_auth::Caller;
use picket_base::{
    extract::{Json, Path, Query},
    version::Precondition,
};
use picket_library::{Error, Link, LinkManager};
use utoipa_axum::{router::OpenApiRouter, routes};

use self::json::{in_words, share, with_qr_code};
use crate::http::{
    access::{Makers, audiences, link_manager, of_maker, person},
    callers::Allowed,
    error::Result,
    state::{AppState, run_to_completion},
};

/// Someone who may share, or an admin, who need not be able to. The library decides which links they manage.
enum EditorOrAdmin {
    Editor(Allowed<need::Edit>),
    Admin(Allowed<need::Admin>),
}

impl FromRequestParts<AppState> for EditorOrAdmin {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, app: &AppState) -> Result<Self, Response> {
        match Allowed::from_request_parts(parts, app).await {
            Err(refusal) if refusal.status() == StatusCode::FORBIDDEN => {
                Allowed::from_request_parts(parts, app).await.map(Self::Admin).map_err(|_| refusal)
            }
            outcome => outcome.map(Self::Editor),
        }
    }
}

impl EditorOrAdmin {
    fn caller(&self) -> &Caller {
        match self {
            Self::Editor(editor) => &editor.by,
            Self::Admin(admin) => &admin.by,
        }
    }

    fn manager(&self) -> LinkManager<'_> {
        let (Self::Editor(Allowed { access, .. }) | Self::Admin(Allowed { access, .. })) = self;
        link_manager(self.caller(), access.clone())
    }
}

pub fn routes() -> OpenApiRouter<AppState> {
    OpenApiRouter::new()
        .routes(routes!(list_shares, make_share))
        .routes(routes!(preview_share))
        .routes(routes!(get_share, change_share, revoke_share))
        .routes(routes!(preview_share_change))
        .routes(routes!(get_viewers))
}

/// Makes a link that shows some images to anyone who has it.
#[utoipa::path(post, path = "/api/v1/shares", tag = "shares", params(Precondition), request_body = ShareSettings,
    responses((status = CREATED, body = Share)))]
async fn make_share(
    State(app): State<AppState>,
    Allowed { access, by }: Allowed<need::Edit>,
    Query(precondition): Query<Precondition>,
    headers: HeaderMap,
    Json(settings): Json<ShareSettings>,
) -> Result<(StatusCode, Json<Share>)> {
    run_to_completion(async move {
        let link = new_link(&app, &by)?;
        let settings = with_password_hashed(&app, settings).await?;
        let link =
            app.library.links.create(&access, link, &settings, &precondition, audiences(&app, &by)).await?;
        let made = share(&app, &link, Some(&access), &headers).await;
        let count = made.as_ref().map(|made| made.shows).unwrap_or_default();
        let holds = format!("Pictures: {}, of them private: {}", count.count, count.private);
        by.audit(LINK_MADE, &format!("{}. {holds}", in_words(&link))).await;
        Ok((StatusCode::CREATED, Json(with_qr_code(made?)?)))
    })
    .await
}

/// What such a link would show, and who would see its guests' uploads. It changes nothing.
#[utoipa::path(post, path = "/api/v1/shares/preview", tag = "shares", request_body = ShareSettings,
    responses((status = OK, body = SharePreview)))]
async fn preview_share(
    State(app): State<AppState>,
    Allowed { access, by }: Allowed<need::Edit>,
    Json(settings): Json<ShareSettings>,
) -> Result<Json<SharePreview>> {
    let (link, audiences) = (new_link(&app, &by)?, audiences(&app, &by).await?);
    Ok(Json(app.library.links.preview(&access, link, &settings, &audiences).await?))
}

/// The same for a change to a link's options. It changes nothing.
#[utoipa::path(post, path = "/api/v1/shares/{id}/preview", tag = "shares", params(("id" = String, Path)),
    request_body = ShareSettings, responses((status = OK, body = SharePreview)))]
async fn preview_share_change(
    State(app): State<AppState>,
    user: EditorOrAdmin,
    Path(id): Path<String>,
    Json(settings): Json<ShareSettings>,
) -> Result<Json<SharePreview>> {
    Ok(Json(
        app.library
            .links
            .preview_update(&user.manager(), &id, &settings, audiences(&app, user.caller()))
            .await?,
    ))
}

/// The caller's own links, newest first. An admin gets everyone's.
#[utoipa::path(get, path = "/api/v1/shares", tag = "shares", responses((status = OK, body = Items<Share>)))]
async fn list_shares(
    State(app): State<AppState>,
    user: EditorOrAdmin,
    headers: HeaderMap,
) -> Result<Json<Items<Share>>> {
    let (mut items, mut makers) = (Vec::new(), Makers::default());
    for link in &app.library.links.list(&user.manager()).await? {
        items.push(share(&app, link, makers.of(&app.auth, link).await?, &headers).await?);
    }
    Ok(Json(Items { items }))
}

/// One link, with its QR code.
#[utoipa::path(get, path = "/api/v1/shares/{id}", tag = "shares", params(("id" = String, Path)),
    responses((status = OK, body = Share)))]
async fn get_share(
    State(app): State<AppState>,
    user: EditorOrAdmin,
    Path(id): Path<String>,
    headers: HeaderMap,
) -> Result<Json<Share>> {
    in_full(&app, &app.library.links.get(&user.manager(), &id).await?, &headers).await
}

/// Changes a link's options. Its address and its pictures stay.
#[utoipa::path(patch, path = "/api/v1/shares/{id}", tag = "shares", params(("id" = String, Path), Precondition),
    request_body = ShareSettings, responses((status = OK, body = Share)))]
async fn change_share(
    State(app): State<AppState>,
    user: EditorOrAdmin,
    Path(id): Path<String>,
    Query(precondition): Query<Precondition>,
    headers: HeaderMap,
    Json(settings): Json<ShareSettings>,
) -> Result<Json<Share>> {
    run_to_completion(async move {
        let before = app.library.links.get(&user.manager(), &id).await?;
        let settings = with_password_hashed(&app, settings).await?;
        let audiences = audiences(&app, user.caller());
        let link =
            app.library.links.update(&user.manager(), &id, &settings, &precondition, audiences).await?;
        let has_new_password = link.settings.password_hash.is_some()
            && link.settings.password_hash != before.settings.password_hash;
        let detail = in_words(&link) + if has_new_password { ". The password is new" } else { "" };
        user.caller().audit(LINK_CHANGED, &detail).await;
        in_full(&app, &link, &headers).await
    })
    .await
}

/// Ends a link for good. What guests have added stays.
#[utoipa::path(delete, path = "/api/v1/shares/{id}", tag = "shares", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn revoke_share(
    State(app): State<AppState>,
    user: EditorOrAdmin,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    run_to_completion(async move {
        let link = app.library.links.revoke(&user.manager(), &id).await?;
        user.caller().audit(LINK_REVOKED, &in_words(&link)).await;
        Ok(StatusCode::NO_CONTENT)
    })
    .await
}

/// Whether visitors can see an image, and which roles and links show it.
#[utoipa::path(get, path = "/api/v1/images/{id}/viewers", tag = "shares", params(("id" = String, Path)),
    responses((status = OK, body = Viewers)))]
async fn get_viewers(
    State(app): State<AppState>,
    Allowed { access, by }: Allowed<need::Edit>,
    Path(id): Path<String>,
) -> Result<Json<Viewers>> {
    Ok(Json(app.library.links.viewers_of(&link_manager(&by, access), &id, audiences(&app, &by)).await?))
}

async fn in_full(app: &AppState, link: &Link, headers: &HeaderMap) -> Result<Json<Share>> {
    Ok(Json(with_qr_code(share(app, link, of_maker(&app.auth, link).await?.as_ref(), headers).await?)?))
}

fn new_link(app: &AppState, maker: &Caller) -> Result<Link, Error> {
    match (app.has_links, maker.user().zip(maker.issuer_ref())) {
        (true, Some((user, maker_ref))) => Ok(Link::new(person(user), maker_ref)),
        (true, None) => Err(Error::Forbidden("A visitor cannot share".into())),
        (false, _) => Err(Error::Forbidden("Share links are turned off here (SHARE_LINKS)".into())),
    }
}

async fn with_password_hashed(app: &AppState, mut settings: ShareSettings) -> Result<ShareSettings> {
    if let Some(Some(password)) = &mut settings.password {
        // A script whose variable is unset would otherwise make a link that it takes for guarded.
        if password.expose().is_empty() {
            return Err(Error::InvalidRequest("The password is empty. For none, give null".into()).into());
        }
        *password = app.auth.hash_guest_password(password).await?;
    }
    Ok(settings)
}
