//! Named people, their roles, personal tokens and one-time links, in the database.
//! The `accounts` and `oidc` modes and the `picket user` commands all work through this.

mod doors;
mod external;
mod invitations;
mod last_admin;
mod names;
mod passkeys;
mod people;
mod person;
mod personal_tokens;
pub mod portable;
mod removed;
mod roles;
mod users;

use std::sync::Arc;

pub use self::{
    doors::{Doors, ProviderDoor},
    external::ExternalUser,
    names::key as name_key,
    passkeys::StoredPasskey,
    person::{Person, Proof},
    personal_tokens::LiveToken,
};
use super::{Passwords, sessions::SessionStore};
use crate::db::Db;

#[derive(Clone)]
pub struct Directory {
    db: Db,
    pub sessions: Arc<dyn SessionStore>,
    pub passwords: Passwords,
    pub doors: Arc<Doors>,
}

impl Directory {
    pub fn new(db: Db, sessions: Arc<dyn SessionStore>, passwords: Passwords, doors: Doors) -> Self {
        Self { db, sessions, passwords, doors: doors.into() }
    }
}
