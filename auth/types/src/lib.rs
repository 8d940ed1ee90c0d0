//! What `picket-auth` and `picket-auth-leptos` share: the [`App`] that describes yours to both, and what goes
//! over the wire between them. Times are Unix milliseconds throughout.
//!
//! The structs may gain fields, so make one with [`fill!`] or from its `Default`.

#![deny(missing_docs)]

/// Declares JSON objects: camelCase fields, and an OpenAPI schema when the server asks for one.
macro_rules! wire_types {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
        #[serde(rename_all = "camelCase")]
        #[non_exhaustive]
        $item
    )*};
}

pub mod accounts;
mod app;
pub mod auth;
pub mod error;
mod permission;
pub mod return_url;
pub mod security;

pub use self::{
    app::{App, BuiltInRole, Commands},
    permission::{Admin, Permission},
};

/// A complete list, with no paging.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Items<T> {
    /// The items of the list.
    pub items: Vec<T>,
}

/// A struct literal for the types here. The fields that it leaves out have their defaults.
///
/// ```
/// use picket_auth_types::{accounts::NewAccount, fill};
///
/// let account = fill!(NewAccount { username: "someone".into() });
/// assert!(account.roles.is_empty());
/// ```
#[macro_export]
macro_rules! fill {
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
    ($type:ty { $($field:ident $(: $value:expr)?),* $(,)? }) => {{
        let mut filled: $type = Default::default();
        $(filled.$field = $crate::fill!(@value $field $($value)?);)*
        filled
    }};
}
