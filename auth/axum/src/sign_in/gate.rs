//! The gate, which every sign-in passes through. It applies the rate limits, asks for the second factor, and logs.
//!
//! Starting a session or issuing a JWT needs an `Admitted`, and only this file can make one, so no mode can skip a
//! step.

use std::time::Duration;

use picket_auth_types::{
    auth::{Method, Secret},
    security::AuditEvent,
};
use picket_base::{
    clock::{MINUTE, now_ms},
    db::Db,
};

use super::{rate_limit::RateLimiter, token_buckets::Rate};
use crate::{
    audit::{self, AuditUser, Auditor},
    credentials::{identity::Identity, token::TokenHash, totp::SecondFactors},
    error::{Error, Result},
    refusal,
    request::client::{Client, client_network},
};

/// The rate of wrong passwords for one account, from all addresses, above which unfamiliar addresses must queue.
const PER_ACCOUNT: Rate = Rate { capacity: 10, interval: MINUTE };
const QUEUE_PAUSE: Duration = Duration::from_secs(3);
/// Without this bound, enough attackers in the queue would lock the user out after all.
const LONGEST_QUEUEING: Duration = Duration::from_secs(15);
/// Some refusals are not rate limited, and must not let an attacker fill the audit log.
const AUDITED_PER_ADDRESS: Rate = Rate { capacity: 20, interval: MINUTE / 5 };
/// Strict, as there are only a million codes. Only someone who has the password can exhaust it.
const CODES_PER_ACCOUNT: Rate = Rate { capacity: 5, interval: 5 * MINUTE };

pub struct Gate {
    db: Db,
    rate_limiter: RateLimiter,
    per_address: Rate,
}

/// Who is trying to sign in, from where, and by which mode.
pub struct SignInAttempt<'a> {
    pub client: &'a Client,
    pub mode: &'static str,
    /// How the audit log describes the sign-in, such as "By password".
    pub audit_detail: &'static str,
    /// The name that was typed. Never logged: people type their password there by mistake.
    pub name: &'a str,
    /// The account of that name, if there is one.
    pub account: Option<AuditUser>,
    pub otp: Option<&'a Secret>,
}

