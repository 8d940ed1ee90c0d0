//! Who is calling, and what they may do. Knows nothing of images.
//!
//! A handler names its need with an extractor, such as `Require<need::Upload>`. The extractor asks the
//! `Auth` chain, which asks each `Provider` in turn. `providers::assemble` picks those, once, at start.

mod audience;
pub mod audit;
mod authorization;
mod chain;
mod client;
mod cookies;
pub mod directory;
mod extract;
mod gate;
mod identity;
mod jwt;
mod layer;
pub mod need;
mod origin;
mod password;
mod provider;
pub mod providers;
mod redis;
mod refusal;
mod revocations;
mod routes;
pub mod sessions;
pub mod settings;
mod strength;
mod throttle;
mod token;
mod totp;

pub use self::{
    audience::Audience,
    chain::Auth,
    extract::{Require, require_bearer},
    password::{PasswordHash, PasswordRules, Passwords},
    redis::Redis,
    revocations::wait_for_next_second,
    token::new_token,
    totp::SecondFactors,
};
