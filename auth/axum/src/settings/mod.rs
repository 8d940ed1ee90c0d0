//! What the host chose, and what the app adds to it, before sign-in starts.

mod active_modes;
mod app_check;
#[cfg(feature = "oidc")]
pub(crate) mod oidc;
mod parse;
pub(crate) mod proxy;
mod reader;
#[doc(hidden)]
pub mod table;
pub(crate) mod values;

use std::{cell::RefCell, net::SocketAddr, sync::Arc};

use axum::response::{IntoResponse, Response};
use picket_auth_types::{App, auth::Method};
use picket_base::{
    db::Db,
    settings::{Report, ensure_no_problems},
};

use self::{
    modes::{Mode, Parsed},
    reader::Reader,
    table::{ALLOW_INSECURE, AUTH_MODE},
};
use crate::{
    credentials::password::Passwords, db, db::Database, error::Error, sign_in::custom_mode::SignInMode,
    site::Site,
};

/// Gives the reply for a scope that the app cannot read.
pub(crate) type ScopeCheck = Arc<dyn Fn(&str) -> Option<Response> + Send + Sync>;

/// The sign-in settings. Reading them never fails: [`Settings::start`] names every fault at once.
/// Make them inside a Tokio runtime, and once: each keeps its [`App`] for the life of the process.
#[derive(Clone)]
pub struct Settings {
    pub(crate) app: &'static App,
    pub(crate) parsed: Parsed,
    pub(crate) listening: Option<SocketAddr>,
    pub(crate) check_scope: ScopeCheck,
    pub(crate) own_modes: Vec<(&'static str, Arc<dyn SignInMode>)>,
    database: Option<Database>,
    methods: Vec<Method>,
    sets_up_a_mode: bool,
    prefix: &'static str,
    report: Report,
}

impl Settings {
    /// From environment variables such as `AUTH_MODE`. A secret one can also be a file, named in `NAME_FILE`.
    pub fn from_env(app: App) -> Self {
        Self::from_env_with_prefix(app, "")
    }

    /// The same, where each name begins with `prefix`, as in `NOTES_AUTH_MODE`.
    pub fn from_env_with_prefix(app: App, prefix: &'static str) -> Self {
        let faults = RefCell::new(Vec::new());
        let look_up = |name| {
            reader::from_environment(prefix, name)
                .map_err(|fault| faults.borrow_mut().push((name, fault)))
                .ok()?
        };
        let mut settings = Self { prefix, ..Self::read(app, look_up) };
        let mut faults = faults.into_inner();
        faults.sort();
        faults.dedup();
        settings.report.problems.splice(..0, faults);
        settings
    }

