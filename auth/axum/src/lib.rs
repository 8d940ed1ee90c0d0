//! Authentication and authorization for an axum app, as middleware and extractors.
//!
//! Settings choose the sign-in mode: an owner with a JWT, an API token, HTTP Basic, a shared key, accounts with roles,
//! OIDC, or a reverse proxy's headers. Rate limits on wrong passwords, revocation, CSRF protection and safe cookies are
//! built in.
//!
//! ```no_run
//! use std::net::SocketAddr;
//!
//! use axum::{Router, routing::get};
//! use picket_auth::{App, Settings, SignedIn};
//!
//! # #[tokio::main]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let auth = Settings::from_env(App::new("Hello")).start().await?;
//! let routes = Router::new().route("/api/hello", get(async |SignedIn(user): SignedIn| user.username));
//! let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
//! axum::serve(listener, auth.protect(routes).into_make_service_with_connect_info::<SocketAddr>()).await?;
//! # Ok(()) }
//! ```
//!
//! [`Auth::protect`] adds the middleware and the sign-in routes. A handler states what it needs in its signature, with
//! the extractor [`SignedIn`] or [`Require`]. [`SignInMode`] adds a mode of your own, [`Issuer`] supports share links,
//! and [`UserManager`] manages users from your app's commands.
//!
//! The features `oidc`, `passkeys`, `postgres`, `redis` and `testing` are off by default.

#![deny(missing_docs)]

mod audit;
mod auth;
mod credentials;
mod db;
mod deprecated;
#[cfg(feature = "oidc")]
pub mod device_flow;
mod error;
mod guests;
mod middleware;
#[cfg(feature = "oidc")]
mod oidc_client;
mod providers;
mod refusal;
mod request;
mod routes;
mod sessions;
mod settings;
mod sign_in;
mod site;
#[cfg(feature = "testing")]
pub mod testing;
mod user_manager;
mod users;

/// The attribute needed to implement [`SignInMode`].
pub use async_trait::async_trait;
pub use picket_auth_types::{self as types, Admin, App, auth::Secret, permissions};

#[doc(hidden)]
#[allow(deprecated)]
pub use self::deprecated::{Audience, Host, People, Sponsor};
pub use self::{
    auth::Auth,
    db::Database,
    error::AuthError as Error,
    guests::{Guest, Issuer},
    middleware::caller::{Caller, Need, OrMedia, Require, RoleHolders, SignedIn, require_bearer},
    settings::Settings,
    sign_in::custom_mode::{Member, SignInMode},
    site::Site,
    user_manager::UserManager,
    users::export::UserExport,
};
// For Picket's server only. These may change in any release.
#[doc(hidden)]
pub use self::{settings::table as settings_table, users::replace_role_scope};
