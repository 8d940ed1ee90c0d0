//! Keeps the app from losing its last admin, whichever change would do it.

use picket_auth_types::Admin;
use picket_auth_types::Permission;
use sqlx::Any;
use sqlx::AnyConnection;
use sqlx::Transaction;

use crate::users::Directory;
use crate::users::Person;
use crate::error::Error;
use crate::error::Result;

/// A change to who may do what. It will not commit if it found an admin and leaves none,
/// and it ends the links of anyone who stops being one.
pub struct KeepingAnAdmin<'a> {
    directory: &'a Directory,
    transaction: Transaction<'static, Any>,
    had_one: bool,
}

impl<'a> KeepingAnAdmin<'a> {
    pub async fn begin(directory: &'a Directory) -> Result<Self> {
        let mut transaction = directory.db.begin().await?;
        let had_one = directory.finds_admin(&mut transaction).await?;
        Ok(Self { directory, transaction, had_one })
    }

    pub fn connection(&mut self) -> &mut AnyConnection {
        &mut self.transaction
    }

    pub async fn commit(mut self) -> Result<()> {
        if self.had_one && !self.directory.finds_admin(&mut self.transaction).await? {
            return Err(Error::Conflict(
                "That would leave no admin who can sign in. Make someone else an admin first".to_owned(),
            ));
        }
        self.directory.end_orphaned_links(&mut self.transaction).await?;
        Ok(self.transaction.commit().await?)
    }
}

impl Directory {
    /// One who can sign in, with the doors as they are.
    pub async fn has_admin(&self) -> Result<bool> {
        self.finds_admin(&mut *self.db.reader().acquire().await?).await
    }

    pub(super) async fn finds_admin(&self, connection: &mut AnyConnection) -> Result<bool> {
        let is_admin =
            |person: &Person| person.roles.iter().any(|role| role.grant.permissions.contains(&Admin.name()));
        let people = self.everyone(connection).await?;
        Ok(people.iter().any(|person| is_admin(person) && self.doors.admit(person) && !person.is_invited()))
    }
}
