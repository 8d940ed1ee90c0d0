//! Checks a JWT access token from the provider, sent as a bearer token.

use jsonwebtoken::TokenData;
use picket_base::clock::now_ms;
use serde_json::{Value, json};

use super::{
    claims::{self, Claims},
    client::Oidc,
    signature::JwtFault,
};
use crate::{
    credentials::{identity::Identity, jwt},
    error::{Error, Result},
    refusal,
    request::credentials::RequestCredentials,
    users::CredentialOrigin,
};

const INVALID: &str = "The token is invalid or has expired";
const NO_AUDIENCE: &str =
    "Invalid API token. The provider's access tokens count only where OIDC_AUDIENCE is set";
const OTHER_ISSUER: &str = "The token is from another issuer than OIDC_ISSUER. Where each client has an issuer of \
                            its own, make the one client public and leave OIDC_DEVICE_CLIENT_ID unset";
const OTHER_AUDIENCE: &str = "The token is not addressed to OIDC_AUDIENCE";
const UNTYPED: &str = "The token may be an ID token: it has no `scope`, and its type is not `at+jwt`. If the \
                       provider's access tokens are like that, set OIDC_ACCEPT_UNTYPED_TOKENS=true";

impl Oidc {
    pub(super) async fn identify_access_token(
        &self,
        token: &str,
        request: &RequestCredentials<'_>,
    ) -> Result<Identity> {
        // The caller is told the real cause only if the provider signed the token.
        let refuse = |message: &'static str, cause: &'static str| {
            refusal::warn_throttled(cause, &describe_for_log(token));
            refusal::invalid(message)
        };
        let refuse_with_cause = |cause| refuse(cause, cause);
        let audience =
            self.settings.audience.as_deref().ok_or_else(|| refuse("Invalid API token", NO_AUDIENCE))?;
        let signed = self.verify_jwt(token, audience).await?.map_err(|fault| match fault {
            JwtFault::Signature => refuse(INVALID, "an access token is signed by no key of OIDC_ISSUER"),
            JwtFault::Issuer => refuse_with_cause(OTHER_ISSUER),
            JwtFault::Audience => refuse_with_cause(OTHER_AUDIENCE),
            JwtFault::NotYet => refuse(INVALID, "an access token is not valid yet. Check both clocks"),
            JwtFault::Incomplete => refuse(INVALID, "an access token names no issuer"),
        })?;
        let expires_at = claims::time(&signed.claims, "exp").filter(|time| now_ms() < *time);
        expires_at
            .ok_or_else(|| refuse(INVALID, "an access token has expired. If it is new, check both clocks"))?;
        if signed.claims.contains_key("events") {
            return Err(refuse(INVALID, "a logout token came in place of an access token"));
        }
        if self.may_be_an_id_token(&signed) {
            return Err(match signed.claims.contains_key("nonce") {
                true => refuse(INVALID, "an ID token came in place of an access token"),
                false => refuse_with_cause(UNTYPED),
            });
        }
        let fingerprint = jwt::fingerprint(token);
        if self.revocations.is_revoked(&fingerprint, claims::time(&signed.claims, "iat")) {
            return Err(refuse(INVALID, "an access token was signed out, or is from before a restore"));
        }
        let user = claims::external_user(&signed.claims, &self.settings);
        let user = user.ok_or_else(|| refuse(INVALID, "an access token has no usable `sub`"))?;
        let person = match self.members.user_store.token_holder(&user, request.client).await {
            Err(Error::Blocked(why)) => return Err(refuse_with_cause(why.message())),
            outcome => outcome?,
        };
        Ok(Identity {
            expires_at,
            credential: Some(fingerprint),
            ..person.identity(CredentialOrigin::WITHOUT_PASSKEY)
        })
    }

    /// Whether the token could be an ID token, which has the same key and is exposed in the sign-out URL. A token that
    /// is addressed to our client must show that it is an access token. The ID tokens that we ask for all have a nonce.
    fn may_be_an_id_token(&self, TokenData { header, claims }: &TokenData<Claims>) -> bool {
        let is_client = |name: &Value| {
            [&self.settings.client_id, &self.settings.device_client_id].iter().any(|id| *name == id.as_str())
        };
        let for_client = claims
            .get("aud")
            .is_some_and(|aud| is_client(aud) || aud.as_array().is_some_and(|all| all.iter().any(is_client)));
        let typed = header.typ.as_deref().is_some_and(|kind| kind.to_ascii_lowercase().ends_with("at+jwt"));
        let is_allowed_untyped = self.settings.accepts_untyped_tokens && !claims.contains_key("nonce");
        for_client
            && !typed
            && !is_allowed_untyped
            && !claims.contains_key("scope")
            && !claims.contains_key("scp")
    }
}

/// Returns some of a token's claims for the log, without verifying them.
pub fn describe_for_log(token: &str) -> String {
    let claims: Claims = jsonwebtoken::dangerous::insecure_decode_claims(token).unwrap_or_default();
    let [iss, aud, iat, exp] = ["iss", "aud", "iat", "exp"].map(|claim| claims.get(claim));
    json!({ "iss": iss, "aud": aud, "iat": iat, "exp": exp }).to_string()
}
