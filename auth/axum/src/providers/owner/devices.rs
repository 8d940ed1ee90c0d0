//! The owner's remembered devices. Each has a cookie that is exchanged for the next JWT, and replaced at each use.
//!
//! A cookie is signed, and holds its device's id and a sequence number. It stays valid until its successor is used,
//! since the reply that brought the successor may have been lost. A cookie that arrives after that must have been
//! copied, and signs the device out.

use std::sync::Arc;

use async_trait::async_trait;
use picket_auth_types::{
    auth::{Method, User},
    security::AuditEvent,
};
use picket_base::clock::{DAY, SECOND, now_ms};
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;

use super::keys::Keys;
use crate::{
    audit::Auditor,
    credentials::{
        jwt::Claims,
        revocations::Revocations,
        token::{TokenHash, new_token},
    },
    error::{Error, Result},
    middleware::layer::RequestContext,
    providers::toolkit::Toolkit,
    refusal,
    request::cookies::{CookieJar, CookieSpec},
    sessions::{self, BrowserSessions, Lifetime, Renewals, Session, SessionStore},
    settings::values::OwnerSettings,
    sign_in::gate::Admitted,
};

/// How many renewals can overtake a request that has already arrived.
const RENEWAL_TIMES_KEPT: usize = 8;

/// Proof that a device is remembered. Renewing a token needs one, and only a sign-in or a valid cookie creates one.
#[derive(Serialize, Deserialize)]
pub struct Device {
    id: TokenHash,
    since: i64,
}

impl Device {
    pub fn since(&self) -> i64 {
        self.since
    }

    pub fn into_id(self) -> TokenHash {
        self.id
    }
}

#[derive(Serialize, Deserialize)]
struct DeviceCookie {
    device: TokenHash,
    number: u64,
}

/// A live device, and the number of the newest cookie that a request has for it.
struct PresentedDevice {
    id: TokenHash,
    session: Session,
    number: u64,
}

#[derive(Clone)]
pub struct Devices {
    lifetime: Option<Lifetime>,
    /// Always the database, since this mode must work without Redis.
    store: SessionStore,
    cookie: CookieSpec,
    keys: Arc<Keys<DeviceCookie>>,
    revocations: Arc<Revocations>,
    /// How long a JWT may outlive the device that it was issued to, in milliseconds.
    longest_token: i64,
    /// Serializes renewals within this process. If two replicas count the same renewal, both issue the same number.
    renewing: Arc<Mutex<()>>,
    /// Held while an installed app's device is created. That waits for a write, which must hold up no renewal.
    installing: Arc<Mutex<()>>,
}

impl Devices {
    pub async fn new(settings: &OwnerSettings, revocations: Arc<Revocations>, kit: &Toolkit) -> Result<Self> {
        Ok(Self {
            lifetime: kit.long_lifetime,
            store: sessions::open_store(&kit.db, None),
            cookie: kit.device_cookie(),
            keys: Arc::new(Keys::new(settings, "device", &kit.db).await?),
            revocations,
            // The operator may have shortened the lifetime since a token was issued.
            longest_token: (i64::from(settings.token_seconds) * SECOND).max(365 * DAY),
            renewing: Arc::default(),
            installing: Arc::default(),
        })
    }

    /// Remembers this browser. Returns `None` if the operator has turned that off.
    pub async fn remember(&self, admitted: &Admitted, context: &RequestContext) -> Result<Option<Device>> {
        let Some(lifetime) = self.lifetime else { return Ok(None) };
        let earlier = self.presented(&context.cookies).await?;
        let confirmation = earlier.map(|earlier| earlier.session.next_confirmation(&earlier.id));
        let new = Session::new(admitted.identity(), &context.client, lifetime, now_ms());
        let (id, session) =
            (TokenHash::of(new_token().expose()), Session { remembered: true, confirmation, ..new });
        self.store.insert(&id, &session).await?;
        self.issue_cookie(id, &session, &context.cookies).map(Some)
    }

