//! Reads a request's cookies and collects the changes for its reply.

use std::sync::{
    Mutex, MutexGuard, PoisonError,
    atomic::{AtomicBool, Ordering},
};

use axum::http::{HeaderMap, HeaderValue, header};
use cookie::{Cookie, SameSite, time::Duration};

use crate::site::Site;

/// A cookie's name and attributes. All of ours are HttpOnly and SameSite=Lax.
#[derive(Clone)]
pub struct CookieSpec {
    name: String,
    /// Read if there is none of this name, and never changed: it may be another installation's.
    former_name: Option<String>,
    path: String,
    secure: bool,
}

impl CookieSpec {
    pub fn new(app: &str, role: &str, instance_id: &str, site: &Site) -> Self {
        let prefix = match (site.is_https(), site.base_path()) {
            (false, _) => "",
            (true, "") => "__Host-",
            (true, _) => "__Secure-",
        };
        let path = if site.base_path().is_empty() { "/" } else { site.base_path() };
        Self {
            name: format!("{prefix}{app}_{role}_{instance_id}"),
            former_name: None,
            path: path.to_owned(),
            secure: site.is_https(),
        }
    }

    pub fn formerly(self, former: Option<Self>) -> Self {
        Self { former_name: former.map(|former| former.name), ..self }
    }

    /// One of several cookies of this kind.
    #[cfg(feature = "oidc")]
    pub fn numbered(&self, number: &str) -> Self {
        Self { name: format!("{}_{number}", self.name), ..self.clone() }
    }

    fn with_value(&self, value: &str) -> Cookie<'static> {
        let cookie = Cookie::build((self.name.clone(), value.to_owned())).path(self.path.clone());
        cookie.http_only(true).same_site(SameSite::Lax).secure(self.secure).build()
    }
}

pub struct CookieJar {
    received: Vec<HeaderValue>,
    changes: Mutex<Vec<Cookie<'static>>>,
    held_a_stale_one: AtomicBool,
}

impl CookieJar {
    pub fn of(headers: &HeaderMap) -> Self {
        let received = headers.get_all(header::COOKIE).iter().cloned().collect();
        Self { received, changes: Mutex::default(), held_a_stale_one: AtomicBool::new(false) }
    }

    pub fn get(&self, spec: &CookieSpec) -> Option<String> {
        let named = |name: &str| self.whose_name(|other| other == name).next().map(|(_, value)| value);
        named(&spec.name).or_else(|| named(spec.former_name.as_ref()?))
    }

    /// All that [`CookieSpec::numbered`] has made of `kind`, each with its value.
    #[cfg(feature = "oidc")]
    pub fn all_numbered(&self, kind: &CookieSpec) -> Vec<(CookieSpec, String)> {
        let start = kind.numbered("").name;
        let all = self.whose_name(|name| name.starts_with(&start));
        all.map(|(name, value)| (CookieSpec { name, ..kind.clone() }, value)).collect()
    }

    fn whose_name(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = (String, String)> {
        self.received.iter().flat_map(move |line| {
            // Lossy, so that another app's odd cookie on this host does not hide ours.
            let line = String::from_utf8_lossy(line.as_bytes());
            let ours = Cookie::split_parse(line.as_ref()).flatten().filter(|cookie| is_wanted(cookie.name()));
            Vec::from_iter(ours.map(|cookie| (cookie.name().to_owned(), cookie.value().to_owned())))
        })
    }

    /// Without a lifetime, the cookie lasts until the browser closes.
    pub fn set(&self, spec: &CookieSpec, value: &str, lifetime_ms: Option<i64>) {
        let mut cookie = spec.with_value(value);
        cookie.set_max_age(lifetime_ms.map(Duration::milliseconds));
        self.withdraw(spec);
        self.changes().push(cookie);
    }

    /// Takes back a cookie that was set for this reply, and gives its value.
    pub fn withdraw(&self, spec: &CookieSpec) -> Option<String> {
        let mut changes = self.changes();
        let position = changes.iter().position(|cookie| cookie.name() == spec.name)?;
        Some(changes.remove(position).value().to_owned())
    }

    pub fn remove(&self, spec: &CookieSpec) {
        self.withdraw(spec);
        if self.get(spec).is_some() {
            self.set(spec, "", Some(0));
        }
    }

    /// Removes a credential that is no longer good, and notes it for the words of a 401.
    pub fn discard_stale(&self, spec: &CookieSpec) {
        self.held_a_stale_one.store(true, Ordering::Relaxed);
        self.remove(spec);
    }

    pub fn held_a_stale_one(&self) -> bool {
        self.held_a_stale_one.load(Ordering::Relaxed)
    }

    pub fn write_changes(&self, reply: &mut HeaderMap) {
        for line in self.changes().drain(..).filter_map(|cookie| cookie.to_string().try_into().ok()) {
            reply.append(header::SET_COOKIE, line);
        }
    }

    fn changes(&self) -> MutexGuard<'_, Vec<Cookie<'static>>> {
        self.changes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
