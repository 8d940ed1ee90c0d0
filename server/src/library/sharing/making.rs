//! Making a link, and changing one.

use picket_api::sharing::{ShareSettings, Shown};
use sqlx::AnyConnection;

use crate::{
    error::{Error, Result},
    library::{
        Library,
        access::{Access, Shelf},
        changes,
        details::Details,
        id::ImageId,
        index::Filter,
        link::Link,
        picture::{Format, Shape},
        query::Query,
        record::{Facts, Stored},
        selection::{Action, EITHER_IDS_OR_Q, Selection},
        sql::{BATCH, Sql},
        tag::Tag,
        tagging::TagEdit,
    },
};

const MAX_LINKS_PER_MAKER: i64 = 1000;

impl Library {
    /// `link` is a new one. Any password in `settings` has been replaced by its hash.
    pub async fn make_link(&self, maker: &Access, mut link: Link, settings: &ShareSettings) -> Result<Link> {
        let images = link.take_all(maker, settings)?;
        let mut change = self.begin_change_to(&images).await?;
        let count =
            Sql::new("SELECT COUNT(*) FROM links WHERE maker_id = ").bind(link.terms.maker.id.as_str());
        if count.number(&mut change).await? >= MAX_LINKS_PER_MAKER {
            return Err(Error::Conflict(format!("You have {MAX_LINKS_PER_MAKER} links. Revoke some first")));
        }
        link.insert(&mut change).await?;
        if !link.terms.is_live {
            let seqs = self.select(&mut change, &images, maker, Action::Share).await?.seqs;
            if seqs.is_empty() && link.terms.upload_tags.is_empty() {
                return Err(Error::InvalidRequest(
                    "There is nothing to share. A search leaves out what is private, unless it names that tag".into(),
                ));
            }
            freeze(&mut change, &link, &seqs).await?;
        }
        change.commit().await?;
        Ok(link)
    }

    /// What [`Self::make_link`] would show. It changes nothing.
    pub async fn preview_link(
        &self,
        maker: &Access,
        mut link: Link,
        settings: &ShareSettings,
    ) -> Result<Shown> {
        let images = link.take_all(maker, settings)?;
        if let Selection::Matching(query) = &images {
            return self.count_shown(Filter::within(Shelf::Gallery, [&maker.edit]).and(query)).await;
        }
        let (candidates, mut db) =
            (self.candidates(&images, maker, Action::Share).await?, self.reader().await?);
        let seqs = candidates.check(&mut db).await?.seqs;
        let mut private = 0;
        for batch in seqs.chunks(BATCH) {
            private += Stored::load(&mut db, batch).await?.iter().filter(|image| image.is_private()).count();
        }
        Ok(Shown { count: seqs.len() as u64, private: private as u64 })
    }

    pub async fn change_link(&self, caller: &Access, id: &str, settings: &ShareSettings) -> Result<Link> {
        if settings.selection.is_some() || settings.live.is_some() {
            return Err(Error::InvalidRequest("A link's pictures cannot be changed. Make another".into()));
        }
        let mut change = self.begin_change().await?;
        let mut link = Link::load(&mut change, id).await?;
        let before = link.terms.tags_of_uploads()?;
        link.terms.take(settings)?;
        if link.terms.tags_of_uploads()? != before {
            link.check_uploads(caller)?;
        }
        link.save_terms(&mut change).await?;
        change.commit().await?;
        Ok(link)
    }

    /// Whether or not it is open.
    pub async fn shown_by(&self, link: &Link, maker: &Access) -> Result<Shown> {
        self.count_shown(Filter::seen(&link.access(maker)?, Shelf::Gallery)).await
    }

    async fn count_shown(&self, filter: Filter) -> Result<Shown> {
        let private = self.count(filter.clone().and(&Query::tagged(Tag::private()))).await?;
        Ok(Shown { count: self.count(filter).await?, private })
    }
}

impl Link {
    /// Gives the images that it is for.
    fn take_all(&mut self, maker: &Access, settings: &ShareSettings) -> Result<Selection> {
        self.terms.take(settings)?;
        self.check_uploads(maker)?;
        let selection = settings.selection.clone().unwrap_or_default();
        (self.terms.search, self.terms.is_live) = (selection.q, settings.live.unwrap_or_default());
        match (selection.ids, &self.terms.search) {
            (ids, _) if self.terms.is_live && (ids.is_some() || !selection.except.is_empty()) => {
                Err(Error::InvalidRequest("Only a link that is made from a whole search can be live".into()))
            }
            (None, Some(_)) => {
                let (search, bounds) = self.search_and_bounds(maker)?;
                search.and_all(bounds).without(&selection.except).map(Selection::Matching)
            }
            (Some(ids), None) if selection.except.is_empty() => Ok(Selection::Ids(ids)),
            _ => Err(Error::InvalidRequest(EITHER_IDS_OR_Q.into())),
        }
    }

    /// With a picture such as a guest might send. Each that comes is checked again.
    fn check_uploads(&self, caller: &Access) -> Result<()> {
        let Some(tags) = self.terms.tags_of_uploads()? else { return Ok(()) };
        let tags = TagEdit::adding(tags).applied_to(&[]);
        let facts = Facts {
            id: ImageId::random(),
            colours: None,
            filename: "picture.jpg".into(),
            shape: Shape { format: Format::Jpeg, width: 1, height: 1, animated: false },
            size_bytes: 1,
            sha256: String::new(),
            created_at: self.created_at,
            deleted_at: None,
            details: Details::default(),
            uploader: Some(self.terms.maker.clone()),
        };
        let refusal =
            format!("You may not upload images with the tags {}, so guests cannot either", tags.join(", "));
        if caller.upload.holds(&Stored::new(0, facts, tags)) {
            Ok(())
        } else {
            Err(Error::Forbidden(refusal))
        }
    }
}

async fn freeze(change: &mut AnyConnection, link: &Link, images: &[i64]) -> Result<()> {
    for batch in images.chunks(BATCH) {
        let sql = Sql::new("INSERT INTO link_images (image, link) SELECT seq, ").bind(link.id.as_str());
        sql.then(" FROM images WHERE seq IN ").list(batch).execute(change).await?;
        changes::note(change, batch).await?;
    }
    Ok(())
}
