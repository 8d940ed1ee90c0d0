//! What a caller may do, and to which images.

pub mod guest;
pub mod scope;

use std::sync::Arc;

use picket_api::{auth::Permission, library::UploadScope};
use picket_query::{Predicate, Query};

use self::{guest::GuestLimits, scope::Scope};
use crate::{
    error::Result,
    model::{
        image::{Area, ImageRow, ImageView, Person},
        link::Link,
    },
};

/// A scope for each permission. Keeping them apart is what stops an editor of `cats`
/// who may also view everything from editing a dog.
#[derive(Clone, Debug, Default)]
pub struct Access {
    pub(crate) read: Scope,
    pub(crate) upload: Scope,
    pub(crate) edit: Scope,
    pub(crate) delete: Scope,
    /// Whom `by:me` means.
    pub(crate) me: Option<Person>,
    /// The further limits on someone who came by a share link.
    pub(crate) guest: Option<Arc<GuestLimits>>,
}

impl Access {
    /// `scopes` gives, for a permission, the scope of each of the caller's roles that grants it.
    pub fn new<'a, S>(scopes: impl Fn(Permission) -> S) -> Result<Self>
    where
        S: IntoIterator<Item = &'a str>,
    {
        Ok(Self {
            read: Scope::parse(scopes(Permission::Read))?,
            upload: Scope::parse(scopes(Permission::Upload))?,
            edit: Scope::parse(scopes(Permission::Edit))?,
            delete: Scope::parse(scopes(Permission::Delete))?,
            ..Self::default()
        })
    }

    /// What a link lets its guests do. It is never more than its maker may do at that moment.
    pub fn of_guest(link: &Link, maker: &Self) -> Result<Self> {
        Ok(Self {
            read: Scope::of(link.visible_images(&maker.edit)?),
            upload: if link.settings.upload_tags.is_empty() {
                Scope::default()
            } else {
                maker.upload.clone()
            },
            guest: Some(Arc::new(GuestLimits { link: link.clone(), maker_reads: maker.read.clone() })),
            ..Self::default()
        })
    }

    /// Says whose access this is, and so whom `by:me` means.
    pub fn for_user(mut self, me: Person) -> Self {
        for scope in [&mut self.read, &mut self.upload, &mut self.edit, &mut self.delete] {
            scope.resolve_by_me(&me.id);
        }
        Self { me: Some(me), ..self }
    }

    /// Whether two guests came by the same password, and may do the same.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let conditions = |access: &Self| {
            let settings = &access.guest.as_ref()?.link.settings;
            Some((settings.password_hash.clone(), settings.allows_download))
        };
        self.read.queries() == other.read.queries()
            && self.upload.queries() == other.upload.queries()
            && conditions(self) == conditions(other)
    }

    pub fn may_share(&self) -> bool {
        !self.edit.is_nothing()
    }

    pub fn may_upload(&self) -> bool {
        !self.upload.is_nothing()
    }

    /// The scopes of which an upload must match one. The list is empty where any upload will do, as under a scope
    /// of `by:me` alone, and for a guest, who chooses no tags.
    pub fn upload_scopes(&self) -> Vec<UploadScope> {
        if self.guest.is_some()
            || self.upload.is_everything()
            || self.upload.queries().contains(&self.own_uploads())
        {
            return Vec::new();
        }
        let scopes = self.upload.as_written();
        scopes.map(|(scope, query)| UploadScope { scope: scope.clone(), tags: query.tags_needed() }).collect()
    }

    /// Refuses a guest whose link takes no pictures, or no more.
    pub fn check_upload(&self) -> Result<()> {
        self.guest.iter().try_for_each(|guest| guest.tags_of_upload(&self.upload, 1).map(drop))
    }

    /// Refuses a guest whose link allows no downloads. Such a guest gets no file names either.
    pub fn check_download(&self) -> Result<()> {
        self.guest.iter().try_for_each(|guest| guest.check_download())
    }

    /// What a search means when this caller asks it. `by:NAME` finds only uploaders that they may learn of.
    pub(crate) fn interpret(&self, search: &Query) -> Result<Query> {
        self.guest.iter().try_for_each(|guest| guest.check_search(search))?;
        let mine = self.own_uploads();
        let known = || self.edit.queries().iter().chain([&mine]).cloned();
        Ok(search.clone().resolve_by_me(self.my_id()).replacing(|predicate| match predicate {
            Predicate::ByName(_) => {
                Predicate::AnyOf(known().map(|scope| scope.and(predicate.clone())).collect())
            }
            other => other,
        }))
    }

    /// In the gallery a caller sees what they may read, and in the trash what they could restore.
    pub(crate) fn scope_in(&self, area: Area) -> &Scope {
        match area {
            Area::Gallery => &self.read,
            Area::Trash => &self.delete,
        }
    }

    pub(crate) fn sees_in(&self, area: Area, image: &ImageRow) -> bool {
        image.area() == area && self.scope_in(area).contains(image)
    }

    /// Removes from a row all that this caller may not know.
    pub(crate) fn view(&self, mut image: ImageRow) -> ImageView {
        let (may_edit, may_delete) = (self.edit.contains(&image), self.delete.contains(&image));
        let version = may_edit.then(|| image.version());
        image.meta.uploader.take_if(|uploader| !may_edit && self.my_id() != Some(&uploader.id));
        self.guest.iter().for_each(|guest| guest.conceal(&mut image));
        ImageView { meta: image.meta, tags: image.tags, may_edit, may_delete, version }
    }

    fn my_id(&self) -> Option<&str> {
        self.me.as_ref().map(|me| me.id.as_str())
    }

    fn own_uploads(&self) -> Query {
        Query::default().and(Predicate::ByMe).resolve_by_me(self.my_id())
    }
}
