//! What a link would do with some settings: what it shows, and who would see its guests' uploads at once.

use picket_api::sharing::{SharePreview, Shown, UploadViewers, ViewingRole};
use picket_base::version;

use crate::{
    access::Access,
    audiences::{Audiences, RoleAudience},
    error::Result,
    model::{image::ImageRow, link::Link},
};

/// Who would see guests' uploads as soon as they arrive, before anyone has looked at them.
pub struct UploadExposure {
    upload_viewers: UploadViewers,
    shows_uploads_of: u64,
}

impl UploadExposure {
    pub fn of(link: &Link, maker: Option<&Access>, audiences: &Audiences) -> Result<Self> {
        let (own_upload, shows) =
            (link.sample_upload()?, maker.map(|maker| link.visible_images(&maker.edit)).transpose()?);
        let is_shown_here = |upload: &ImageRow| shows.as_ref().is_some_and(|query| query.could_match(upload));
        let (mut viewers, mut shows_uploads_of) = (UploadViewers::default(), 0);
        if let Some(upload) = &own_upload {
            viewers.this_link = is_shown_here(upload);
            let roles = Vec::from_iter(audiences.roles.iter().filter(|role| role.scope.could_match(upload)));
            viewers.visitors = roles.iter().any(|role| role.name.is_none());
            viewers.roles = roles.into_iter().filter_map(without_caller).collect();
        }
        for other in audiences.links.iter().filter(|other| other.link.id != link.id) {
            let Some(maker) = other.active_maker() else { continue };
            if let Some(upload) = &own_upload {
                viewers.other_links += u64::from(other.link.visible_images(&maker.edit)?.could_match(upload));
            }
            let theirs = other.link.sample_upload()?.filter(ImageRow::is_private);
            shows_uploads_of += u64::from(theirs.as_ref().is_some_and(is_shown_here));
        }
        Ok(Self { upload_viewers: viewers, shows_uploads_of })
    }

    /// `contents` is the version of what a new link would show, which its maker agrees to as well.
    pub fn version(&self, contents: &str) -> String {
        version::of(&(contents, &self.upload_viewers, self.shows_uploads_of))
    }

    pub fn into_preview(self, Shown { count, private }: Shown, contents: &str) -> SharePreview {
        let version = self.version(contents);
        let Self { upload_viewers, shows_uploads_of } = self;
        SharePreview { count, private, upload_viewers, shows_uploads_of, version }
    }
}

/// `None` for visitors, and for a role that only the caller holds.
fn without_caller(role: &RoleAudience) -> Option<ViewingRole> {
    let people = role.people?.saturating_sub(role.is_held_by_caller.into());
    let name = role.name.clone().filter(|_| people > 0 || !role.is_held_by_caller)?;
    Some(ViewingRole { name, people, only_uploader: false })
}
