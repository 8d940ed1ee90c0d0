//! The rule of who may see, change and revoke a share link.

use crate::{access::Access, model::link::Link};

/// A caller who works with links, with what sign-in knows of them.
pub struct LinkManager<'a> {
    pub access: Access,
    pub is_admin: bool,
    /// They may upload in person, but not with the token that made this request.
    pub is_barred_from_uploading: bool,
    /// Whether a link's `maker_ref` refers to this caller.
    pub is_maker: Box<dyn Fn(&str) -> bool + Send + Sync + 'a>,
}

impl LinkManager<'_> {
    /// A link's maker manages it, and an admin manages every link.
    pub fn manages(&self, link: &Link) -> bool {
        // Otherwise a personal token that may not upload could do so through its owner's link.
        let would_gain_uploads = self.is_barred_from_uploading && !link.settings.upload_tags.is_empty();
        self.is_admin || ((self.is_maker)(&link.settings.maker_ref) && !would_gain_uploads)
    }
}
