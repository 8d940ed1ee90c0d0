//! `accounts`: the routes that take or set a password.

use std::sync::Arc;

use async_trait::async_trait;
use axum::extract::State;
use picket_auth_types::{
    accounts::{AcceptInvitation, InvitationDetails, InvitationToken},
    auth::{AuthConfig, ChangePassword, ChangePasswordReply, Credentials, LoginReply, Method, Secret},
    fill,
    security::AuditEvent,
};
use picket_base::{clock::now_ms, extract::Json};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::members::Members;
use crate::{
    audit::{AuditUser, OTHER_DEVICES},
    credentials::{
        identity::Identity,
        password::{PasswordHash, Passwords},
        token::new_token,
    },
    error::{BlockReason, Error, Result},
    middleware::{extractors::Interactive, layer::RequestContext, provider::Provider},
    request::credentials::RequestCredentials,
    routes::totp,
    sessions::SessionOptions,
    sign_in::gate::SignInAttempt,
    users::{CredentialOrigin, Person, name_key},
};

pub struct PasswordSignIn {
    members: Arc<Members>,
    /// Checked when there is no such user, so that the refusal takes as long as any other.
    decoy: PasswordHash,
    /// Empty without the `passkeys` feature.
    passkey_routes: OpenApiRouter,
}

impl PasswordSignIn {
    pub async fn new(members: Arc<Members>) -> Result<Self> {
        for person in members.user_store.people().await? {
            if person.password.as_ref().is_some_and(PasswordHash::is_damaged) {
                let advice =
                    "this user's password hash is neither Argon2 nor bcrypt. They need a new password";
                tracing::warn!(user = person.username, "{advice}");
            }
        }
        #[cfg(feature = "passkeys")]
        let passkey_routes = Arc::new(super::passkeys::Passkeys::new(members.clone()).await?).routes();
        #[cfg(not(feature = "passkeys"))]
        let passkey_routes = OpenApiRouter::new();
        Ok(Self { decoy: members.user_store.passwords.hash(&new_token()).await?, passkey_routes, members })
    }

    async fn verify_credentials(
        &self,
        person: Option<&Person>,
        password: &Secret,
    ) -> Result<Option<Identity>> {
        let own = person.and_then(|person| person.password.as_ref()).filter(|hash| !hash.is_damaged());
        let hash = own.unwrap_or(&self.decoy);
        let matches = self.members.user_store.passwords.verify(password, hash).await?;
        match person.filter(|_| matches) {
            Some(person) if person.disabled => Err(Error::Blocked(BlockReason::Disabled)),
            person => Ok(person.map(|person| person.identity(CredentialOrigin::WITHOUT_PASSKEY))),
        }
    }
}

#[async_trait]
impl Provider for PasswordSignIn {
    /// Identifies nobody: a password is exchanged for a session, and `Members` identifies those.
    async fn identify(&self, _: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        Ok(None)
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        OpenApiRouter::new()
            .routes(routes!(login))
            .routes(routes!(change_password))
            .routes(routes!(inspect_invitation))
            .routes(routes!(accept_invitation))
            .merge(self.passkey_routes.clone().with_state(()))
            .merge(totp::routes(self.members.clone()).with_state(()))
            .with_state(self)
    }

    async fn describe(&self, config: &mut AuthConfig) -> Result<()> {
        config.lacks_passkeys = !cfg!(feature = "passkeys");
        config.needs_setup = self.members.user_store.needs_setup().await?;
        Ok(())
    }
}

type Shared = State<Arc<PasswordSignIn>>;