    /// Exchanges the browser's device cookie for the next one.
    pub async fn renew(
        &self,
        owner: &User,
        installed_app: Option<&str>,
        context: &RequestContext,
    ) -> Result<Device> {
        if !context.cookies.has(&self.cookie) {
            return Err(refusal::missing("This device is not remembered"));
        }
        let presented = self.presented(&context.cookies).await?;
        let (mut presented, lifetime) = presented.zip(self.lifetime).ok_or_else(|| self.refuse(context))?;
        if let Some(app_id) = installed_app {
            presented = self.device_of_installed_app(presented, app_id, owner, context).await?;
        }
        let (PresentedDevice { id, number, .. }, turn) = (presented, self.renewing.lock().await);
        // It is read again, since another renewal may have been counted meanwhile.
        let mut session = self.store.load(&id).await?.ok_or_else(|| self.refuse(context))?;
        let (renewals, now) = (session.renewals.get_or_insert_default(), now_ms());
        if is_copy(renewals, number, context.arrived_at) {
            drop(turn);
            self.end_browser(&id).await?;
            let detail = "An old cookie of a remembered device came back, so it may have been copied";
            tracing::warn!(client = %context.client.address, "{detail}. That device is signed out");
            let audit = Auditor::new(&context.auth.db, None, context.client.address);
            audit.record_about(owner, AuditEvent::SessionsEnded, detail).await;
            return Err(self.refuse(context));
        }
        count_renewal(renewals, number, now);
        session.note_use(&context.client, lifetime, now);
        // If this is never saved, the next cookie is still accepted. The only risk is that a copy goes unnoticed.
        let saving = self.store.update(&id, session.clone());
        drop(turn);
        saving.wait_briefly().await;
        self.end_replaced(&id, &session).await;
        self.issue_cookie(id, &session, &context.cookies)
    }

    /// Gives an installed app a device of its own. Safari gives a Home Screen app a copy of its cookies, and if the two
    /// shared a device, one would look like a stolen cookie.
    async fn device_of_installed_app(
        &self,
        browser: PresentedDevice,
        app_id: &str,
        owner: &User,
        context: &RequestContext,
    ) -> Result<PresentedDevice> {
        // Not random, so that a request which is repeated finds the device that it made.
        let id = TokenHash::of(&format!("{} {app_id}", browser.session.created_at));
        if id == browser.id {
            return Ok(browser);
        }
        // The browser may have renewed before the app was first opened. Then the app must sign in, and the browser
        // stays signed in.
        let is_outdated = browser
            .session
            .renewals
            .as_ref()
            .is_some_and(|it| is_copy(it, browser.number, context.arrived_at));
        if is_outdated {
            let detail =
                "An installed app was refused, since its copy of the browser's cookie was out of date";
            Auditor::new(&context.auth.db, None, context.client.address)
                .record_about(owner, AuditEvent::SignInFailed, detail)
                .await;
        }
        if is_outdated || !self.is_live(&id, &browser.session) {
            return Err(self.refuse(context));
        }
        let _guard = self.installing.lock().await;
        if let Some(session) = self.store.load(&id).await? {
            return Ok(PresentedDevice { id, session, number: 0 });
        }
        // It keeps the time of the sign-in, so it lasts no longer than the browser, and is no more recent.
        let user_agent = context.client.user_agent();
        let session = Session { renewals: None, confirmation: None, user_agent, ..browser.session };
        self.store.insert(&id, &session).await?;
        let audit = Auditor::new(&context.auth.db, Some(owner), context.client.address);
        audit.record(AuditEvent::SignedIn, "An app was installed from a remembered browser").await;
        Ok(PresentedDevice { id, session, number: 0 })
    }

    /// Ends the devices that this one replaces, since use of its JWT shows that the browser received it. A failure here
    /// does not affect the JWT.
    pub async fn note_token_in_use(&self, id: &TokenHash) {
        if let Ok(Some(session)) = self.store.load(id).await {
            self.end_replaced(id, &session).await;
        }
    }

    /// Ends the devices that the browser's cookies name.
    pub async fn forget(&self, cookies: &CookieJar) -> Result<()> {
        for cookie in self.verified_cookies(cookies) {
            self.end_browser(&cookie.device).await?;
        }
        cookies.remove_all(&self.cookie);
        Ok(())
    }

