//! The HTTP client. A [`Request`] goes through the [`interceptor`], which adds the credential and checks the reply,
//! and [`transport`] sends it. [`account`], [`admin`] and [`auth`] are typed calls to the sign-in routes.

mod account;
mod admin;
mod auth;
mod error;
mod handle;
mod interceptor;
mod message;
mod renewal;
mod transport;

pub use self::{
    admin::AuditFilter,
    error::{ApiError, ApiResult},
    handle::{Client, use_client},
    message::{Reply, Request},
};
