//! The one way from a claim to a session. Starting a session or issuing a JWT takes an `Admitted`, and
//! only this file can make one, so no mode can leave out the logs, or take a password without
//! the guess limits and the second factor.

use std::time::Duration;

use picket_auth_types::auth::Method;
use picket_auth_types::auth::Secret;
use picket_auth_types::security::AuditEvent;
use picket_base::clock::MINUTE;
use picket_base::clock::now_ms;
use picket_base::db::Db;

use crate::audit::Auditor;
use crate::audit::Party;
use crate::audit;
use crate::request::client::Client;
use crate::error::Error;
use crate::error::Result;
use crate::credentials::identity::Identity;
use crate::refusal;
use crate::sign_in::token_buckets::Rate;
use crate::sign_in::rate_limit::Throttle;
use crate::request::client::subscriber;
use crate::credentials::token::TokenHash;
use crate::credentials::totp::SecondFactors;

/// Wrong passwords for one account, from all addresses, before strangers are made to queue.
const PER_ACCOUNT: Rate = Rate { capacity: 10, interval: MINUTE };
const QUEUE_PAUSE: Duration = Duration::from_secs(3);
/// Or a large enough crowd would be a lockout after all.
const LONGEST_QUEUEING: Duration = Duration::from_secs(15);
/// Some refusals cost a stranger no guess, and must not let them fill the audit log either.
const AUDITED_PER_ADDRESS: Rate = Rate { capacity: 20, interval: MINUTE / 5 };
/// Strict, as there are only a million codes. Draining it takes the password.
const CODES_PER_ACCOUNT: Rate = Rate { capacity: 5, interval: 5 * MINUTE };

pub struct Gate {
    db: Db,
    throttle: Throttle,
    per_address: Rate,
}

/// Who is knocking, and at which door.
pub struct Claim<'a> {
    pub client: &'a Client,
    pub mode: &'static str,
    /// For the audit log.
    pub way: &'static str,
    /// The name that was typed. Never logged: people type their password there by mistake.
    pub name: &'a str,
    /// The account of that name, if there is one.
    pub account: Option<Party>,
    pub otp: Option<&'a Secret>,
}

impl<'a> Claim<'a> {
    pub fn anonymous(client: &'a Client, method: Method) -> Self {
        let way = match method {
            Method::AccessKey => "By access key",
            Method::Oidc => "By single sign-on",
            _ => "By password",
        };
        Self { client, mode: method.name(), way, name: "", account: None, otp: None }
    }
}

/// Proof that an identity came through the gate.
pub struct Admitted(Identity);

impl Admitted {
    pub fn identity(&self) -> &Identity {
        &self.0
    }
}

impl Gate {
    pub fn new(db: Db, throttle: Throttle, attempts_per_minute: u32) -> Self {
        let capacity = i64::from(attempts_per_minute);
        Self { db, throttle, per_address: Rate { capacity, interval: (MINUTE / capacity).max(1) } }
    }

    /// Signs in whoever `check` recognises by a secret that could be guessed.
    pub async fn sign_in(
        &self,
        claim: Claim<'_>,
        check: impl Future<Output = Result<Option<Identity>>>,
    ) -> Result<Admitted> {
        let attempt = async {
            let identity = self.limit(claim.client, self.slow_a_crowd(&claim, check)).await?;
            let identity = identity.ok_or(Error::InvalidCredentials)?;
            let factor = self.second_step(&claim, &identity.user.id).await?;
            Ok((identity, factor))
        };
        self.conclude(&claim, attempt.await).await
    }

    /// Signs in the holder of something that cannot be guessed: a one-time link, a passkey or an ID token.
    /// If the claim names an account, its second factor comes first, so that a link is not used up without it.
    pub async fn sign_in_by_proof(
        &self,
        claim: Claim<'_>,
        proof: impl Future<Output = Result<Identity>>,
    ) -> Result<Admitted> {
        let attempt = async {
            let factor = match &claim.account {
                Some(account) => self.second_step(&claim, &account.id).await?,
                None => None,
            };
            Ok((proof.await?, factor))
        };
        self.conclude(&claim, attempt.await).await
    }

    /// Asks someone who is signed in for their password again. A wrong one is a 403, because
    /// clients take any 401 to mean that the session is over.
    pub async fn confirm_password(
        &self,
        client: &Client,
        me: &Identity,
        check: impl Future<Output = Result<Option<Identity>>>,
    ) -> Result<()> {
        let claim = Claim { account: Some((&me.user).into()), ..Claim::anonymous(client, me.method) };
        let outcome =
            self.limit(client, check).await.and_then(|known| known.ok_or(Error::InvalidCredentials));
        let Err(cause) = outcome else { return Ok(()) };
        if !matches!(cause, Error::InvalidCredentials) {
            self.note_refusal(&claim, &cause).await;
            return Err(cause);
        }
        log_refusal(&claim, "invalid_credentials");
        Auditor::new(&self.db, Some(&me.user), client.address)
            .record(AuditEvent::WrongCurrentPassword, "")
            .await;
        Err(Error::Forbidden("The current password is wrong".to_owned()))
    }

    /// Checks a guessable secret that comes with every request, and starts nothing. A right one causes no write.
    pub async fn check_credential<T>(
        &self,
        claim: Claim<'_>,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<T> {
        let outcome = self.throttle.guess_often(&address_bucket(claim.client), self.per_address, check).await;
        self.note_if_refused(&claim, outcome).await
    }

