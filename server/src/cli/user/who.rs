//! The user whom a command is about.

use anyhow::bail;
use picket_api::{accounts::AccountChange, security::AuditEvent};

use crate::auth::{
    audit::Auditor,
    directory::{Directory, Person, name_key},
};

#[derive(clap::Args)]
pub struct Who {
    /// A user name, e-mail address or id
    #[arg(allow_hyphen_values = true)]
    name: String,
}

impl Who {
    /// The id of the one removed user who is meant. A name means someone with an account first.
    pub async fn find_removed(&self, directory: &Directory) -> anyhow::Result<Option<String>> {
        let mut removed = directory.removed_users().await?;
        removed.retain(|user| user.id == self.name || name_key(&user.username) == name_key(&self.name));
        let is_meant = removed.len() == 1 && self.matches(directory).await?.is_empty();
        Ok(removed.pop().filter(|_| is_meant).map(|user| user.id))
    }

    async fn matches(&self, directory: &Directory) -> anyhow::Result<Vec<Person>> {
        let wanted = name_key(&self.name);
        let is_called = |name: &String| name_key(name) == wanted;
        let mut people = directory.people().await?;
        people.retain(|person| {
            person.id == self.name || is_called(&person.username) || person.email.iter().any(is_called)
        });
        Ok(people)
    }

    /// Names from an OIDC provider need not be unique, and only the id then tells them apart.
    pub async fn find(&self, directory: &Directory) -> anyhow::Result<Person> {
        let mut people = self.matches(directory).await?;
        match people.len() {
            0 => bail!("there is no user {:?}. `picket user list` shows who there is", self.name),
            1 => Ok(people.remove(0)),
            _ => bail!("several users are called {:?}. Give the id that `picket user list` shows", self.name),
        }
    }

    /// Gives their name.
    pub async fn set_disabled(
        &self,
        directory: &Directory,
        audit: &Auditor,
        disabled: bool,
    ) -> anyhow::Result<String> {
        let change = AccountChange { disabled: Some(disabled), ..AccountChange::default() };
        let person = directory.change_user(&self.find(directory).await?.id, &change).await?;
        audit.record_about(&person, AuditEvent::UserChanged, &person.summary()).await;
        Ok(person.username)
    }
}
