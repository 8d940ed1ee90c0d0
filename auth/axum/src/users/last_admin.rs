//! Keeps the app from losing its last admin, whichever change would do it.

use picket_auth_types::{Admin, Permission};
use sqlx::{Any, AnyConnection, Transaction};

use super::{person::Person, store::UserStore};
use crate::error::{Error, Result};

/// A transaction that changes who may do what. It refuses to commit if there was an admin and now is none, and it
/// deletes the one-time links made by anyone who stops being an admin.
pub struct LastAdminGuard<'a> {
    user_store: &'a UserStore,
    transaction: Transaction<'static, Any>,
    had_one: bool,
}

impl<'a> LastAdminGuard<'a> {
    pub async fn begin(user_store: &'a UserStore) -> Result<Self> {
        let mut transaction = user_store.db.begin().await?;
        let had_one = user_store.finds_admin(&mut transaction).await?;
        Ok(Self { user_store, transaction, had_one })
    }

    pub fn connection(&mut self) -> &mut AnyConnection {
        &mut self.transaction
    }

    pub async fn commit(mut self) -> Result<()> {
        if self.had_one && !self.user_store.finds_admin(&mut self.transaction).await? {
            return Err(Error::Conflict(
                "That would leave no admin who can sign in. Make someone else an admin first".to_owned(),
            ));
        }
        self.user_store.end_orphaned_links(&mut self.transaction).await?;
        Ok(self.transaction.commit().await?)
    }
}

impl UserStore {
    /// Whether there is an admin who can sign in by an enabled method.
    pub async fn has_admin(&self) -> Result<bool> {
        self.finds_admin(&mut *self.db.reader().acquire().await?).await
    }

    pub(super) async fn finds_admin(&self, connection: &mut AnyConnection) -> Result<bool> {
        let is_admin =
            |person: &Person| person.roles.iter().any(|role| role.grant.permissions.contains(&Admin.name()));
        let people = self.everyone(connection).await?;
        Ok(people.iter().any(|person| {
            is_admin(person) && self.enabled_methods.allow_sign_in(person) && !person.is_invited()
        }))
    }
}
