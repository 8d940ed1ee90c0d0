//! Optimistic locking: a save can name the state that its author saw, and is refused if that has changed.
//!
//! A version is a hash of the state, so nothing is stored for it, and every way of changing the state changes it.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The version of something that does not exist yet.
pub const NONE: &str = "none";

/// Returns the version of `state`. Put the thing's name or id in it, so that two things never have the same version.
pub fn of(state: &impl Serialize) -> String {
    // Only a map whose keys are not text has no JSON form, and no state is one.
    let hash = Sha256::digest(serde_json::to_vec(state).unwrap_or_default());
    format!("{:016x}", hash[..8].iter().fold(0, |number, byte| number << 8 | u64::from(*byte)))
}

/// The query parameter `ifVersion`. Check it inside the transaction that writes.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(rename_all = "camelCase")]
pub struct Precondition {
    /// The `version` of each thing that the caller saw, separated by commas. If one is out of date, the reply is 409
    /// and nothing is saved.
    if_version: Option<String>,
}

impl Precondition {
    pub fn new(versions: &str) -> Self {
        Self { if_version: Some(versions.to_owned()) }
    }

    pub fn is_given(&self) -> bool {
        self.if_version.is_some()
    }

    /// Whether every version that it names is among the `current` ones.
    /// An empty value never is, so that a script whose variable is unset does not lose its check.
    pub fn holds(&self, current: &[impl AsRef<str>]) -> bool {
        let mut named = self.if_version.iter().flat_map(|list| list.split(','));
        named.all(|version| current.iter().any(|now| now.as_ref() == version))
    }
}
