//! Reads a request's cookies, and collects the changes for its reply.
//!
//! A browser applies `Set-Cookie` whenever a reply arrives, however late that is. So a cookie's name ends in a version,
//! and is never used again for another value. A reply deletes only the versions that its request had, and therefore
//! cannot replace or delete a newer one. A browser may hold several versions for a moment, and the newest good one counts.

use std::{
    cmp::Reverse,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use axum::http::{HeaderMap, HeaderValue, header};
use cookie::{Cookie, SameSite, time::Duration};
use picket_base::{clock::now_ms, random};

use crate::site::Site;

/// How many versions of a cookie a browser keeps. One more deletes the oldest, since proxies limit the size of headers.
const MAX_KEPT: usize = 4;
/// How many versions are read, since each may cost a look-up. Late replies can leave more than `MAX_KEPT`.
const MAX_READ: usize = 8;
/// A version is the time, followed by this many random bits.
const RANDOM_BITS: u32 = 16;

/// A kind of cookie: the start of its name, and its attributes. All of ours are HttpOnly and SameSite=Lax.
#[derive(Clone)]
pub struct CookieSpec {
    name: String,
    /// The name from before the database moved. It is read as a fallback and never changed, since it may be another
    /// installation's.
    former_name: Option<String>,
    path: String,
    secure: bool,
}

impl CookieSpec {
    pub fn new(app: &str, kind: &str, instance_id: &str, site: &Site) -> Self {
        let prefix = match (site.is_https(), site.base_path()) {
            (false, _) => "",
            (true, "") => "__Host-",
            (true, _) => "__Secure-",
        };
        let path = if site.base_path().is_empty() { "/" } else { site.base_path() };
        Self {
            name: format!("{prefix}{app}_{kind}_{instance_id}"),
            former_name: None,
            path: path.to_owned(),
            secure: site.is_https(),
        }
    }

    pub fn formerly(self, former: Option<Self>) -> Self {
        Self { former_name: former.map(|former| former.name), ..self }
    }

    fn owns(&self, name: &str) -> bool {
        version_in(name, &self.name).is_some()
    }
}

/// Earlier releases gave a cookie no version, which makes it the oldest.
fn version_in(name: &str, kind: &str) -> Option<u64> {
    match name.strip_prefix(kind)? {
        "" => Some(0),
        rest => u64::from_str_radix(rest.strip_prefix('_')?, 16).ok(),
    }
}

/// One version of a cookie, as the request had it.
pub struct ReceivedCookie {
    name: String,
    version: u64,
    pub value: String,
}

pub struct CookieJar {
    received: Vec<HeaderValue>,
    changes: Mutex<Vec<Cookie<'static>>>,
    had_stale_cookie: AtomicBool,
}

impl CookieJar {
    pub fn of(headers: &HeaderMap) -> Self {
        let received = headers.get_all(header::COOKIE).iter().cloned().collect();
        Self { received, changes: Mutex::default(), had_stale_cookie: AtomicBool::new(false) }
    }

    /// The request's cookies of this kind, newest first.
    pub fn get(&self, spec: &CookieSpec) -> Vec<ReceivedCookie> {
        let mut all = self.versions_of(&spec.name);
        if let Some(former_name) = spec.former_name.as_ref().filter(|_| all.is_empty()) {
            all = self.versions_of(former_name);
        }
        all.truncate(MAX_READ);
        all
    }

    pub fn has(&self, spec: &CookieSpec) -> bool {
        !self.get(spec).is_empty()
    }

    fn versions_of(&self, kind: &str) -> Vec<ReceivedCookie> {
        let mut all = Vec::new();
        for line in &self.received {
            // Lossy, so that another app's odd cookie on this host does not hide ours.
            let line = String::from_utf8_lossy(line.as_bytes());
            all.extend(Cookie::split_parse(line.as_ref()).flatten().filter_map(|cookie| {
                let (name, value) = cookie.name_value();
                let version = version_in(name, kind).filter(|_| !value.is_empty())?;
                Some(ReceivedCookie { name: name.to_owned(), version, value: value.to_owned() })
            }));
        }
        all.sort_by_key(|cookie| Reverse(cookie.version));
        all
    }

    /// Sets a new version, beside those that the browser has. Without a lifetime, it lasts until the browser closes.
    pub fn add(&self, spec: &CookieSpec, value: &str, lifetime_ms: Option<i64>) {
        let earlier = self.versions_of(&spec.name);
        // Another replica's clock may be ahead of ours.
        let after_newest = earlier.first().map_or(0, |newest| (newest.version >> RANDOM_BITS) + 1);
        let version =
            after_newest.max(now_ms() as u64) << RANDOM_BITS | u64::from(u16::from_le_bytes(random::bytes()));
        self.set(spec, &format!("{}_{version:x}", spec.name), value, lifetime_ms);
        earlier.iter().skip(MAX_KEPT - 1).for_each(|cookie| self.remove(spec, cookie));
    }

    /// Sets a new version, in place of those that the request had.
    pub fn replace(&self, spec: &CookieSpec, value: &str, lifetime_ms: Option<i64>) {
        self.withdraw(spec);
        self.add(spec, value, lifetime_ms);
        self.versions_of(&spec.name).iter().for_each(|cookie| self.remove(spec, cookie));
    }

    /// Has the browser keep a cookie for `lifetime_ms` from now.
    pub fn extend(&self, spec: &CookieSpec, cookie: &ReceivedCookie, lifetime_ms: i64) {
        match spec.owns(&cookie.name) {
            true => self.set(spec, &cookie.name, &cookie.value, Some(lifetime_ms)),
            false => self.add(spec, &cookie.value, Some(lifetime_ms)),
        }
    }

    /// Cancels this reply's changes to cookies of this kind, and returns the value that it was going to set.
    pub fn withdraw(&self, spec: &CookieSpec) -> Option<String> {
        let withdrawn = Vec::from_iter(self.changes().extract_if(.., |cookie| spec.owns(cookie.name())));
        withdrawn.iter().map(Cookie::value).find(|value| !value.is_empty()).map(str::to_owned)
    }

    pub fn remove(&self, spec: &CookieSpec, cookie: &ReceivedCookie) {
        if spec.owns(&cookie.name) {
            self.set(spec, &cookie.name, "", Some(0));
        }
    }

    pub fn remove_all(&self, spec: &CookieSpec) {
        self.withdraw(spec);
        self.versions_of(&spec.name).iter().for_each(|cookie| self.remove(spec, cookie));
    }

    /// Removes a cookie that is no longer valid, and notes that, so that a 401 can say that the session has ended.
    pub fn discard_stale(&self, spec: &CookieSpec, cookie: &ReceivedCookie) {
        self.had_stale_cookie.store(true, Ordering::Relaxed);
        self.remove(spec, cookie);
    }

    pub fn had_stale_cookie(&self) -> bool {
        self.had_stale_cookie.load(Ordering::Relaxed)
    }

    pub fn write_changes(&self, reply: &mut HeaderMap) {
        for line in self.changes().drain(..).filter_map(|cookie| cookie.to_string().try_into().ok()) {
            reply.append(header::SET_COOKIE, line);
        }
    }

    fn set(&self, spec: &CookieSpec, name: &str, value: &str, lifetime_ms: Option<i64>) {
        let cookie = Cookie::build((name.to_owned(), value.to_owned())).path(spec.path.clone());
        let mut cookie = cookie.http_only(true).same_site(SameSite::Lax).secure(spec.secure).build();
        cookie.set_max_age(lifetime_ms.map(Duration::milliseconds));
        let mut changes = self.changes();
        changes.retain(|earlier| earlier.name() != name);
        changes.push(cookie);
    }

    fn changes(&self) -> MutexGuard<'_, Vec<Cookie<'static>>> {
        self.changes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
