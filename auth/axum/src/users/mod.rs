//! Users, their roles, personal tokens and one-time links, in the database. The `accounts`, `oidc` and `proxy` modes
//! and the operator's commands all work through [`UserStore`].

mod editing;
mod enabled_methods;
pub mod export;
mod external;
mod invitations;
mod last_admin;
mod names;
#[cfg(feature = "passkeys")]
mod passkeys;
mod person;
mod personal_tokens;
mod queries;
mod roles;
mod store;

#[cfg(feature = "passkeys")]
pub use self::passkeys::StoredPasskey;
pub use self::{
    enabled_methods::{EnabledMethods, ExternalProvider},
    external::ExternalUser,
    names::key as name_key,
    person::{CredentialOrigin, PROXY_ISSUER, Person},
    personal_tokens::LiveToken,
    roles::{built_in_role, replace_role_scope},
    store::UserStore,
};
