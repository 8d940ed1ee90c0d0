//! A provider for each sign-in mode, and the one place that chooses among them.

pub mod access_key;
mod accounts;
mod api_token;
mod basic;
mod disabled;
mod media_pass;
pub mod oidc;
pub mod owner;

use std::sync::Arc;

use picket_api::auth::{AuthConfig, IdpMode, Method};

use self::{access_key::AccessKey, api_token::ApiToken, basic::Basic, disabled::Disabled, owner::Owner};
use super::{
    Auth, Passwords, Redis,
    cookies::CookieSpec,
    gate::Gate,
    provider::Provider,
    refusal,
    sessions::{self, Lifetime, SessionStore, Sessions},
    settings::{AuthSettings, Mode},
    throttle::{Buckets, Throttle},
};
use crate::{
    clock::{SECOND, now_ms},
    db::Db,
    random,
    site::Site,
};

/// What providers are built from.
pub struct Toolkit {
    db: Db,
    redis: Option<Redis>,
    session_store: Arc<dyn SessionStore>,
    gate: Arc<Gate>,
    passwords: Passwords,
    site: Site,
    instance_id: String,
}

impl Toolkit {
    async fn new(settings: &AuthSettings, db: Db) -> anyhow::Result<Self> {
        let redis = settings.redis.clone();
        let shared_buckets: Option<Arc<dyn Buckets>> = match &redis {
            Some(redis) => Some(Arc::new(redis.clone())),
            None if db.is_shared() => Some(Arc::new(db.clone())),
            None => None,
        };
        Ok(Self {
            session_store: sessions::open_store(&db, redis.as_ref()),
            gate: Arc::new(Gate::new(
                db.clone(),
                Throttle::new(shared_buckets),
                settings.attempts_per_minute,
            )),
            passwords: Passwords::new(settings.password_rules),
            site: settings.site.clone(),
            instance_id: db.value_or_insert("instance_id", &hex::encode(random::bytes::<4>())).await?,
            redis,
            db,
        })
    }

    fn cookie(&self, role: &str) -> CookieSpec {
        CookieSpec::new(role, &self.instance_id, &self.site)
    }

    fn media_cookie(&self) -> CookieSpec {
        self.cookie("media")
    }

    fn sessions(&self, lifetime: Lifetime) -> Sessions {
        Sessions { store: self.session_store.clone(), cookie: self.cookie("session"), lifetime }
    }
}

pub async fn assemble(settings: &AuthSettings, db: Db) -> anyhow::Result<Arc<Auth>> {
    let kit = Toolkit::new(settings, db).await?;
    settings.audit.prune(&kit.db, now_ms()).await?;
    tokio::spawn(settings.audit.enforce(kit.db.clone()));

    let (mut first_admin_token, mut directory) = (None, None);
    let (mut methods, mut providers): (Vec<Method>, Vec<Arc<dyn Provider>>) = match &settings.mode {
        Mode::Owner(owner) => (vec![Method::Owner], vec![Arc::new(Owner::new(owner, &kit).await?)]),
        Mode::Token => (vec![], vec![]),
        Mode::Basic(password) => (vec![Method::Basic], vec![Arc::new(Basic::new(password, &kit))]),
        Mode::AccessKey { bootstrap, session_seconds } => {
            let provider = AccessKey::new(bootstrap, *session_seconds, settings.must_be_secure, &kit).await?;
            (vec![Method::AccessKey], vec![Arc::new(provider)])
        }
        Mode::Accounts(settings) => {
            let accounts = accounts::assemble(settings, &kit).await?;
            (first_admin_token, directory) = (accounts.first_admin_token, accounts.directory);
            (accounts.methods, accounts.providers)
        }
        Mode::Disabled => (vec![Method::Disabled], vec![Arc::new(Disabled::new())]),
    };
    if let Some(token) = &settings.api_token {
        let provider =
            if providers.is_empty() { ApiToken::alone(token, &kit)? } else { ApiToken::for_scripts(token) };
        // First, because Basic refuses whatever it does not know.
        providers.insert(0, Arc::new(provider));
        methods.push(Method::Token);
    }

    let uses_cookies = matches!(settings.mode, Mode::AccessKey { .. } | Mode::Accounts(_));
    Ok(Arc::new(Auth {
        providers,
        config: AuthConfig {
            mode: IdpMode::InternalIdp,
            methods,
            public_read: settings.public_read,
            supports_device_flow: false,
            min_password_length: settings.password_rules.min_length,
            needs_setup: false,
            issuer: None,
            client_id: None,
            audience: None,
        },
        when_missing: if uses_cookies { "You are not signed in" } else { refusal::MISSING_HEADER },
        covers_everything: matches!(settings.mode, Mode::Basic(_)),
        media_cookie: kit.media_cookie(),
        trusted_proxies: settings.trusted_proxies.clone(),
        first_admin_token,
        recent_sign_in: i64::from(settings.recent_sign_in_seconds) * SECOND,
        site: kit.site,
        db: kit.db,
        directory,
        session_store: kit.session_store,
    }))
}
