//! Starts sign-in, and adds its routes and middleware to an app's router.

use std::sync::Arc;

use axum::{Router, extract::DefaultBodyLimit, middleware};
use picket_base::extract::MAX_BODY_BYTES;
use utoipa_axum::router::OpenApiRouter;

use crate::{
    error::{AuthError, Error},
    middleware::{chain::ProviderChain, extractors::Authenticated, layer},
    providers,
    routes::{self, openapi},
    settings::Settings,
};

/// The running sign-in system. [`Settings::start`] creates it, and a clone is cheap.
#[derive(Clone)]
pub struct Auth(pub(crate) Arc<ProviderChain>);

impl Settings {
    /// Checks the settings, migrates the crate's tables, and starts the chosen mode. In `accounts` mode with no admin
    /// yet, it prints a link that creates the first one.
    pub async fn start(self) -> Result<Auth, AuthError> {
        let starting = async {
            self.validate(|_| true)?;
            self.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
            providers::assemble(&self, self.open_database().await?).await
        };
        let (chain, first_admin_token) = starting.await.map_err(AuthError::internal)?;
        if let Some(token) = first_admin_token {
            println!("There are no accounts yet. Make the first admin with this link, which works once:");
            println!("{}", self.site().link(self.listening, self.app.invite_page, &token));
        }
        Ok(Auth(Arc::new(chain)))
    }
}

impl Auth {
    /// Adds the sign-in routes to `routes`, and wraps them all in the middleware that the extractors need.
    ///
    /// The middleware provides CSRF protection: it refuses writes and WebSockets from other sites. In `basic` mode it
    /// also asks everyone for the password. Call this last, after any fallback.
    ///
    /// Serve the result with `into_make_service_with_connect_info::<SocketAddr>()`, because rate limits are kept per
    /// client address.
    #[doc(alias("middleware", "layer", "CSRF", "rate limit"))]
    pub fn protect(&self, routes: Router) -> Router {
        let own = Router::from(self.routes()).method_not_allowed_fallback(async || Error::MethodNotAllowed);
        let mut all = routes.merge(own.layer(DefaultBodyLimit::max(MAX_BODY_BYTES)));
        if self.0.protects_all_routes {
            all = all.layer(middleware::from_extractor::<Authenticated>());
        }
        all.layer(middleware::from_fn_with_state(self.0.clone(), layer::auth_middleware))
    }

    /// Returns the OpenAPI document of the routes that [`Self::protect`] adds in the active mode.
    pub fn openapi(&self) -> serde_json::Value {
        openapi::complete(&self.routes().into_openapi(), self.0.app)
    }

    /// Checks that the session store can be read. Use it in a readiness probe.
    pub async fn ping(&self) -> Result<(), AuthError> {
        Ok(self.0.session_store.ping().await?)
    }

    /// Waits up to three seconds for background writes to finish. Call it before your server exits. Audit entries and
    /// the times at which sessions were last used are written in the background.
    pub async fn finish_writes(&self) {
        self.0.db.finish_background_writes().await;
    }

    fn routes(&self) -> OpenApiRouter {
        let shared = routes::common::routes().merge(routes::audit::routes());
        let all = self.0.providers.iter().fold(shared, |all, provider| all.merge(provider.clone().routes()));
        OpenApiRouter::new().nest(self.0.app.routes_at(), all)
    }
}
