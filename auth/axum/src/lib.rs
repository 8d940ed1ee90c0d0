//! Sign-in for an axum app. Which mode is on is a matter of settings: an owner with a JWT, an API token,
//! HTTP Basic, a shared key, accounts with roles, or OIDC. Guess limits, revocation, the cross-origin check
//! and safe cookies come with each.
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
//! A handler states its need in its signature, with [`SignedIn`] or [`Require`]. [`SignInMode`] adds a mode of
//! your own, [`Sponsor`] is for links that you hand out, and [`Host`] is for your app's commands.
//!
//! The features `oidc`, `passkeys`, `postgres`, `redis` and `testing` are off by default.

#![deny(missing_docs)]

mod audit;
mod auth;
mod authorization;
mod caller;
mod chain;
mod client;
mod cookies;
mod db;
#[cfg(feature = "oidc")]
pub mod device_flow;
mod directory;
#[cfg(feature = "oidc")]
mod discovery;
mod error;
mod extract;
mod gate;
mod guests;
mod host;
mod identity;
mod jwt;
mod jwt_back_end;
mod layer;
mod mode;
mod openapi;
mod origin;
mod password;
mod provider;
mod providers;
mod redis;
mod refusal;
mod revocations;
mod routes;
mod sessions;
mod settings;
mod site;
mod strength;
#[cfg(feature = "testing")]
pub mod testing;
mod throttle;
mod token;
mod totp;
#[cfg(feature = "oidc")]
mod trust;

/// For implementing [`SignInMode`].
pub use async_trait::async_trait;
pub use picket_auth_types::Admin;
pub use picket_auth_types::App;
pub use picket_auth_types::auth::Secret;
pub use picket_auth_types::permissions;
pub use picket_auth_types::{self as types};

pub use self::auth::Auth;
pub use self::caller::Audience;
pub use self::caller::Caller;
pub use self::caller::Need;
pub use self::caller::OrMedia;
pub use self::caller::Require;
pub use self::caller::SignedIn;
pub use self::caller::require_bearer;
pub use self::db::Database;
pub use self::directory::portable::People;
pub use self::error::AuthError as Error;
pub use self::guests::Guest;
pub use self::guests::Sponsor;
pub use self::host::Host;
pub use self::mode::Member;
pub use self::mode::SignInMode;
pub use self::settings::Settings;
pub use self::site::Site;