impl<'a> SignInAttempt<'a> {
    pub fn anonymous(client: &'a Client, method: Method) -> Self {
        let audit_detail = match method {
            Method::AccessKey => "By access key",
            Method::Oidc => "By single sign-on",
            _ => "By password",
        };
        Self { client, mode: method.name(), audit_detail, name: "", account: None, otp: None }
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
    pub fn new(db: Db, rate_limiter: RateLimiter, attempts_per_minute: u32) -> Self {
        let capacity = i64::from(attempts_per_minute);
        Self { db, rate_limiter, per_address: Rate { capacity, interval: (MINUTE / capacity).max(1) } }
    }

    /// Signs in whoever `check` recognises by a secret that could be guessed.
    pub async fn sign_in(
        &self,
        attempt: SignInAttempt<'_>,
        check: impl Future<Output = Result<Option<Identity>>>,
    ) -> Result<Admitted> {
        let checks = async {
            let identity =
                self.limit(attempt.client, self.slow_distributed_guessing(&attempt, check)).await?;
            let identity = identity.ok_or(Error::InvalidCredentials)?;
            let factor = self.check_second_factor(&attempt, &identity.user.id).await?;
            Ok((identity, factor))
        };
        self.record_outcome(&attempt, checks.await).await
    }

    /// Signs in the holder of something that cannot be guessed: a one-time link, a passkey or an ID token. If the
    /// attempt names an account, its second factor is checked first, so that a link is not used up without it.
    pub async fn sign_in_by_proof(
        &self,
        attempt: SignInAttempt<'_>,
        proof: impl Future<Output = Result<Identity>>,
    ) -> Result<Admitted> {
        let checks = async {
            let factor = match &attempt.account {
                Some(account) => self.check_second_factor(&attempt, &account.id).await?,
                None => None,
            };
            Ok((proof.await?, factor))
        };
        self.record_outcome(&attempt, checks.await).await
    }

    /// Asks someone who is signed in for their password again. A wrong one is a 403, because
    /// clients take any 401 to mean that the session is over.
    pub async fn confirm_password(
        &self,
        client: &Client,
        me: &Identity,
        check: impl Future<Output = Result<Option<Identity>>>,
    ) -> Result<()> {
        let attempt =
            SignInAttempt { account: Some((&me.user).into()), ..SignInAttempt::anonymous(client, me.method) };
        let outcome =
            self.limit(client, check).await.and_then(|known| known.ok_or(Error::InvalidCredentials));
        let Err(cause) = outcome else { return Ok(()) };
        if !matches!(cause, Error::InvalidCredentials) {
            self.record_refusal(&attempt, &cause).await;
            return Err(cause);
        }
        log_refusal(&attempt, "invalid_credentials");
        Auditor::new(&self.db, Some(&me.user), client.address)
            .record(AuditEvent::WrongCurrentPassword, "")
            .await;
        Err(Error::Forbidden("The current password is wrong".to_owned()))
    }

    /// Checks a guessable secret that comes with every request, and starts no session. A correct one causes no write.
    pub async fn check_credential<T>(
        &self,
        attempt: SignInAttempt<'_>,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<T> {
        let outcome = self
            .rate_limiter
            .limit_failures_per_request(&address_bucket(attempt.client), self.per_address, check)
            .await;
        self.record_if_refused(&attempt, outcome).await
    }

    /// Checks a password that guests share, and starts no session. It is rate limited by address and by `resource`.
    pub async fn check_guest(
        &self,
        client: &Client,
        resource: &str,
        check: impl Future<Output = Result<Option<()>>>,
    ) -> Result<()> {
        // No account's name holds a line break, so this cannot share a bucket with one.
        let (name, account) =
            (format!("\n{resource}"), Some(AuditUser { id: resource.to_owned(), name: resource.to_owned() }));
        let attempt =
            SignInAttempt { client, mode: "guest", audit_detail: "", name: &name, account, otp: None };
        self.record_if_refused(
            &attempt,
            self.limit(client, self.slow_distributed_guessing(&attempt, check)).await,
        )
        .await
    }

    async fn record_if_refused<T>(
        &self,
        attempt: &SignInAttempt<'_>,
        outcome: Result<Option<T>>,
    ) -> Result<T> {
        let outcome = outcome.and_then(|known| known.ok_or(Error::InvalidCredentials));
        if let Err(cause) = &outcome {
            self.record_refusal(attempt, cause).await;
        }
        outcome
    }

    async fn limit<T>(
        &self,
        client: &Client,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        self.rate_limiter.limit_failures(&address_bucket(client), self.per_address, check).await
    }

    /// Slows down many addresses that guess at one account. Refusing them would let an attacker lock the user out, so
    /// they queue instead. An address that the user has signed in from skips the queue.
    async fn slow_distributed_guessing<T>(
        &self,
        attempt: &SignInAttempt<'_>,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        // The bucket is for the typed name, whether or not anyone has it. Otherwise the wait would reveal which names
        // exist.
        let name = format!("account:{}", TokenHash::of(attempt.name).as_str());
        let permit = self.rate_limiter.take(&name, PER_ACCOUNT).await.ok();
        let user_id = attempt.account.as_ref().map_or("", |account| &account.id);
        if permit.is_none() && !audit::has_signed_in_from(&self.db, user_id, attempt.client.address).await? {
            let client = attempt.client.address;
            tracing::warn!(%client, "an account has had many wrong guesses; this one waits its turn");
            let _turn = tokio::time::timeout(LONGEST_QUEUEING, self.rate_limiter.turn(&name)).await;
            tokio::time::sleep(QUEUE_PAUSE).await;
        }
        let outcome = check.await;
        if let Some(permit) = permit.filter(|_| !matches!(outcome, Ok(None))) {
            permit.refund().await;
        }
        outcome
    }

    /// Checks the user's second factor if they have one, and returns its description for the audit log.
    async fn check_second_factor(
        &self,
        attempt: &SignInAttempt<'_>,
        user_id: &str,
    ) -> Result<Option<&'static str>> {
        let factors = SecondFactors(&self.db);
        if !factors.is_enrolled(user_id).await? {
            return Ok(None);
        }
        let code = attempt.otp.filter(|code| !code.expose().trim().is_empty()).ok_or(Error::OtpRequired)?;
        // Recovery codes cannot be guessed, so they work even when the rate limit on codes has been reached.
        if factors.use_recovery_code(user_id, code).await? {
            return Ok(Some("a recovery code"));
        }
        let check = async {
            Ok(factors.use_code(user_id, code, now_ms()).await?.then_some(Some("an authenticator app")))
        };
        self.rate_limiter
            .limit_failures(&format!("code:{user_id}"), CODES_PER_ACCOUNT, check)
            .await?
            .ok_or(Error::InvalidOtp)
    }

