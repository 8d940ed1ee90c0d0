//! The ways in that the settings leave open. They decide who can sign in, and what a group stands for.

use picket_base::db::Db;
use serde::{Deserialize, Serialize};

use super::person::Person;
use crate::{db::Values, error::Result};

pub const STORAGE_KEY: &str = "doors";
#[derive(Clone, Serialize, Deserialize)]
pub struct EnabledMethods {
    pub passwords: bool,
    pub provider: Option<ExternalProvider>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ExternalProvider {
    pub issuer: String,
    pub groups_claim: String,
    /// Pairs of a group and a role.
    pub group_roles: Vec<(String, String)>,
    #[serde(default)]
    pub requires_role: bool,
}

impl Default for EnabledMethods {
    fn default() -> Self {
        Self { passwords: true, provider: None }
    }
}

impl EnabledMethods {
    /// Those that a server last started with, for a command that was not given the sign-in settings.
    pub async fn stored(db: &Db) -> Result<Option<Self>> {
        Ok(db.value(STORAGE_KEY).await?.and_then(|json| serde_json::from_str(&json).ok()))
    }

    /// Turning a door off shuts out those who came in by it.
    pub fn allow_sign_in(&self, person: &Person) -> bool {
        let has_required_role =
            |provider: &ExternalProvider| !provider.requires_role || !person.roles.is_empty();
        !person.disabled
            && if person.issuer.is_some() {
                self.of(person).is_some_and(has_required_role)
            } else {
                self.passwords
            }
    }

    /// The roles that their groups stand for now. `None` unless they come from today's provider.
    pub(super) fn mapped_roles(&self, person: &Person) -> Option<Vec<&str>> {
        Some(self.of(person)?.roles_of(person.groups.as_deref().unwrap_or_default()))
    }

    fn of(&self, person: &Person) -> Option<&ExternalProvider> {
        self.provider.as_ref().filter(|provider| person.issuer.as_ref() == Some(&provider.issuer))
    }
}

impl ExternalProvider {
    pub(super) fn roles_of(&self, groups: &[String]) -> Vec<&str> {
        self.group_roles
            .iter()
            .filter(|(group, _)| groups.contains(group))
            .map(|(_, role)| role.as_str())
            .collect()
    }
}
