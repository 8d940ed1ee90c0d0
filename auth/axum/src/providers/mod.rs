//! A provider for each sign-in mode, and the one place that chooses among them.

pub mod access_key;
mod accounts;
mod api_token;
mod basic;
mod custom;
mod disabled;
mod media_cookie;
#[cfg(feature = "oidc")]
pub mod oidc;
pub mod owner;
mod proxy;
mod toolkit;

use std::sync::Arc;

use anyhow::Context;
use picket_auth_types::{
    App,
    auth::{AuthConfig, Method, Secret},
    fill,
};
use picket_base::{
    clock::{SECOND, now_ms},
    db::Db,
};

use self::{
    access_key::AccessKey,
    accounts::{Members, PasswordSignIn, PersonalTokens},
    api_token::ApiToken,
    basic::Basic,
    custom::Custom,
    disabled::Disabled,
    owner::Owner,
    proxy::Proxy,
    toolkit::Toolkit,
};
use crate::{
    middleware::{chain::ProviderChain, provider::Provider},
    refusal,
    settings::{
        Settings,
        values::{AccountSettings, Mode},
    },
    users::UserStore,
};

#[derive(Default)]
struct Chosen {
    methods: Vec<Method>,
    providers: Vec<Arc<dyn Provider>>,
    user_store: Option<UserStore>,
    first_admin_token: Option<Secret>,
}

impl Chosen {
    fn with(mut self, method: Method, provider: impl Provider + 'static) -> Self {
        self.methods.push(method);
        self.providers.push(Arc::new(provider));
        self
    }
}

/// Starts the providers of the active mode. While there is no admin, it also returns the token of the link that creates
/// one.
pub async fn assemble(settings: &Settings, db: Db) -> anyhow::Result<(ProviderChain, Option<Secret>)> {
    crate::credentials::jwt_backend::choose();
    let (kit, parsed) = (Toolkit::new(settings, db).await?, &settings.parsed);
    parsed.audit.prune(&kit.db, now_ms()).await?;
    tokio::spawn(parsed.audit.enforce(kit.db.clone()));

    let Chosen { mut methods, mut providers, user_store, first_admin_token } = choose(settings, &kit).await?;
    if let Some(token) = &parsed.api_token {
        // It goes first, because `Basic` refuses any credential that it does not know.
        providers.insert(0, Arc::new(ApiToken::new(token, providers.is_empty(), &kit)?));
        methods.push(Method::Token);
    }
    let missing_credential_message = match &parsed.mode {
        _ if methods.contains(&Method::Proxy) => proxy::NO_USER_HEADER,
        Mode::AccessKey { .. } | Mode::Accounts(_) | Mode::Custom { .. } => "You are not signed in",
        _ => refusal::MISSING_HEADER,
    };
    let chain = ProviderChain {
        app: kit.app,
        visitor: kit.app.find_role(App::VISITOR).filter(|_| parsed.public_read).map(Into::into),
        providers,
        config: fill!(AuthConfig {
            methods,
            public_read: parsed.public_read,
            can_remember: kit.long_lifetime.is_some(),
            min_password_length: parsed.password_rules.min_length
        }),
        missing_credential_message,
        protects_all_routes: matches!(parsed.mode, Mode::Basic(_)),
        media_cookie: kit.media_cookie(),
        device_cookie: kit.device_cookie(),
        trusted_proxies: parsed.trusted_proxies.clone(),
        recent_sign_in: i64::from(parsed.recent_sign_in_seconds) * SECOND,
        site: kit.site,
        db: kit.db,
        user_store,
        gate: kit.gate,
        passwords: kit.passwords,
        session_store: kit.session_store,
    };
    Ok((chain, first_admin_token))
}

async fn choose(settings: &Settings, kit: &Toolkit) -> anyhow::Result<Chosen> {
    let none = Chosen::default();
    Ok(match &settings.parsed.mode {
        Mode::Owner(owner) => none.with(Method::Owner, Owner::new(owner, kit).await?),
        Mode::Token => none,
        Mode::Basic(password) => none.with(Method::Basic, Basic::new(password, kit)),
        Mode::AccessKey { bootstrap, session_seconds } => none.with(
            Method::AccessKey,
            AccessKey::new(bootstrap, *session_seconds, settings.must_be_secure(), kit).await?,
        ),
        Mode::Accounts(accounts) => with_accounts(accounts, settings, kit).await?,
        Mode::Disabled => none.with(Method::Disabled, Disabled::new(kit)),
        Mode::Custom { name, session_seconds } => {
            let mode = settings.own_mode(name).context("there is no such mode")?;
            none.with(Method::Custom, Custom::new(name, mode.clone(), *session_seconds, kit))
        }
    })
}

/// Starts `accounts`, `oidc` or `proxy`. They differ in how a user is identified, and share users, roles and sessions.
async fn with_accounts(
    accounts: &AccountSettings,
    settings: &Settings,
    kit: &Toolkit,
) -> anyhow::Result<Chosen> {
    let members = Arc::new(Members::new(accounts, settings.check_scope.clone(), kit));
    let user_store = members.user_store.clone();
    user_store.apply_enabled_methods().await?;
    let mut all = Chosen {
        providers: vec![members.clone(), Arc::new(PersonalTokens(members.clone()))],
        ..Chosen::default()
    };
    if accounts.passwords {
        all = all.with(Method::Accounts, PasswordSignIn::new(members.clone()).await?);
        if user_store.needs_setup().await? {
            all.first_admin_token = Some(user_store.invite_first_admin().await?);
        }
    }
    if let Some(settings) = accounts.proxy.clone() {
        all = all.with(Method::Proxy, Proxy { settings, members: members.clone() });
    }
    #[cfg(feature = "oidc")]
    if let Some(oidc) = &accounts.oidc {
        all = all.with(Method::Oidc, oidc::Oidc::new(oidc, members, kit).await?);
    }
    if all.first_admin_token.is_none() && !user_store.has_admin().await? {
        let hint =
            kit.app.commands.make_admin.map(|command| format!(". `{command}` makes one of someone who can"));
        tracing::warn!("no admin can sign in yet{}", hint.unwrap_or_default());
    }
    Ok(Chosen { user_store: Some(user_store), ..all })
}
