//! Every call to the API. The typed calls build a request, the [`interceptor`] adds the credential
//! and watches the reply, and [`transport`] does the sending.

mod account;
mod admin;
mod auth;
mod error;
mod interceptor;
mod library;
mod transport;

pub use admin::AuditFilter;
pub use error::ApiError;
pub use interceptor::{Client, api_url, use_client};
pub use library::{Retagging, Search};

pub type ApiResult<T> = Result<T, ApiError>;