/// Exchanges a user name or e-mail address, and a password, for a session cookie.
#[utoipa::path(post, path = "/auth/login", tag = "auth", responses((status = OK, body = LoginReply)))]
async fn login(
    State(mode): Shared,
    context: RequestContext,
    Json(given): Json<Credentials>,
) -> Result<Json<LoginReply>> {
    Passwords::check_size(&given.password)?;
    let Members { user_store, gate, sessions, .. } = &*mode.members;
    let person = user_store.find_local(&given.username).await?;
    let attempt = SignInAttempt {
        name: &name_key(&given.username),
        account: person.as_ref().map(AuditUser::from),
        otp: given.otp.as_ref(),
        ..SignInAttempt::anonymous(&context.client, Method::Accounts)
    };
    let admitted = gate.sign_in(attempt, mode.verify_credentials(person.as_ref(), &given.password)).await?;
    let reply = sessions
        .start(
            admitted,
            SessionOptions::remembering(given.remember),
            &context.client,
            &context.cookies,
            now_ms(),
        )
        .await?;
    let factors =
        |person: Option<Person>| person.map(|person| (person.password, person.has_totp, person.disabled));
    let afterwards = user_store.find(&reply.user.id).await;
    sessions.keep_only_if(afterwards.map(|now| factors(now) == factors(person)), &context.cookies).await?;
    Ok(Json(reply))
}

/// Changes the caller's password. Other devices stay signed in unless `signOutOthers` is true.
#[utoipa::path(post, path = "/auth/change-password", tag = "auth",
    responses((status = OK, body = ChangePasswordReply)))]
async fn change_password(
    State(mode): Shared,
    Interactive(me): Interactive,
    context: RequestContext,
    Json(change): Json<ChangePassword>,
) -> Result<Json<ChangePasswordReply>> {
    Passwords::check_size(&change.current_password)?;
    let Members { user_store, gate, .. } = &*mode.members;
    let person = user_store.get(&me.user.id).await?;
    person.must_be_local()?;
    gate.confirm_password(
        &context.client,
        &me,
        mode.verify_credentials(Some(&person), &change.current_password),
    )
    .await?;
    user_store.set_password(&person, &change.new_password).await?;
    context.audit(&me).record(AuditEvent::PasswordChanged, "").await;
    if change.sign_out_others {
        user_store.end_sessions(&person.id, me.credential.as_ref()).await?;
        context.audit(&me).record(AuditEvent::SessionsEnded, OTHER_DEVICES).await;
    }
    Ok(Json(fill!(ChangePasswordReply {
        success: true,
        message: Some("Your password has been changed".to_owned()),
    })))
}

/// Tells whom a one-time link is for. It is a POST to keep the token out of URLs.
#[utoipa::path(post, path = "/auth/invitation/inspect", tag = "auth",
    responses((status = OK, body = InvitationDetails)))]
async fn inspect_invitation(
    State(mode): Shared,
    Json(link): Json<InvitationToken>,
) -> Result<Json<InvitationDetails>> {
    let invitee = mode.members.user_store.invitee(&link.token).await?;
    Ok(Json(fill!(InvitationDetails { username: invitee.map(|person| person.username) })))
}

/// Uses a one-time link: sets the password, ends older sessions, and signs in. A second factor is still required.
#[utoipa::path(post, path = "/auth/invitation/accept", tag = "auth",
    responses((status = OK, body = LoginReply)))]
async fn accept_invitation(
    State(mode): Shared,
    context: RequestContext,
    Json(acceptance): Json<AcceptInvitation>,
) -> Result<Json<LoginReply>> {
    let Members { user_store, gate, sessions, .. } = &*mode.members;
    let invitee = user_store.invitee(&acceptance.token).await?;
    // This comes first, so that a weak password does not use up a TOTP code.
    let hash = user_store.hash_for(invitee.as_ref(), &acceptance).await?;
    let accept = async {
        let me = user_store.accept(&acceptance, hash).await?.identity(CredentialOrigin::WITHOUT_PASSKEY);
        let event = if invitee.is_some() { AuditEvent::PasswordChanged } else { AuditEvent::UserAdded };
        context.audit(&me).record(event, "Through a one-time link").await;
        Ok(me)
    };
    let attempt = SignInAttempt {
        account: invitee.as_ref().map(AuditUser::from),
        otp: acceptance.otp.as_ref(),
        audit_detail: "By one-time link",
        ..SignInAttempt::anonymous(&context.client, Method::Accounts)
    };
    let admitted = gate.sign_in_by_proof(attempt, accept).await?;
    let options = SessionOptions::remembering(acceptance.remember);
    Ok(Json(sessions.start(admitted, options, &context.client, &context.cookies, now_ms()).await?))
}
