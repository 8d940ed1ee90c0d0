//! Applies the settings of a request to a link, and refuses those that its author may not choose.

use picket_api::sharing::ShareSettings;
use picket_media::{Details, Shape};
use picket_query::Format;

use crate::{
    access::Access,
    error::{Error, Result},
    model::{
        id::ImageId,
        image::{ImageMeta, ImageRow},
        link::Link,
        tag_edit::TagEdit,
    },
    search::selection::{Selection, needs_ids_or_search},
};

impl Link {
    pub(super) fn apply_change(&mut self, caller: &Access, settings: &ShareSettings) -> Result<()> {
        if settings.selection.is_some() || settings.live.is_some() {
            return Err(Error::InvalidRequest("A link's pictures cannot be changed. Make another".into()));
        }
        let before = self.settings.tags_of_uploads()?;
        self.settings.update(settings)?;
        if self.settings.tags_of_uploads()? == before { Ok(()) } else { self.check_uploads(caller) }
    }

    /// Applies the settings of a new link, and gives the images that it is for.
    pub(super) fn apply_first_settings(
        &mut self,
        maker: &Access,
        settings: &ShareSettings,
    ) -> Result<Selection> {
        self.settings.update(settings)?;
        self.check_uploads(maker)?;
        let selection = settings.selection.clone().unwrap_or_default();
        (self.settings.search, self.settings.is_live) = (selection.q, settings.live.unwrap_or_default());
        match (selection.ids, &self.settings.search) {
            (ids, _) if self.settings.is_live && (ids.is_some() || !selection.except.is_empty()) => {
                Err(Error::InvalidRequest("Only a link that is made from a whole search can be live".into()))
            }
            (None, Some(_)) => {
                let (search, bounds) = self.search_and_bounds(&maker.edit)?;
                Selection::matching_except(search.and_all(bounds), &selection.except)
            }
            (Some(ids), None) if selection.except.is_empty() => Ok(Selection::Ids(ids)),
            _ => Err(needs_ids_or_search()),
        }
    }

    /// Refuses upload tags that the caller may not upload with. Each upload is checked again when it comes.
    fn check_uploads(&self, caller: &Access) -> Result<()> {
        match self.sample_upload()? {
            Some(upload) if !caller.upload.contains(&upload) => Err(Error::Forbidden(format!(
                "You may not upload images with the tags {}, so guests cannot either",
                upload.tags.join(", ")
            ))),
            _ => Ok(()),
        }
    }

    /// A picture such as a guest might send. `None` if guests cannot upload.
    pub(crate) fn sample_upload(&self) -> Result<Option<ImageRow>> {
        let Some(tags) = self.settings.tags_of_uploads()? else { return Ok(None) };
        let meta = ImageMeta {
            id: ImageId::random(),
            colours: None,
            filename: "picture.jpg".into(),
            shape: Shape { format: Format::Jpeg, width: 1, height: 1, animated: false },
            size_bytes: 1,
            sha256: String::new(),
            created_at: self.created_at,
            deleted_at: None,
            details: Details::default(),
            uploader: Some(self.settings.maker.clone()),
        };
        Ok(Some(ImageRow::unsaved(meta, TagEdit::adding(tags).applied_to(&[]))))
    }
}
