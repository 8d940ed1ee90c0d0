//! Personal API tokens: as a credential, and the routes that manage them.

use std::sync::Arc;

use async_trait::async_trait;
use axum::extract::State;
use axum::http::StatusCode;
use picket_auth_types::Items;
use picket_auth_types::accounts::CreatedPersonalToken;
use picket_auth_types::accounts::NewPersonalToken;
use picket_auth_types::accounts::PersonalToken;
use picket_auth_types::security::AuditEvent;
use picket_base::clock::now_ms;
use picket_base::extract::Json;
use picket_base::extract::Path;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::providers::accounts::Members;
use crate::request::cookies::CookieJar;
use crate::users::LiveToken;
use crate::error::Result;
use crate::middleware::extractors::InPerson;
use crate::middleware::extractors::Recently;
use crate::credentials::identity::Identity;
use crate::middleware::layer::Visit;
use crate::request::credentials::Presented;
use crate::middleware::provider::Provider;
use crate::refusal;
use crate::credentials::token::TokenHash;

pub struct PersonalTokens(pub Arc<Members>);

#[async_trait]
impl Provider for PersonalTokens {
    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let Some(token) = request.bearer().filter(|token| self.0.directory.is_token(token)) else {
            return Ok(None);
        };
        let refused = || refusal::invalid("The token is wrong, has expired, or has been revoked");
        let hash = TokenHash::of(token);
        let LiveToken { user_id, proof, details: token } =
            self.0.directory.use_token(&hash, now_ms()).await?.ok_or_else(refused)?;
        let mut owner = self.0.identity(&user_id, proof).await?.ok_or_else(refused)?;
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
        let directory = &self.0.directory;
        if let Some(hash) = &identity.credential
            && let Some(token) = directory.use_token(hash, now_ms()).await?
        {
            directory.revoke_token(&token.user_id, &token.details.id).await?;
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

/// The caller's personal tokens.
#[utoipa::path(get, path = "/account/tokens", tag = "account",
    responses((status = OK, body = Items<PersonalToken>)))]
async fn list_tokens(
    State(members): State<Arc<Members>>,
    InPerson(me): InPerson,
) -> Result<Json<Items<PersonalToken>>> {
    Ok(Json(Items { items: members.directory.tokens(&me.user.id).await? }))
}

/// Makes a personal token, and shows it this once.
#[utoipa::path(post, path = "/account/tokens", tag = "account",
    responses((status = CREATED, body = CreatedPersonalToken)))]
async fn create_token(
    State(members): State<Arc<Members>>,
    Recently(InPerson(me)): Recently<InPerson>,
    visit: Visit,
    Json(new): Json<NewPersonalToken>,
) -> Result<(StatusCode, Json<CreatedPersonalToken>)> {
    let held = visit.auth.permissions(&me);
    let made = members.directory.add_token(&me, &held, &new).await?;
    visit.audit(&me).record(AuditEvent::TokenCreated, &made.details.name).await;
    Ok((StatusCode::CREATED, Json(made)))
}

/// Revokes one of the caller's personal tokens.
#[utoipa::path(delete, path = "/account/tokens/{id}", tag = "account", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn revoke_token(
    State(members): State<Arc<Members>>,
    InPerson(me): InPerson,
    visit: Visit,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let revoked = members.directory.revoke_token(&me.user.id, &id).await?;
    visit.audit(&me).record(AuditEvent::TokenRevoked, &revoked.name).await;
    Ok(StatusCode::NO_CONTENT)
}
