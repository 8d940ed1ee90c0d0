//! The library's records as they go on the wire.

use picket_api::{
    auth::Permission,
    library::{Affected, Image, ImagePage},
};
use picket_auth::Site;

use crate::library::{Page, Record};

pub fn image(site: &Site, Record { facts, tags, may_edit, may_delete }: Record) -> Image {
    let url = format!("{}/api/v1/images/{}", site.base_path(), facts.id);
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
        file_url: format!("{url}/file"),
        thumbnail_url: format!("{url}/thumbnail"),
        permissions: permissions.into_iter().flatten().collect(),
    }
}

pub fn page(site: &Site, Page { items, total, next_cursor }: Page) -> ImagePage {
    ImagePage { items: items.into_iter().map(|record| image(site, record)).collect(), total, next_cursor }
}

pub fn affected(ids: Vec<String>) -> Affected {
    Affected { count: ids.len() as u64, ids }
}
