//! Keeps the library from losing its last admin, whichever change would do it.

use picket_api::auth::Permission;
use sqlx::{Any, AnyConnection, Transaction};

use super::{Person, people};
use crate::{
    db::Db,
    error::{Error, Result},
};

/// A transaction that will not commit if it found an admin and leaves none.
pub struct KeepingAnAdmin {
    transaction: Transaction<'static, Any>,
    had_one: bool,
}

impl KeepingAnAdmin {
    pub async fn begin(db: &Db) -> Result<Self> {
        let mut transaction = db.begin().await?;
        let had_one = has_admin(&mut transaction).await?;
        Ok(Self { transaction, had_one })
    }

    pub fn connection(&mut self) -> &mut AnyConnection {
        &mut self.transaction
    }

    pub async fn commit(mut self) -> Result<()> {
        if self.had_one && !has_admin(&mut self.transaction).await? {
            return Err(Error::Conflict(
                "That would leave no admin. Make someone else an admin first".to_owned(),
            ));
        }
        Ok(self.transaction.commit().await?)
    }
}

async fn has_admin(connection: &mut AnyConnection) -> Result<bool> {
    Ok(people::everyone(connection).await?.iter().any(is_working_admin))
}

pub fn is_working_admin(person: &Person) -> bool {
    let is_admin = person.roles.iter().any(|role| role.grant.permissions.contains(&Permission::Admin));
    is_admin && !person.disabled && !person.is_invited()
}
