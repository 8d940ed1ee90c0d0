//! Personal API tokens: as a credential, and the routes that manage them.

use std::sync::Arc;

use async_trait::async_trait;
use axum::{extract::State, http::StatusCode};
use picket_auth_types::{
    Items,
    accounts::{CreatedPersonalToken, NewPersonalToken, PersonalToken},
    security::AuditEvent,
};
use picket_base::{
    clock::now_ms,
    extract::{Json, Path},
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::members::Members;
use crate::{
    credentials::{identity::Identity, token::TokenHash},
    error::Result,
    middleware::{
        extractors::{Interactive, RecentSignIn},
        layer::RequestContext,
        provider::Provider,
    },
    refusal,
    request::{cookies::CookieJar, credentials::RequestCredentials},
    users::LiveToken,
};

pub struct PersonalTokens(pub Arc<Members>);

#[async_trait]
impl Provider for PersonalTokens {
    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        let Some(token) = request.bearer().filter(|token| self.0.user_store.is_token(token)) else {
            return Ok(None);
        };
        let refused = || refusal::invalid("The token is wrong, has expired, or has been revoked");
        let hash = TokenHash::of(token);
        let LiveToken { user_id, origin, details: token } =
            self.0.user_store.use_token(&hash, now_ms()).await?.ok_or_else(refused)?;
        let mut owner = self.0.identity(&user_id, origin).await?.ok_or_else(refused)?;
        owner.owners_grants = owner.grants.clone();
        // A token narrows what its owner has now, and adds nothing.
        for grant in &mut owner.grants {
            grant
                .permissions
                .to_mut()
                .retain(|permission| token.permissions.iter().any(|given| given == permission));
        }
        Ok(Some(Identity { expires_at: token.expires_at, credential: Some(hash), ..owner }))
    }

    async fn sign_out(&self, identity: &Identity, _: &CookieJar) -> Result<Option<String>> {
        let user_store = &self.0.user_store;
        if let Some(hash) = &identity.credential
            && let Some(token) = user_store.use_token(hash, now_ms()).await?
        {
            user_store.revoke_token(&token.user_id, &token.details.id).await?;
        }
        Ok(None)
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        OpenApiRouter::new()
            .routes(routes!(list_tokens, create_token))
            .routes(routes!(revoke_token))
            .with_state(self.0.clone())
    }
}

/// Lists the caller's personal tokens.
#[utoipa::path(get, path = "/account/tokens", tag = "account",
    responses((status = OK, body = Items<PersonalToken>)))]
async fn list_tokens(
    State(members): State<Arc<Members>>,
    Interactive(me): Interactive,
) -> Result<Json<Items<PersonalToken>>> {
    Ok(Json(Items { items: members.user_store.tokens(&me.user.id).await? }))
}

/// Makes a personal token, and shows it this once.
#[utoipa::path(post, path = "/account/tokens", tag = "account",
    responses((status = CREATED, body = CreatedPersonalToken)))]
async fn create_token(
    State(members): State<Arc<Members>>,
    RecentSignIn(Interactive(me)): RecentSignIn<Interactive>,
    context: RequestContext,
    Json(new): Json<NewPersonalToken>,
) -> Result<(StatusCode, Json<CreatedPersonalToken>)> {
    let held = context.auth.permissions(&me);
    let made = members.user_store.add_token(&me, &held, &new).await?;
    context.audit(&me).record(AuditEvent::TokenCreated, &made.details.name).await;
    Ok((StatusCode::CREATED, Json(made)))
}

/// Revokes one of the caller's personal tokens.
#[utoipa::path(delete, path = "/account/tokens/{id}", tag = "account", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn revoke_token(
    State(members): State<Arc<Members>>,
    Interactive(me): Interactive,
    context: RequestContext,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let revoked = members.user_store.revoke_token(&me.user.id, &id).await?;
    context.audit(&me).record(AuditEvent::TokenRevoked, &revoked.name).await;
    Ok(StatusCode::NO_CONTENT)
}
