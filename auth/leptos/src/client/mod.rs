//! Every call to the server. A [`Request`] goes through the [`interceptor`], which adds the credential and
//! watches the reply, and [`transport`] does the sending. The other files are the sign-in routes, typed.

mod account;
mod admin;
mod auth;
mod error;
mod exchange;
mod interceptor;
mod message;
mod renewal;
mod transport;

pub use self::{
    admin::AuditFilter,
    error::{ApiError, ApiResult},
    interceptor::{Client, use_client},
    message::{Reply, Request},
};
