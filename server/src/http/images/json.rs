//! The library's images and tags as the API's JSON.

use picket_api::{
    Items,
    auth::Permission,
    library::{Affected, Image, ImagePage, TagCount},
};
use picket_library::{ImageView, Page, TagUsage};
use picket_media::Colours;

use crate::http::callers::UrlBase;

pub fn image(base: &UrlBase, ImageView { meta, tags, may_edit, may_delete, version }: ImageView) -> Image {
    let url = base.of_image(&meta.id);
    let permissions = [may_edit.then_some(Permission::Edit), may_delete.then_some(Permission::Delete)];
    Image {
        id: meta.id.to_string(),
        purge_at: meta.purge_at(),
        filename: meta.filename,
        mime_type: meta.shape.format.mime_type().to_owned(),
        size_bytes: meta.size_bytes,
        width: meta.shape.width,
        height: meta.shape.height,
        animated: meta.shape.animated,
        sha256: meta.sha256,
        tags,
        created_at: meta.created_at,
        taken_at: meta.details.taken_at.known().map(ToString::to_string),
        caption: meta.details.caption.known().cloned(),
        camera: meta.details.camera.known().map(|camera| (**camera).clone()),
        colours: meta.colours.map(Colours::for_css).unwrap_or_default(),
        uploaded_by: meta.uploader.map(|uploader| uploader.name),
        file_url: url.clone() + if base.has_files { "/file" } else { "/thumbnail?size=1600" },
        thumbnail_url: format!("{url}/thumbnail"),
        permissions: permissions.into_iter().flatten().collect(),
        version,
    }
}

pub fn page(base: &UrlBase, Page { items, total, next_cursor, previous_cursor, offset }: Page) -> ImagePage {
    let items = items.into_iter().map(|view| image(base, view)).collect();
    ImagePage { items, total, next_cursor, previous_cursor, offset }
}

pub fn tags(base: &UrlBase, tags: Vec<TagUsage>) -> Items<TagCount> {
    let tag = |TagUsage { name, count, cover }| TagCount {
        name,
        count,
        cover_url: cover.map(|id| base.of_image(&id) + "/thumbnail"),
    };
    Items { items: tags.into_iter().map(tag).collect() }
}

pub fn affected(ids: Vec<String>) -> Affected {
    Affected { count: ids.len() as u64, ids }
}
