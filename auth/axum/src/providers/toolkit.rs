//! The shared resources from which providers are built.

use std::sync::Arc;

use picket_auth_types::{App, BuiltInRole};
use picket_base::db::Db;

use crate::{
    credentials::password::Passwords,
    db::Redis,
    error::Result,
    request::{cookies::CookieSpec, instance::Instance},
    sessions::{self, Lifetime, SessionStore, Sessions},
    settings::Settings,
    sign_in::{gate::Gate, rate_limit::RateLimiter, token_buckets::Buckets},
    site::Site,
};

pub struct Toolkit {
    pub app: &'static App,
    pub db: Db,
    pub redis: Option<Redis>,
    pub session_store: SessionStore,
    pub gate: Arc<Gate>,
    pub passwords: Passwords,
    pub site: Site,
    /// The lifetime of a remembered sign-in, if those are allowed.
    pub long_lifetime: Option<Lifetime>,
    instance: Instance,
}

impl Toolkit {
    pub async fn new(settings: &Settings, db: Db) -> Result<Self> {
        let redis = settings.parsed.redis.clone();
        let shared_buckets: Option<Arc<dyn Buckets>> = match &redis {
            #[cfg(feature = "redis")]
            Some(redis) => Some(Arc::new(redis.clone())),
            _ if db.is_postgres() => Some(Arc::new(db.clone())),
            _ => None,
        };
        Ok(Self {
            app: settings.app,
            session_store: sessions::open_store(&db, redis.as_ref()),
            gate: Arc::new(Gate::new(
                db.clone(),
                RateLimiter::new(shared_buckets),
                settings.parsed.attempts_per_minute,
            )),
            passwords: settings.passwords(),
            site: settings.site().clone(),
            long_lifetime: Lifetime::remembered(settings.parsed.remember_seconds, &db).await?,
            instance: Instance::of(&db).await?,
            redis,
            db,
        })
    }

    /// Returns the admin role, which the user of a single-user mode has.
    pub fn admin(&self) -> &'static BuiltInRole {
        &self.app.roles[0]
    }

    pub fn cookie(&self, kind: &str) -> CookieSpec {
        CookieSpec::new(&self.app.short_name, kind, &self.instance.id, &self.site)
    }

    /// Describes a cookie that is still accepted after the database has been moved.
    fn lasting_cookie(&self, kind: &str) -> CookieSpec {
        let former = |id: &str| CookieSpec::new(&self.app.short_name, kind, id, &self.site);
        self.cookie(kind).formerly(self.instance.former_id.as_deref().map(former))
    }

    pub fn device_cookie(&self) -> CookieSpec {
        self.lasting_cookie("device")
    }

    pub fn media_cookie(&self) -> CookieSpec {
        self.cookie("media")
    }

    pub fn sessions(&self, lifetime: Lifetime) -> Sessions {
        Sessions {
            store: self.session_store.clone(),
            cookie: self.lasting_cookie("session"),
            lifetime,
            long_lifetime: self.long_lifetime,
        }
    }
}
