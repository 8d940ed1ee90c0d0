//! `accounts`: the routes that take or set a password.

use std::sync::Arc;

use async_trait::async_trait;
use axum::extract::State;
use picket_auth_types::accounts::AcceptInvitation;
use picket_auth_types::accounts::InvitationDetails;
use picket_auth_types::accounts::InvitationToken;
use picket_auth_types::auth::AuthConfig;
use picket_auth_types::auth::ChangePassword;
use picket_auth_types::auth::ChangePasswordReply;
use picket_auth_types::auth::Credentials;
use picket_auth_types::auth::LoginReply;
use picket_auth_types::auth::Method;
use picket_auth_types::auth::Secret;
use picket_auth_types::fill;
use picket_auth_types::security::AuditEvent;
use picket_base::clock::now_ms;
use picket_base::extract::Json;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::providers::accounts::Members;
use crate::audit::OTHER_DEVICES;
use crate::audit::Party;
use crate::users::Person;
use crate::users::Proof;
use crate::users::name_key;
use crate::error::Error;
use crate::error::Result;
use crate::error::ShutOut;
use crate::middleware::extractors::InPerson;
use crate::sign_in::gate::Claim;
use crate::credentials::identity::Identity;
use crate::middleware::layer::Visit;
use crate::credentials::password::PasswordHash;
use crate::credentials::password::Passwords;
use crate::request::credentials::Presented;
use crate::middleware::provider::Provider;
use crate::routes::totp;
use crate::sessions::Terms;
use crate::credentials::token::new_token;

pub struct PasswordSignIn {
    members: Arc<Members>,
    /// Checked when there is no such user, so that the refusal takes as long as any other.
    decoy: PasswordHash,
    /// Empty without the `passkeys` feature.
    passkey_routes: OpenApiRouter,
}

impl PasswordSignIn {
    pub async fn new(members: Arc<Members>) -> Result<Self> {
        for person in members.directory.people().await? {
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
        Ok(Self { decoy: members.directory.passwords.hash(&new_token()).await?, passkey_routes, members })
    }

    async fn recognise(&self, person: Option<&Person>, password: &Secret) -> Result<Option<Identity>> {
        let own = person.and_then(|person| person.password.as_ref()).filter(|hash| !hash.is_damaged());
        let hash = own.unwrap_or(&self.decoy);
        let matches = self.members.directory.passwords.verify(password, hash).await?;
        match person.filter(|_| matches) {
            Some(person) if person.disabled => Err(Error::ShutOut(ShutOut::Disabled)),
            person => Ok(person.map(|person| person.identity(Proof::WITHOUT_PASSKEY))),
        }
    }
}

#[async_trait]
impl Provider for PasswordSignIn {
    /// A password is traded for a session, and `Members` knows those.
    async fn identify(&self, _: &Presented<'_>) -> Result<Option<Identity>> {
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
        config.needs_setup = self.members.directory.needs_setup().await?;
        Ok(())
    }
}

type Door = State<Arc<PasswordSignIn>>;

/// Trades a user name or e-mail address, and a password, for a session cookie.
#[utoipa::path(post, path = "/auth/login", tag = "auth", responses((status = OK, body = LoginReply)))]
async fn login(State(door): Door, visit: Visit, Json(given): Json<Credentials>) -> Result<Json<LoginReply>> {
    Passwords::check_size(&given.password)?;
    let Members { directory, gate, sessions, .. } = &*door.members;
    let person = directory.find_local(&given.username).await?;
    let claim = Claim {
        name: &name_key(&given.username),
        account: person.as_ref().map(Party::from),
        otp: given.otp.as_ref(),
        ..Claim::anonymous(&visit.client, Method::Accounts)
    };
    let admitted = gate.sign_in(claim, door.recognise(person.as_ref(), &given.password)).await?;
    let reply = sessions
        .start(admitted, Terms::remembering(given.remember), &visit.client, &visit.cookies, now_ms())
        .await?;
    let proofs =
        |person: Option<Person>| person.map(|person| (person.password, person.has_totp, person.disabled));
    let afterwards = directory.find(&reply.user.id).await;
    sessions.keep_only_if(afterwards.map(|now| proofs(now) == proofs(person)), &visit.cookies).await?;
    Ok(Json(reply))
}

/// Changes the caller's password. Other devices stay signed in unless `signOutOthers` is true.
#[utoipa::path(post, path = "/auth/change-password", tag = "auth",
    responses((status = OK, body = ChangePasswordReply)))]
async fn change_password(
    State(door): Door,
    InPerson(me): InPerson,
    visit: Visit,
    Json(change): Json<ChangePassword>,
) -> Result<Json<ChangePasswordReply>> {
    Passwords::check_size(&change.current_password)?;
    let Members { directory, gate, .. } = &*door.members;
    let person = directory.get(&me.user.id).await?;
    person.must_be_local()?;
    gate.confirm_password(&visit.client, &me, door.recognise(Some(&person), &change.current_password))
        .await?;
    directory.set_password(&person, &change.new_password).await?;
    visit.audit(&me).record(AuditEvent::PasswordChanged, "").await;
    if change.sign_out_others {
        directory.end_sessions(&person.id, me.credential.as_ref()).await?;
        visit.audit(&me).record(AuditEvent::SessionsEnded, OTHER_DEVICES).await;
    }
    Ok(Json(fill!(ChangePasswordReply {
        success: true,
        message: Some("Your password has been changed".to_owned()),
    })))
}

/// Tells whom a one-time link is for. A POST, to keep the token out of URLs.
#[utoipa::path(post, path = "/auth/invitation/inspect", tag = "auth",
    responses((status = OK, body = InvitationDetails)))]
async fn inspect_invitation(
    State(door): Door,
    Json(link): Json<InvitationToken>,
) -> Result<Json<InvitationDetails>> {
    let invitee = door.members.directory.invitee(&link.token).await?;
    Ok(Json(fill!(InvitationDetails { username: invitee.map(|person| person.username) })))
}

/// Uses up a one-time link: sets the password, ends older sessions, and signs in. A second factor still counts.
#[utoipa::path(post, path = "/auth/invitation/accept", tag = "auth",
    responses((status = OK, body = LoginReply)))]
async fn accept_invitation(
    State(door): Door,
    visit: Visit,
    Json(acceptance): Json<AcceptInvitation>,
) -> Result<Json<LoginReply>> {
    let Members { directory, gate, sessions, .. } = &*door.members;
    let invitee = directory.invitee(&acceptance.token).await?;
    // First, so that a weak password does not cost a code.
    let hash = directory.hash_for(invitee.as_ref(), &acceptance).await?;
    let accept = async {
        let me = directory.accept(&acceptance, hash).await?.identity(Proof::WITHOUT_PASSKEY);
        let event = if invitee.is_some() { AuditEvent::PasswordChanged } else { AuditEvent::UserAdded };
        visit.audit(&me).record(event, "Through a one-time link").await;
        Ok(me)
    };
    let claim = Claim {
        account: invitee.as_ref().map(Party::from),
        otp: acceptance.otp.as_ref(),
        way: "By one-time link",
        ..Claim::anonymous(&visit.client, Method::Accounts)
    };
    let admitted = gate.sign_in_by_proof(claim, accept).await?;
    let terms = Terms::remembering(acceptance.remember);
    Ok(Json(sessions.start(admitted, terms, &visit.client, &visit.cookies, now_ms()).await?))
}
