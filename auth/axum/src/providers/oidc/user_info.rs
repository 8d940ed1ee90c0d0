//! Fills in what the ID token leaves out. Many providers put names and groups in UserInfo only.

use std::sync::OnceLock;

use anyhow::{anyhow, ensure};
use futures_util::future::BoxFuture;
use openidconnect::{
    AccessToken, AdditionalClaims, AsyncHttpClient, HttpRequest, HttpResponse, SubjectIdentifier,
    UserInfoClaims, UserInfoError, core::CoreGenderClaim,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    claims::{self, Claims},
    client::{Client, Oidc},
};
use crate::{
    error::{Error, Result},
    oidc_client::discovery::Http,
};

/// The library's own types drop every claim that is not standard.
#[derive(Debug, Deserialize, Serialize)]
struct OtherClaims {
    #[serde(flatten)]
    all: Claims,
}

impl AdditionalClaims for OtherClaims {}

struct RecordingClient {
    http: Http,
    body: OnceLock<Vec<u8>>,
}

impl<'c> AsyncHttpClient<'c> for RecordingClient {
    type Error = reqwest::Error;
    type Future = BoxFuture<'c, reqwest::Result<HttpResponse>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(async {
            self.http.call(request).await.inspect(|reply| _ = self.body.set(reply.body().clone()))
        })
    }
}

impl Oidc {
    pub(super) async fn with_user_info(
        &self,
        mut claims: Claims,
        client: &Client,
        access_token: &AccessToken,
        subject: SubjectIdentifier,
    ) -> Result<Claims> {
        let lacks_groups = claims::groups(&claims, &self.settings.external_provider.groups_claim).is_none();
        if !lacks_groups && claims.contains_key("preferred_username") && claims.contains_key("email") {
            return Ok(claims);
        }
        match self.user_info(client, access_token, subject).await {
            Ok(info) => {
                for (name, value) in info {
                    if claims.get(&name).is_none_or(Value::is_null) {
                        claims.insert(name, value);
                    }
                }
            }
            // Going on would quietly strip the person of their roles.
            Err(cause) if lacks_groups && !self.settings.external_provider.group_roles.is_empty() => {
                return Err(Error::Internal(cause.context("UserInfo was needed for the groups, and failed")));
            }
            Err(cause) => {
                tracing::warn!(cause = ?format!("{cause:#}"), "UserInfo failed, so names may be missing")
            }
        }
        Ok(claims)
    }

    async fn user_info(
        &self,
        client: &Client,
        token: &AccessToken,
        subject: SubjectIdentifier,
    ) -> anyhow::Result<Claims> {
        let Ok(request) = client.user_info(token.clone(), Some(subject.clone())) else {
            return Ok(Claims::new());
        };
        let recording_client = RecordingClient { http: self.discovery.http.clone(), body: OnceLock::new() };
        let outcome: Result<UserInfoClaims<OtherClaims, CoreGenderClaim>, _> =
            request.request_async(&recording_client).await;
        match outcome {
            Ok(info) => Ok(serde_json::from_value(serde_json::to_value(info)?)?),
            // The library gives up on any field of the wrong shape, though we may have no use for it.
            Err(UserInfoError::Parse(cause)) => {
                let info: Claims = recording_client
                    .body
                    .get()
                    .and_then(|body| serde_json::from_slice(body).ok())
                    .ok_or(anyhow!(cause))?;
                ensure!(
                    info.get("sub").is_some_and(|theirs| theirs == subject.as_str()),
                    "it is about someone else"
                );
                Ok(info)
            }
            Err(cause) => Err(cause.into()),
        }
    }
}
