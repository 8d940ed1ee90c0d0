//! The owner's remembered devices. Each has a cookie that buys the next JWT, and is replaced at each use.
//!
//! A cookie is signed, and holds its device's id and its own number. One with an old number has been copied,
//! unless it comes moments after its replacement, from another tab or because the reply was lost.

use std::sync::Arc;

use async_trait::async_trait;
use picket_auth_types::{auth::Method, security::AuditEvent};
use picket_base::clock::{DAY, SECOND, now_ms};
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;

use super::{keys::Keys, tokens::Tokens};
use crate::{
    audit::{Auditor, Party},
    cookies::{CookieJar, CookieSpec},
    error::Result,
    gate::Admitted,
    jwt::Claims,
    layer::Visit,
    providers::toolkit::Toolkit,
    refusal,
    revocations::Revocations,
    routes::sessions::OwnSessions,
    sessions::{self, Lifetime, Session, SessionStore, Turns},
    settings::modes::OwnerSettings,
    token::{TokenHash, new_token},
};

const GRACE: i64 = 10 * SECOND;
const MOST_TURNS_IN_GRACE: usize = 32;

/// Proof that a device is remembered. Only this file makes one.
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
struct Ticket {
    device: TokenHash,
    number: u64,
}

pub struct Devices {
    lifetime: Option<Lifetime>,
    /// Never Redis, which this mode works without.
    store: Arc<dyn SessionStore>,
    cookie: CookieSpec,
    keys: Keys<Ticket>,
    revocations: Arc<Revocations>,
    /// For so long, a JWT of a device that has ended may still be about.
    longest_token: i64,
    /// Replicas do not share it. If two count one turn, both hand out the same number.
    renewing: Mutex<()>,
}

impl Devices {
    pub async fn new(settings: &OwnerSettings, tokens: &Tokens, kit: &Toolkit) -> Result<Self> {
        Ok(Self {
            lifetime: kit.long_lifetime,
            store: sessions::open_store(&kit.db, None),
            cookie: kit.device_cookie(),
            keys: Keys::new(settings, "device", &kit.db).await?,
            revocations: tokens.revocations.clone(),
            // The host may have shortened it since.
            longest_token: (i64::from(tokens.lifetime_seconds) * SECOND).max(365 * DAY),
            renewing: Mutex::default(),
        })
    }

    /// `None` where the host has turned this off.
    pub async fn remember(&self, admitted: &Admitted, visit: &Visit) -> Result<Option<Device>> {
        let Some(lifetime) = self.lifetime else { return Ok(None) };
        let new = Session::new(admitted.identity(), &visit.client, lifetime, now_ms());
        let (id, session) = (TokenHash::of(new_token().expose()), Session { remembered: true, ..new });
        self.store.insert(&id, &session).await?;
        self.hand_out(id, &session, &visit.cookies).map(Some)
    }

    /// Takes the browser's cookie, and gives it the next.
    pub async fn renew(&self, owner: Party, visit: &Visit) -> Result<Device> {
        visit.cookies.get(&self.cookie).ok_or_else(|| refusal::missing("This device is not remembered"))?;
        let ended = || {
            visit.cookies.remove(&self.cookie);
            refusal::invalid(refusal::SESSION_ENDED)
        };
        let (Ticket { device, number }, lifetime) =
            self.ticket(&visit.cookies).zip(self.lifetime).ok_or_else(ended)?;
        let (_turn, now) = (self.renewing.lock().await, now_ms());
        let mut session =
            self.store.load(&device).await?.filter(|it| self.is_live(&device, it)).ok_or_else(ended)?;
        let mut turns = session.turns.take().unwrap_or_default();
        if !accept(&mut turns, number, now) {
            self.end(&device).await?;
            let detail = "An old cookie of a remembered device came back, so it may have been copied";
            tracing::warn!(client = %visit.client.address, "{detail}. That device is signed out");
            let audit = Auditor::new(&visit.auth.db, None, visit.client.address);
            audit.record_about(owner, AuditEvent::SessionsEnded, detail).await;
            return Err(ended());
        }
        session.turns = Some(turns);
        session.note_use(&visit.client, lifetime, now);
        self.store.update(&device, &session).await?;
        self.hand_out(device, &session, &visit.cookies)
    }

    /// Ends the device that the browser's cookie names.
    pub async fn forget(&self, cookies: &CookieJar) -> Result<()> {
        if let Some(ticket) = self.ticket(cookies) {
            self.end(&ticket.device).await?;
        }
        cookies.remove(&self.cookie);
        Ok(())
    }

    fn ticket(&self, cookies: &CookieJar) -> Option<Ticket> {
        Some(self.keys.verify(&cookies.get(&self.cookie)?, now_ms())?.more)
    }

    fn hand_out(&self, id: TokenHash, session: &Session, cookies: &CookieJar) -> Result<Device> {
        let more =
            Ticket { device: id.clone(), number: session.turns.as_ref().map_or(0, |turns| turns.count) };
        // Readable for as long as the device can last, so that a copy is noticed however late it comes.
        let expires_at = session.created_at + Lifetime::LONGEST_SLIDE;
        let ticket = self.keys.sign(&Claims { issued_at: session.last_used, expires_at, more })?;
        cookies.set(&self.cookie, ticket.expose(), Some(session.expires_at - session.last_used));
        Ok(Device { id, since: session.created_at })
    }

    fn is_live(&self, id: &TokenHash, session: &Session) -> bool {
        session.subject == Method::Owner.name()
            && session.is_live(self.lifetime, now_ms())
            && self.revocations.leave_standing(id, session.created_at)
    }
}

/// Counts a turn if the cookie is the latest. Tells whether it is that, or was a moment ago.
fn accept(turns: &mut Turns, number: u64, now: i64) -> bool {
    turns.times.retain(|time| now - time < GRACE);
    if number >= turns.count {
        turns.count = number + 1;
        turns.times.insert(0, now);
        turns.times.truncate(MOST_TURNS_IN_GRACE);
    }
    turns.count - number <= turns.times.len() as u64
}

#[async_trait]
impl OwnSessions for Devices {
    async fn live(&self, user_id: &str) -> Result<Vec<(TokenHash, Session)>> {
        let mut all = self.store.list(user_id).await?;
        all.retain(|(id, session)| self.is_live(id, session));
        Ok(all)
    }

    /// With every JWT that it has bought.
    async fn end(&self, device: &TokenHash) -> Result<()> {
        self.revocations.revoke_until(device, now_ms() + self.longest_token).await?;
        self.store.remove(device).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_old_cookie_has_a_grace_of_its_own() {
        let mut turns = Turns::default();
        assert!(accept(&mut turns, 0, 0) && accept(&mut turns, 1, GRACE - 1));
        assert!(accept(&mut turns, 0, GRACE - 1));
        assert!(!accept(&mut turns, 0, GRACE));
        assert!(accept(&mut turns, 1, 2 * GRACE - 2) && !accept(&mut turns, 1, 2 * GRACE - 1));
        assert!(accept(&mut turns, 2, 99 * GRACE));
        assert_eq!(turns, Turns { count: 3, times: vec![99 * GRACE] });
    }
}
