//! What providers are built from.

use std::sync::Arc;

use picket_auth_types::{App, BuiltInRole};
use picket_base::{db::Db, random};

use crate::{
    cookies::CookieSpec,
    db::Values,
    error::Result,
    gate::Gate,
    password::Passwords,
    redis::Redis,
    sessions::{self, Lifetime, SessionStore, Sessions},
    settings::Settings,
    site::Site,
    throttle::{Buckets, Throttle},
};

pub struct Toolkit {
    pub app: &'static App,
    pub db: Db,
    pub redis: Option<Redis>,
    pub session_store: Arc<dyn SessionStore>,
    pub gate: Arc<Gate>,
    pub passwords: Passwords,
    pub site: Site,
    instance_id: String,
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
                Throttle::new(shared_buckets),
                settings.parsed.attempts_per_minute,
            )),
            passwords: settings.passwords(),
            site: settings.site().clone(),
            instance_id: db.value_or_insert("instance_id", &hex::encode(random::bytes::<4>())).await?,
            redis,
            db,
        })
    }

    /// The role of a mode's one user.
    pub fn admin(&self) -> &'static BuiltInRole {
        &self.app.roles[0]
    }

    pub fn cookie(&self, role: &str) -> CookieSpec {
        CookieSpec::new(&self.app.short_name, role, &self.instance_id, &self.site)
    }

    pub fn media_cookie(&self) -> CookieSpec {
        self.cookie("media")
    }

    pub fn sessions(&self, lifetime: Lifetime) -> Sessions {
        Sessions { store: self.session_store.clone(), cookie: self.cookie("session"), lifetime }
    }
}
