//! The sign-in methods that the settings enable for accounts. They decide who can sign in, and which roles a group
//! gives.

use picket_base::db::Db;
use serde::{Deserialize, Serialize};

use super::person::Person;
use crate::{db::Values, error::Result};

/// The name under which a server stores its methods. Existing databases use it, so it cannot change.
pub const STORAGE_KEY: &str = "doors";
/// Whether local passwords work, and which external provider is on. It is stored as JSON under these field names.
#[derive(Clone, Serialize, Deserialize)]
pub struct EnabledMethods {
    pub passwords: bool,
    pub provider: Option<ExternalProvider>,
}

/// The OIDC provider or the proxy, and how its groups map to roles.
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
    /// Loads the methods that a server last started with, for a command that was not given the sign-in settings.
    pub async fn stored(db: &Db) -> Result<Option<Self>> {
        Ok(db.value(STORAGE_KEY).await?.and_then(|json| serde_json::from_str(&json).ok()))
    }

    /// Whether this user may sign in. Turning a method off blocks the users who depend on it.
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

    /// Returns the roles that the user's groups map to now, or `None` if they are not from the current provider.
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
