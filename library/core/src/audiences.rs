//! Who sees images through a scope or a link, and what an edit changes for each of them.

use picket_base::version;
use picket_query::Query;
use sha2::{Digest, Sha256};

use crate::{
    access::Access,
    error::Result,
    model::{
        image::{Area, ImageRow},
        link::Link,
    },
};

/// Everyone whose view a change could alter.
///
/// The library cannot look them up, since roles belong to sign-in. A change takes them as a future, and awaits that
/// inside its transaction, so that no role or link can change between the check and the write.
#[derive(Clone, Default)]
pub struct Audiences {
    pub roles: Vec<RoleAudience>,
    pub links: Vec<LinkAudience>,
}

#[derive(Clone)]
pub struct RoleAudience {
    /// `None` for visitors, as is `people`.
    pub name: Option<String>,
    pub people: Option<u64>,
    pub is_held_by_caller: bool,
    pub scope: Query,
}

#[derive(Clone)]
pub struct LinkAudience {
    pub link: Link,
    /// What its maker may do now. `None` if the link cannot be opened, whatever its settings.
    pub maker: Option<Access>,
}

impl Audiences {
    pub(crate) fn maker_of(&self, link: &Link) -> Option<&Access> {
        self.links.iter().find(|one| one.link.id == link.id)?.maker.as_ref()
    }
}

impl LinkAudience {
    /// Its maker, unless the link has ended. A paused link counts, since one press resumes it.
    pub(crate) fn active_maker(&self) -> Option<&Access> {
        self.maker.as_ref().filter(|_| !self.link.has_expired())
    }
}

/// How many images enter a view, and how many leave it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Delta {
    pub gained: u64,
    pub lost: u64,
}

/// What an edit changes for each audience. Those for whom nothing changes are left out.
#[derive(Debug, Default)]
pub struct AudienceDeltas {
    pub roles: Vec<RoleDelta>,
    pub links: Vec<LinkDelta>,
    /// A hash of which audiences gain and lose which images.
    pub version: String,
}

#[derive(Debug)]
pub struct RoleDelta {
    pub name: Option<String>,
    pub people: Option<u64>,
    pub shift: Delta,
}

#[derive(Debug)]
pub struct LinkDelta {
    pub link: Link,
    pub shift: Delta,
    /// Whether the edit changes its search.
    pub follows: bool,
}

/// One audience's view before and after an edit, and the images that have differed so far.
pub struct ViewChange {
    before: Query,
    after: Query,
    /// In the gallery.
    shift: Delta,
    /// These have the trash too, since what is restored from there is seen again.
    gained: Fingerprint,
    lost: Fingerprint,
}

/// A hash of a set of images, in whatever order they were added. It is 0 for none.
type Fingerprint = u128;

impl ViewChange {
    pub fn new(before: Query, after: Query) -> Self {
        Self { before, after, shift: Delta::default(), gained: 0, lost: 0 }
    }

    pub fn gains_any(&self) -> bool {
        self.gained != 0
    }

    pub fn compare(&mut self, before: &ImageRow, after: &ImageRow) {
        let views = [Query::matches, Query::matches_for_uploader]
            .map(|holds| (holds(&self.before, before), holds(&self.after, after)));
        let note = |count: &mut u64, images: &mut Fingerprint| {
            let hash = Sha256::digest(before.meta.id.as_str());
            *images ^= hash.iter().fold(0, |number, byte| number << 8 | Fingerprint::from(*byte));
            *count += u64::from(before.area() == Area::Gallery);
        };
        if views.contains(&(false, true)) {
            note(&mut self.shift.gained, &mut self.gained);
        }
        if views.contains(&(true, false)) {
            note(&mut self.shift.lost, &mut self.lost);
        }
    }
}

/// Compares every audience's view before and after an edit.
pub struct Comparison<'a> {
    roles: Vec<(&'a RoleAudience, ViewChange)>,
    links: Vec<(&'a Link, ViewChange)>,
}

impl<'a> Comparison<'a> {
    /// `rewritten` has the links whose search the edit changes, as they will be.
    /// Any other view is passed over unless `can_change` says that the edit could alter what its query finds.
    pub fn new(
        audiences: &'a Audiences,
        rewritten: &[Link],
        can_change: impl Fn(&Query) -> bool,
    ) -> Result<Self> {
        let roles = audiences.roles.iter().filter(|role| can_change(&role.scope));
        let roles =
            roles.map(|role| (role, ViewChange::new(role.scope.clone(), role.scope.clone()))).collect();
        let mut links = Vec::new();
        for audience @ LinkAudience { link, .. } in &audiences.links {
            let Some(maker) = audience.active_maker() else { continue };
            let later = rewritten.iter().find(|later| later.id == link.id).unwrap_or(link);
            let (before, after) = (link.visible_images(&maker.edit)?, later.visible_images(&maker.edit)?);
            if before != after || can_change(&before) {
                links.push((link, ViewChange::new(before, after)));
            }
        }
        Ok(Self { roles, links })
    }

    pub fn compare(&mut self, before: &ImageRow, after: &ImageRow) {
        let roles = self.roles.iter_mut().map(|(_, view)| view);
        roles.chain(self.links.iter_mut().map(|(_, view)| view)).for_each(|view| view.compare(before, after));
    }

    pub fn is_empty(&self) -> bool {
        self.roles.is_empty() && self.links.is_empty()
    }

    pub fn gains_any(&self) -> bool {
        self.views().any(|(_, view)| view.gains_any())
    }

    /// A hash of who gains which images. An exact undo has the same as the edit's [`Self::version_of_losses`].
    pub fn version_of_gains(&self) -> String {
        self.version_of(|view| view.gained)
    }

    pub fn version_of_losses(&self) -> String {
        self.version_of(|view| view.lost)
    }

    pub fn into_shifts(mut self) -> AudienceDeltas {
        self.roles.retain(|(_, view)| view.shift != Delta::default());
        self.links.retain(|(_, view)| view.shift != Delta::default() || view.before != view.after);
        let people = Vec::from_iter(self.roles.iter().map(|(role, _)| role.people));
        let version = version::of(&(self.version_of_gains(), self.version_of_losses(), people));
        let role = |(role, view): (&RoleAudience, ViewChange)| RoleDelta {
            name: role.name.clone(),
            people: role.people,
            shift: view.shift,
        };
        let link = |(link, view): (&Link, ViewChange)| LinkDelta {
            link: link.clone(),
            shift: view.shift,
            follows: view.before != view.after,
        };
        AudienceDeltas {
            roles: self.roles.into_iter().map(role).collect(),
            links: self.links.into_iter().map(link).collect(),
            version,
        }
    }

    fn version_of(&self, images: fn(&ViewChange) -> Fingerprint) -> String {
        let all = self.views().map(|(name, view)| (name, images(view)));
        version::of(&Vec::from_iter(all.filter(|(_, images)| *images != 0)))
    }

    /// Each with the role's name or the link's id.
    fn views(&self) -> impl Iterator<Item = (Option<&str>, &ViewChange)> {
        let roles = self.roles.iter().map(|(role, view)| (role.name.as_deref(), view));
        roles.chain(self.links.iter().map(|(link, view)| (Some(link.id.as_str()), view)))
    }
}
