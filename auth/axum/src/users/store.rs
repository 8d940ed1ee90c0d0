//! The handle through which users, roles and their credentials are read and changed.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use picket_auth_types::App;
use picket_base::db::Db;

use super::enabled_methods::EnabledMethods;
use crate::{credentials::password::Passwords, sessions::SessionStore};

/// Users and roles in the database. The other files of this folder add its methods, one subject each.
#[derive(Clone)]
pub struct UserStore {
    pub app: &'static App,
    pub db: Db,
    pub sessions: SessionStore,
    pub passwords: Passwords,
    pub enabled_methods: Arc<EnabledMethods>,
    pub(super) unsaved_token_uses: UnsavedUses,
}

impl UserStore {
    pub fn new(
        app: &'static App,
        db: Db,
        sessions: SessionStore,
        passwords: Passwords,
        enabled_methods: EnabledMethods,
    ) -> Self {
        Self {
            app,
            db,
            sessions,
            passwords,
            enabled_methods: enabled_methods.into(),
            unsaved_token_uses: Default::default(),
        }
    }
}

/// When each token was last used, by its id, until the database has that.
#[derive(Clone, Default)]
pub struct UnsavedUses(Arc<Mutex<HashMap<String, i64>>>);

impl UnsavedUses {
    pub fn lock(&self) -> MutexGuard<'_, HashMap<String, i64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
