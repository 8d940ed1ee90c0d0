//! The operator's sign-in settings, and what the app adds to them before sign-in starts.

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
    reader::Reader,
    table::{ALLOW_INSECURE, AUTH_MODE},
    values::{Mode, Parsed},
};
use crate::{
    credentials::password::Passwords,
    db::{self, Database},
    error::Error,
    sign_in::custom_mode::SignInMode,
    site::Site,
};

/// Checks a role's scope, and returns the error response if the app cannot read it.
pub(crate) type ScopeCheck = Arc<dyn Fn(&str) -> Option<Response> + Send + Sync>;

/// The sign-in settings. Reading them never fails: [`Settings::start`] reports every fault at once.
///
/// Create them inside a Tokio runtime, and only once, since each keeps its [`App`] for the life of the process.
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
    /// Reads the settings from environment variables such as `AUTH_MODE`. A secret can also be in a file that
    /// `NAME_FILE` names.
    pub fn from_env(app: App) -> Self {
        Self::from_env_with_prefix(app, "")
    }

    /// Reads the settings from environment variables that begin with `prefix`, as in `NOTES_AUTH_MODE`.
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

    /// Reads the settings from any other source. `look_up` takes a variable's name, and returns that setting's text.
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

    /// Uses `database` in place of `DATABASE_URL`, whose default is the SQLite file `SHORT_NAME.db` in the working
    /// folder.
    pub fn database(self, database: Database) -> Self {
        Self { database: Some(database), ..self }
    }

    /// Sets the address on which the app listens, which printed links use. Unless it is loopback, the app is assumed to
    /// be reachable by others, and running with no sign-in or the default access key needs `ALLOW_INSECURE=true`.
    pub fn listening_on(self, address: SocketAddr) -> Self {
        Self { listening: Some(address), ..self }
    }

    /// Lets admins give a role any scope that passes `check`, whose error becomes the response. Without this, they can
    /// give none.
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

    /// Returns the active sign-in modes.
    pub fn methods(&self) -> &[Method] {
        &self.methods
    }

    /// Returns whether any setting chooses or configures a mode, other than by naming the default.
    pub fn sets_up_a_mode(&self) -> bool {
        self.sets_up_a_mode
    }

    /// Returns the app's public address, from `PUBLIC_URL`.
    pub fn site(&self) -> &Site {
        &self.parsed.site
    }

    /// Returns each faulty setting's name, with the rest of a sentence that begins with that name.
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

    /// Returns warnings about harmless oddities, such as a setting for a mode that is off. [`Self::start`] logs them.
    pub fn warnings(&self) -> &[String] {
        &self.report.warnings
    }

    /// Returns the name and default of each setting that has a default in the active mode.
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

    /// Whether others can reach the server, and the operator has not set `ALLOW_INSECURE`.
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
