//! What travels between Picket's app and its server. Times are Unix milliseconds throughout.

/// Declares JSON objects: camelCase fields, and an OpenAPI schema when the server asks for one.
macro_rules! wire_types {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
        #[serde(rename_all = "camelCase")]
        $item
    )*};
}

pub mod auth;
pub mod error;
pub mod folders;
pub mod library;
pub mod sharing;
pub mod suggestions;
pub mod timeline;

pub use picket_auth_types::{Items, accounts, return_url, security};
