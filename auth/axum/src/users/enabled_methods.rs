//! The ways in that the settings leave open. They decide who can sign in, and what a group stands for.

use picket_base::db::Db;
use serde::Deserialize;
use serde::Serialize;

use crate::users::Directory;
use crate::users::Person;
use crate::db::Values;
use crate::db::set_value;
use crate::error::Error;
use crate::error::Result;

const LAST_SERVED: &str = "doors";
/// No provider has this for an issuer, as it is no URL.
pub const PROXY_ISSUER: &str = "proxy";

#[derive(Clone, Serialize, Deserialize)]
pub struct Doors {
    pub passwords: bool,
    pub provider: Option<ProviderDoor>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ProviderDoor {
    pub issuer: String,
    pub groups_claim: String,
    /// Pairs of a group and a role.
    pub group_roles: Vec<(String, String)>,
    #[serde(default)]
    pub requires_role: bool,
}

impl Default for Doors {
    fn default() -> Self {
        Self { passwords: true, provider: None }
    }
}

impl Doors {
    /// Those that a server last started with, for a command that was not given the sign-in settings.
    pub async fn last_served(db: &Db) -> Result<Option<Self>> {
        Ok(db.value(LAST_SERVED).await?.and_then(|json| serde_json::from_str(&json).ok()))
    }

    /// Turning a door off shuts out those who came in by it.
    pub fn admit(&self, person: &Person) -> bool {
        let has_what_it_takes = |door: &ProviderDoor| !door.requires_role || !person.roles.is_empty();
        !person.disabled
            && if person.issuer.is_some() {
                self.of(person).is_some_and(has_what_it_takes)
            } else {
                self.passwords
            }
    }

    /// The roles that their groups stand for now. `None` unless they come from today's provider.
    pub(super) fn mapped_roles(&self, person: &Person) -> Option<Vec<&str>> {
        Some(self.of(person)?.roles_of(person.groups.as_deref().unwrap_or_default()))
    }

    fn of(&self, person: &Person) -> Option<&ProviderDoor> {
        self.provider.as_ref().filter(|door| person.issuer.as_ref() == Some(&door.issuer))
    }
}

impl ProviderDoor {
    pub(super) fn roles_of(&self, groups: &[String]) -> Vec<&str> {
        self.group_roles
            .iter()
            .filter(|(group, _)| groups.contains(group))
            .map(|(_, role)| role.as_str())
            .collect()
    }
}

impl Directory {
    /// For a server that is starting, perhaps with other settings than the last.
    pub async fn open_doors(&self) -> Result<()> {
        let before = Doors::last_served(&self.db).await?.and_then(|doors| doors.provider);
        let mut transaction = self.db.begin().await?;
        // Groups that were read from another claim say nothing under this one.
        if let Some(now) = &self.doors.provider
            && before.is_some_and(|before| before.groups_claim != now.groups_claim)
        {
            sqlx::query("UPDATE auth_users SET group_names = '[]' WHERE issuer = $1")
                .bind(&now.issuer)
                .execute(&mut *transaction)
                .await?;
        }
        self.end_orphaned_links(&mut transaction).await?;
        let json = serde_json::to_string(&*self.doors).map_err(Error::internal)?;
        set_value(&mut transaction, LAST_SERVED, &json).await?;
        transaction.commit().await?;
        self.warn_of_unknown_roles().await
    }

    async fn warn_of_unknown_roles(&self) -> Result<()> {
        let Some(door) = &self.doors.provider else { return Ok(()) };
        let roles = self.roles().await?;
        for (_, role) in
            door.group_roles.iter().filter(|(_, name)| roles.iter().all(|role| role.name != *name))
        {
            let setting = if door.issuer == PROXY_ISSUER { "PROXY_GROUP_ROLES" } else { "OIDC_GROUP_ROLES" };
            tracing::warn!(role, "{setting} names a role that does not exist yet");
        }
        Ok(())
    }
}
