//! The library's records as they go on the wire.

use picket_api::{
    Items,
    auth::Permission,
    library::{Affected, Image, ImagePage, TagCount},
};
use picket_auth::Site;

use crate::library::{Colours, Counted, ImageId, Page, Record};

/// What the addresses in a reply begin with.
pub struct Root {
    pub path: String,
    /// Without, the largest thumbnail stands in for the full-size file.
    pub has_files: bool,
}

impl Root {
    pub fn of(site: &Site) -> Self {
        Self { path: site.base_path().to_owned(), has_files: true }
    }

    pub fn of_image(&self, id: &ImageId) -> String {
        format!("{}/api/v1/images/{id}", self.path)
    }
}

pub fn image(root: &Root, Record { facts, tags, may_edit, may_delete, version }: Record) -> Image {
    let url = root.of_image(&facts.id);
    let permissions = [may_edit.then_some(Permission::Edit), may_delete.then_some(Permission::Delete)];
    Image {
        id: facts.id.to_string(),
        purge_at: facts.purge_at(),
        filename: facts.filename,
        mime_type: facts.shape.format.mime_type().to_owned(),
        size_bytes: facts.size_bytes,
        width: facts.shape.width,
        height: facts.shape.height,
        animated: facts.shape.animated,
        sha256: facts.sha256,
        tags,
        created_at: facts.created_at,
        taken_at: facts.details.taken_at.known().map(ToString::to_string),
        caption: facts.details.caption.known().cloned(),
        camera: facts.details.camera.known().map(|camera| (**camera).clone()),
        colours: facts.colours.map(Colours::for_css).unwrap_or_default(),
        uploaded_by: facts.uploader.map(|uploader| uploader.name),
        file_url: url.clone() + if root.has_files { "/file" } else { "/thumbnail?size=1600" },
        thumbnail_url: format!("{url}/thumbnail"),
        permissions: permissions.into_iter().flatten().collect(),
        version,
    }
}

pub fn page(root: &Root, Page { items, total, next_cursor, previous_cursor, offset }: Page) -> ImagePage {
    let items = items.into_iter().map(|record| image(root, record)).collect();
    ImagePage { items, total, next_cursor, previous_cursor, offset }
}

pub fn tags(root: &Root, tags: Vec<Counted>) -> Items<TagCount> {
    let tag = |Counted { name, count, cover }| TagCount {
        name,
        count,
        cover_url: cover.map(|id| root.of_image(&id) + "/thumbnail"),
    };
    Items { items: tags.into_iter().map(tag).collect() }
}

pub fn affected(ids: Vec<String>) -> Affected {
    Affected { count: ids.len() as u64, ids }
}