    /// Checks a password that guests share, and starts nothing. Many addresses may be guessing at it.
    pub async fn check_guest(
        &self,
        client: &Client,
        door: &str,
        check: impl Future<Output = Result<Option<()>>>,
    ) -> Result<()> {
        // No account's name holds a line break.
        let (name, account) =
            (format!("\n{door}"), Some(Party { id: door.to_owned(), name: door.to_owned() }));
        let claim = Claim { client, mode: "guest", way: "", name: &name, account, otp: None };
        self.note_if_refused(&claim, self.limit(client, self.slow_a_crowd(&claim, check)).await).await
    }

    async fn note_if_refused<T>(&self, claim: &Claim<'_>, outcome: Result<Option<T>>) -> Result<T> {
        let outcome = outcome.and_then(|known| known.ok_or(Error::InvalidCredentials));
        if let Err(cause) = &outcome {
            self.note_refusal(claim, cause).await;
        }
        outcome
    }

    async fn limit<T>(
        &self,
        client: &Client,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        self.throttle.guess(&address_bucket(client), self.per_address, check).await
    }

    /// Against many addresses guessing at one account. Refusing them would let a stranger lock its owner
    /// out, so they wait in line instead, and an address that the owner has signed in from does not.
    async fn slow_a_crowd<T>(
        &self,
        claim: &Claim<'_>,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        // By the typed name, whether or not anyone has it, or the wait would tell which names exist.
        let name = format!("account:{}", TokenHash::of(claim.name).as_str());
        let token = self.throttle.take(&name, PER_ACCOUNT).await.ok();
        let user_id = claim.account.as_ref().map_or("", |account| &account.id);
        if token.is_none() && !audit::has_signed_in_from(&self.db, user_id, claim.client.address).await? {
            let client = claim.client.address;
            tracing::warn!(%client, "an account has had many wrong guesses; this one waits its turn");
            let _turn = tokio::time::timeout(LONGEST_QUEUEING, self.throttle.turn(&name)).await;
            tokio::time::sleep(QUEUE_PAUSE).await;
        }
        let outcome = check.await;
        if let Some(token) = token.filter(|_| !matches!(outcome, Ok(None))) {
            token.refund().await;
        }
        outcome
    }

    /// Gives the audit log's words for the second factor, if the user has one.
    async fn second_step(&self, claim: &Claim<'_>, user_id: &str) -> Result<Option<&'static str>> {
        let factors = SecondFactors(&self.db);
        if !factors.is_enrolled(user_id).await? {
            return Ok(None);
        }
        let code = claim.otp.filter(|code| !code.expose().trim().is_empty()).ok_or(Error::OtpRequired)?;
        // These cannot be guessed, so they work even when someone has used up the guesses.
        if factors.use_recovery_code(user_id, code).await? {
            return Ok(Some("a recovery code"));
        }
        let check = async {
            Ok(factors.use_code(user_id, code, now_ms()).await?.then_some(Some("an authenticator app")))
        };
        self.throttle
            .guess(&format!("code:{user_id}"), CODES_PER_ACCOUNT, check)
            .await?
            .ok_or(Error::InvalidOtp)
    }

    async fn conclude(
        &self,
        claim: &Claim<'_>,
        outcome: Result<(Identity, Option<&str>)>,
    ) -> Result<Admitted> {
        match &outcome {
            Ok((Identity { user, .. }, factor)) => {
                let (client, mode) = (claim.client.address, claim.mode);
                tracing::info!(%client, mode, outcome = "success", user = user.username, "sign-in");
                let way = factor.map_or(claim.way.to_owned(), |factor| format!("{} and {factor}", claim.way));
                Auditor::new(&self.db, Some(user), client).record(AuditEvent::SignedIn, &way).await;
            }
            Err(cause) => self.note_refusal(claim, cause).await,
        }
        outcome.map(|(identity, _)| Admitted(identity))
    }

    async fn note_refusal(&self, claim: &Claim<'_>, cause: &Error) {
        let (outcome, for_the_audit_log) = match cause {
            Error::InvalidCredentials => ("invalid_credentials", Some("Credentials not accepted")),
            Error::InvalidOtp => ("invalid_otp", Some("Right password, wrong code")),
            Error::OtpRequired => ("otp_required", None),
            Error::RateLimited { .. } => ("rate_limited", None),
            Error::Unavailable(_) => ("unavailable", None),
            Error::InvalidRequest(_) | Error::Conflict(_) => ("invalid_request", None),
            Error::ShutOut(why) => ("refused", Some(why.words())),
            _ => ("refused", Some("Refused")),
        };
        log_refusal(claim, outcome);
        match cause {
            Error::ShutOut(why) => {
                let user = claim.account.as_ref().map(|account| &account.name);
                tracing::warn!(user, "{}", why.words());
            }
            Error::RateLimited { .. } => refusal::explain_seldom(
                "too many wrong guesses. LOGIN_ATTEMPTS_PER_MINUTE sets the limit. Behind a proxy, all count as one \
                 address until it is in TRUSTED_PROXIES",
                &claim.client.address.to_string(),
            ),
            _ => {}
        }
        let bucket = format!("audited:{}", subscriber(claim.client.address));
        if let Some(detail) = for_the_audit_log
            && self.throttle.take(&bucket, AUDITED_PER_ADDRESS).await.is_ok()
        {
            let auditor = Auditor::new(&self.db, None, claim.client.address);
            auditor.write(AuditEvent::SignInFailed.name(), claim.account.clone(), detail).await;
        }
    }
}

fn address_bucket(client: &Client) -> String {
    format!("address:{}", subscriber(client.address))
}

/// Operators match this line with fail2ban, so its shape stays.
fn log_refusal(claim: &Claim<'_>, outcome: &str) {
    tracing::warn!(client = %claim.client.address, mode = claim.mode, outcome, "sign-in");
}