    async fn record_outcome(
        &self,
        attempt: &SignInAttempt<'_>,
        outcome: Result<(Identity, Option<&str>)>,
    ) -> Result<Admitted> {
        match &outcome {
            Ok((Identity { user, .. }, factor)) => {
                let (client, mode) = (attempt.client.address, attempt.mode);
                tracing::info!(%client, mode, outcome = "success", user = user.username, "sign-in");
                let audit_detail = factor.map_or(attempt.audit_detail.to_owned(), |factor| {
                    format!("{} and {factor}", attempt.audit_detail)
                });
                Auditor::new(&self.db, Some(user), client).record(AuditEvent::SignedIn, &audit_detail).await;
            }
            Err(cause) => self.record_refusal(attempt, cause).await,
        }
        outcome.map(|(identity, _)| Admitted(identity))
    }

    async fn record_refusal(&self, attempt: &SignInAttempt<'_>, cause: &Error) {
        let (outcome, for_the_audit_log) = match cause {
            Error::InvalidCredentials => ("invalid_credentials", Some("Credentials not accepted")),
            Error::InvalidOtp => ("invalid_otp", Some("Right password, wrong code")),
            Error::OtpRequired => ("otp_required", None),
            Error::RateLimited { .. } => ("rate_limited", None),
            Error::Unavailable(_) => ("unavailable", None),
            Error::InvalidRequest(_) | Error::Conflict(_) => ("invalid_request", None),
            Error::Blocked(why) => ("refused", Some(why.message())),
            _ => ("refused", Some("Refused")),
        };
        log_refusal(attempt, outcome);
        match cause {
            Error::Blocked(why) => {
                let user = attempt.account.as_ref().map(|account| &account.name);
                tracing::warn!(user, "{}", why.message());
            }
            Error::RateLimited { .. } => refusal::warn_throttled(
                "too many wrong guesses. LOGIN_ATTEMPTS_PER_MINUTE sets the limit. Behind a proxy, all count as one \
                 address until it is in TRUSTED_PROXIES",
                &attempt.client.address.to_string(),
            ),
            _ => {}
        }
        let bucket = format!("audited:{}", client_network(attempt.client.address));
        if let Some(detail) = for_the_audit_log
            && self.rate_limiter.take(&bucket, AUDITED_PER_ADDRESS).await.is_ok()
        {
            let auditor = Auditor::new(&self.db, None, attempt.client.address);
            auditor.write(AuditEvent::SignInFailed.name(), attempt.account.clone(), detail).await;
        }
    }
}

fn address_bucket(client: &Client) -> String {
    format!("address:{}", client_network(client.address))
}

/// Operators match this line with fail2ban, so its shape stays.
fn log_refusal(attempt: &SignInAttempt<'_>, outcome: &str) {
    tracing::warn!(client = %attempt.client.address, mode = attempt.mode, outcome, "sign-in");
}