    /// Finds the device that the request's cookies name. After late replies there may be several: the latest sign-in
    /// wins, and then its highest number.
    async fn presented(&self, cookies: &CookieJar) -> Result<Option<PresentedDevice>> {
        let mut all = Vec::new();
        for DeviceCookie { device: id, number } in self.verified_cookies(cookies) {
            let session = self.store.load(&id).await?.filter(|session| self.is_live(&id, session));
            all.extend(session.map(|session| PresentedDevice { id, session, number }));
        }
        Ok(all.into_iter().max_by_key(|presented| (presented.session.created_at, presented.number)))
    }

    fn verified_cookies(&self, cookies: &CookieJar) -> Vec<DeviceCookie> {
        let all = cookies.get(&self.cookie);
        all.iter().filter_map(|cookie| Some(self.keys.verify(&cookie.value, now_ms())?.more)).collect()
    }

    fn refuse(&self, context: &RequestContext) -> Error {
        context.cookies.remove_all(&self.cookie);
        refusal::invalid(refusal::SESSION_ENDED)
    }

    fn issue_cookie(&self, id: TokenHash, session: &Session, cookies: &CookieJar) -> Result<Device> {
        let more = DeviceCookie {
            device: id.clone(),
            number: session.renewals.as_ref().map_or(0, |renewals| renewals.count),
        };
        // The cookie stays readable for as long as the device can last, so that a copy is noticed however late it
        // comes.
        let expires_at = session.created_at + Lifetime::LONGEST_SLIDE;
        let cookie = self.keys.sign(&Claims { issued_at: session.last_used, expires_at, more })?;
        cookies.replace(&self.cookie, cookie.expose(), Some(session.expires_at - session.last_used));
        Ok(Device { id, since: session.created_at })
    }
}

/// Whether the successor of the cookie with this `number` had been used when the request arrived.
fn is_copy(renewals: &Renewals, number: u64, arrived_at: i64) -> bool {
    // The first of the times is for the number `count - 1`.
    let Some(place_of_successor) = renewals.count.checked_sub(number + 2) else { return false };
    renewals.times.get(place_of_successor as usize).is_none_or(|used_at| *used_at <= arrived_at)
}

/// Only a cookie's first use counts. A later one gets the same successor.
fn count_renewal(renewals: &mut Renewals, number: u64, now: i64) {
    if number >= renewals.count {
        renewals.count = number + 1;
        renewals.times.insert(0, now);
        renewals.times.truncate(RENEWAL_TIMES_KEPT);
    }
}

#[async_trait]
impl BrowserSessions for Devices {
    fn store(&self) -> &SessionStore {
        &self.store
    }

    fn is_live(&self, id: &TokenHash, session: &Session) -> bool {
        session.subject == Method::Owner.name()
            && session.is_live(self.lifetime, now_ms())
            && self.revocations.is_owner_token_valid(id, session.created_at)
    }

    /// Ends the device, and revokes every JWT that it was given.
    async fn end_one(&self, device: &TokenHash) -> Result<()> {
        self.revocations.revoke_until(device, now_ms() + self.longest_token).await?;
        self.store.remove(device).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cookie_is_a_copy_only_if_it_arrives_after_its_successor_was_used() {
        let mut renewals = Renewals::default();
        count_renewal(&mut renewals, 0, 100);
        count_renewal(&mut renewals, 0, 30 * DAY);
        assert!(!is_copy(&renewals, 0, 60 * DAY));
        count_renewal(&mut renewals, 1, 61 * DAY);
        count_renewal(&mut renewals, 2, 62 * DAY);
        let copies = |arrived_at| [0, 1, 2, 3].map(|number| is_copy(&renewals, number, arrived_at));
        assert_eq!(copies(61 * DAY - 1), [false; 4]);
        assert_eq!(copies(61 * DAY), [true, false, false, false]);
        assert_eq!(copies(63 * DAY), [true, true, false, false]);
    }
}
