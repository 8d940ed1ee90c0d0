//! Who can see an image.

use crate::{
    error::Result,
    library::{
        Library,
        access::{Access, Shelf},
        query::Query,
        record::Stored,
    },
};

/// An image that the caller may edit, and so may ask about.
pub struct Examined(Stored);

impl Library {
    pub async fn examine(&self, access: &Access, id: &str) -> Result<Examined> {
        self.editable(access, id).await.map(Examined)
    }
}

impl Examined {
    pub fn is_seen_with(&self, access: &Access) -> bool {
        access.sees_on(Shelf::Gallery, &self.0)
    }

    /// Whether a role's scope shows it to those who did not upload it, and whether to the one who did.
    pub fn is_in(&self, scope: &Query) -> [bool; 2] {
        [scope.matches(&self.0), scope.matches_for_uploader(&self.0)]
    }
}
