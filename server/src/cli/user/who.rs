//! The user whom a command is about.

use anyhow::bail;
use picket_api::accounts::{Account, AccountChange, RemovedUser};
use picket_auth::{UserManager, types::fill};
use unicode_normalization::UnicodeNormalization;

#[derive(clap::Args)]
pub struct Who {
    /// A user name, e-mail address or id
    #[arg(allow_hyphen_values = true)]
    name: String,
}

impl Who {
    /// The one removed user who is meant. A name means someone with an account first.
    pub async fn find_removed(&self, users: &UserManager) -> anyhow::Result<Option<RemovedUser>> {
        let fold = |name: &str| String::from_iter(name.trim().nfkc()).to_lowercase();
        let mut removed = users.removed_users().await?;
        removed.retain(|user| user.id == self.name || fold(&user.username) == fold(&self.name));
        let is_meant = removed.len() == 1 && users.find_users(&self.name).await?.is_empty();
        Ok(removed.pop().filter(|_| is_meant))
    }

    /// Names from an OIDC provider need not be unique, and only the id then tells them apart.
    pub async fn find(&self, users: &UserManager) -> anyhow::Result<Account> {
        let mut users = users.find_users(&self.name).await?;
        match users.len() {
            0 => bail!("there is no user {:?}. `picket user list` shows who there is", self.name),
            1 => Ok(users.remove(0)),
            _ => bail!("several users are called {:?}. Give the id that `picket user list` shows", self.name),
        }
    }

    /// Gives their name.
    pub async fn set_disabled(&self, users: &UserManager, disabled: bool) -> anyhow::Result<String> {
        let change = fill!(AccountChange { disabled: Some(disabled) });
        Ok(users.change_user(&self.find(users).await?.id, &change).await?.username)
    }
}
