//! Named people, their roles, personal tokens and one-time links, in the database.
//! The `accounts`, `oidc` and `proxy` modes and the host's commands all work through this.

mod doors;
mod external;
mod invitations;
mod last_admin;
mod names;
#[cfg(feature = "passkeys")]
mod passkeys;
mod people;
mod person;
mod personal_tokens;
pub mod portable;
mod removed;
mod roles;
mod users;

use std::sync::Arc;

use picket_auth_types::App;
use picket_base::db::Db;

use crate::credentials::password::Passwords;
use crate::sessions::SessionStore;

pub use self::doors::Doors;
pub use self::doors::PROXY_ISSUER;
pub use self::doors::ProviderDoor;
pub use self::external::ExternalUser;
pub use self::names::key as name_key;
#[cfg(feature = "passkeys")]
pub use self::passkeys::StoredPasskey;
pub use self::person::Person;
pub use self::person::Proof;
pub use self::personal_tokens::LiveToken;
pub use self::roles::built_in_role;

#[derive(Clone)]
pub struct Directory {
    pub app: &'static App,
    pub db: Db,
    pub sessions: SessionStore,
    pub passwords: Passwords,
    pub doors: Arc<Doors>,
    unsaved_token_uses: personal_tokens::UnsavedUses,
}

impl Directory {
    pub fn new(
        app: &'static App,
        db: Db,
        sessions: SessionStore,
        passwords: Passwords,
        doors: Doors,
    ) -> Self {
        Self { app, db, sessions, passwords, doors: doors.into(), unsaved_token_uses: Default::default() }
    }
}
