//! Who has which scope, for telling a caller whom a change would concern.

use picket_api::auth::Permission;

use super::{Auth, identity::VISITOR};
use crate::error::Result;

pub struct Audience {
    /// `None` for visitors.
    pub role: Option<String>,
    /// How many hold the role.
    pub people: Option<u64>,
    pub scope: String,
}

impl Auth {
    pub(super) async fn audiences(&self) -> Result<Vec<Audience>> {
        let visitors = Audience { role: None, people: None, scope: VISITOR.grant.scope.to_string() };
        let mut all = Vec::from_iter(self.config.public_read.then_some(visitors));
        let Some(directory) = &self.directory else { return Ok(all) };
        let people = directory.people().await?;
        for role in directory.roles().await? {
            let holders =
                people.iter().filter(|person| person.roles.iter().any(|held| held.name == role.name));
            let holders = holders.count() as u64;
            // Each of these shows a picture, or its original.
            let shows = [Permission::Read, Permission::Edit, Permission::Delete];
            if shows.iter().any(|one| role.permissions.contains(one)) && (holders > 0 || !role.built_in) {
                all.push(Audience { role: Some(role.name), people: Some(holders), scope: role.scope });
            }
        }
        Ok(all)
    }
}
