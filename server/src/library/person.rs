//! Someone who has uploaded or shared.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Person {
    pub id: String,
    /// As it was at the time.
    pub name: String,
}