    /// From anywhere else: `look_up` gives the text of the setting with a variable's name.
    pub fn read(app: App, look_up: impl Fn(&'static str) -> Option<String>) -> Self {
        let mut reader = Reader { look_up: &look_up, report: Report::default() };
        let methods = active_modes::active_modes(&mut reader);
        let no_scopes = |scope: &str| {
            let refusal =
                || Error::InvalidRequest("This app has no scopes. Leave it empty".to_owned()).into_response();
            (!scope.trim().is_empty()).then(refusal)
        };
        Self {
            parsed: parse::parse(&mut reader, &app, &methods),
            app: Box::leak(Box::new(app)),
            listening: None,
            check_scope: Arc::new(no_scopes),
            own_modes: Vec::new(),
            database: None,
            methods,
            sets_up_a_mode: active_modes::sets_up_a_mode(&reader),
            prefix: "",
            report: reader.report,
        }
    }

    /// In place of `DATABASE_URL`, whose default is the SQLite file `SHORT_NAME.db` in the working folder.
    pub fn database(self, database: Database) -> Self {
        Self { database: Some(database), ..self }
    }

    /// Where the app listens, for the links that are printed. Unless that is loopback, others are taken to reach it,
    /// and running with no sign-in or the default access key takes `ALLOW_INSECURE=true`.
    pub fn listening_on(self, address: SocketAddr) -> Self {
        Self { listening: Some(address), ..self }
    }

    /// Lets admins give roles a scope that passes `check`, whose error is the reply. Without this, a role can have none.
    pub fn scopes<E: IntoResponse>(
        self,
        check: impl Fn(&str) -> Result<(), E> + Send + Sync + 'static,
    ) -> Self {
        Self { check_scope: Arc::new(move |scope| check(scope).err().map(E::into_response)), ..self }
    }

    /// Adds a mode of your own, which `AUTH_MODE=name` turns on.
    pub fn mode(mut self, name: &'static str, mode: impl SignInMode) -> Self {
        self.own_modes.push((name, Arc::new(mode)));
        self
    }

    /// The modes that are chosen.
    pub fn methods(&self) -> &[Method] {
        &self.methods
    }

    /// Whether any setting chooses or sets up a mode, beyond naming the default.
    pub fn sets_up_a_mode(&self) -> bool {
        self.sets_up_a_mode
    }

    /// What `PUBLIC_URL` says.
    pub fn site(&self) -> &Site {
        &self.parsed.site
    }

    /// Each faulty setting's name, and the rest of a sentence that begins with it.
    pub fn problems(&self) -> Vec<(&'static str, String)> {
        let mut problems = self.report.problems.clone();
        match &self.parsed.mode {
            Mode::Custom { name, .. } if self.own_mode(name).is_none() => {
                let own = String::from_iter(self.own_modes.iter().map(|(name, _)| format!("{name}, ")));
                let known = "owner, token, basic, access-key, accounts, oidc, proxy and disabled, or \"accounts,oidc\"";
                problems.push((AUTH_MODE.name, format!("must be one of {own}{known}, not {name:?}.")));
            }
            Mode::Disabled if self.must_be_secure() => {
                let fault = format!(
                    "is needed to run with no sign-in where others can reach {} (it does not listen on loopback, or \
                     PUBLIC_URL is set). Choose another AUTH_MODE, or set ALLOW_INSECURE=true.",
                    self.app.name
                );
                problems.push((ALLOW_INSECURE.name, fault));
            }
            _ => {}
        }
        problems
    }

    /// What is odd but harmless, such as a setting of a mode that is off. Starting logs them.
    pub fn warnings(&self) -> &[String] {
        &self.report.warnings
    }

    /// The name and default of each setting that has one in this mode.
    pub fn defaults(&self) -> &[(&'static str, String)] {
        &self.report.defaults
    }

    pub(crate) fn validate(&self, is_required: impl Fn(&str) -> bool) -> anyhow::Result<()> {
        app_check::check(self.app)?;
        let problems = self.problems().into_iter().filter(|(name, _)| is_required(name));
        ensure_no_problems(problems.map(|(name, fault)| format!("{}{name} {fault}", self.prefix)))
    }

    pub(crate) fn own_mode(&self, name: &str) -> Option<&Arc<dyn SignInMode>> {
        self.own_modes.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, mode)| mode)
    }

    /// Others can reach the server, and the host has not waived the checks that follow from that.
    pub(crate) fn must_be_secure(&self) -> bool {
        let is_local = self.listening.is_some_and(|address| address.ip().is_loopback());
        !self.parsed.allows_insecure && (!is_local || self.parsed.site.url().is_some())
    }

    pub(crate) fn passwords(&self) -> Passwords {
        Passwords::new(self.app, self.parsed.password_rules)
    }

    pub(crate) async fn open_database(&self) -> anyhow::Result<Db> {
        let Database(db) = match (&self.database, &self.parsed.database_url) {
            (Some(given), _) => given.clone(),
            (None, Some(url)) => Database::open(url.expose().trim()).await?,
            (None, None) => Database::open(&format!("sqlite:{}.db", self.app.short_name)).await?,
        };
        db::migrate(&db, self.app.name).await?;
        Ok(db)
    }
}
