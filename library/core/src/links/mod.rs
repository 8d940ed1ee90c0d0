//! Making a link, and changing one.

use picket_api::sharing::{SharePreview, ShareSettings, Shown};
use picket_base::version::Precondition;
use sqlx::AnyConnection;

use super::preview::Exposure;
use crate::{
    error::{Error, Result},
    library::{
        Library,
        access::{Access, Shelf},
        audiences::{Audiences, for_each_image},
        changes,
        index::Filter,
        link::Link,
        query::Query,
        record::Stored,
        selection::{Action, EITHER_IDS_OR_Q, Selection},
        sql::{BATCH, Sql},
        tag::Tag,
    },
};

const MAX_LINKS_PER_MAKER: i64 = 1000;
const STALE_PREVIEW: &str = "Who would see what is no longer as it was previewed, so nothing was saved";

impl Library {
    /// `link` is a new one. Any password in `settings` has been replaced by its hash.
    pub async fn make_link(
        &self,
        maker: &Access,
        mut link: Link,
        settings: &ShareSettings,
        seen: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Link> {
        let images = link.take_all(maker, settings)?;
        let mut change = self.begin_change_to(&images).await?;
        let count =
            Sql::new("SELECT COUNT(*) FROM links WHERE maker_id = ").bind(link.terms.maker.id.as_str());
        if count.number(&mut change).await? >= MAX_LINKS_PER_MAKER {
            return Err(Error::Conflict(format!("You have {MAX_LINKS_PER_MAKER} links. Revoke some first")));
        }
        if seen.is_given() {
            let shown = self.count_within(&mut change, maker, &images).await?;
            let exposure = Exposure::of(&link, Some(maker), &audiences.await?)?;
            // The preview may have been asked for before the link was made live.
            let current =
                [false, link.terms.is_live].map(|is_live| exposure.version(&agreed(shown, is_live)));
            if !seen.holds(&current) {
                return Err(Error::Conflict(STALE_PREVIEW.into()));
            }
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

    /// What [`Self::make_link`] would do. It changes nothing.
    pub async fn preview_link(
        &self,
        maker: &Access,
        mut link: Link,
        settings: &ShareSettings,
        audiences: &Audiences,
    ) -> Result<SharePreview> {
        let shown = match link.take_all(maker, settings)? {
            Selection::Matching(query) => self.count_shown(shareable(maker, &query)).await?,
            chosen => self.count_within(&mut *self.reader().await?, maker, &chosen).await?,
        };
        Ok(Exposure::of(&link, Some(maker), audiences)?
            .into_preview(shown, &agreed(shown, link.terms.is_live)))
    }

    /// `seen` may name the link's own version, and that of a [`Self::preview_link_change`].
    pub async fn change_link(
        &self,
        caller: &Access,
        id: &str,
        settings: &ShareSettings,
        seen: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Link> {
        let mut change = self.begin_change().await?;
        let mut link = Link::load(&mut change, id).await?;
        let version = link.version();
        link.take_change(caller, settings)?;
        if !seen.holds(&[&version]) {
            let audiences = audiences.await?;
            let exposure = Exposure::of(&link, audiences.maker_of(&link), &audiences)?;
            if !seen.holds(&[version, exposure.version(&[])]) {
                return Err(Error::Conflict(
                    "Someone has changed this link, or who would see its guests’ pictures, so nothing was saved"
                        .into(),
                ));
            }
        }
        link.save_terms(&mut change).await?;
        change.commit().await?;
        Ok(link)
    }

    /// What [`Self::change_link`] would do. It changes nothing.
    pub async fn preview_link_change(
        &self,
        caller: &Access,
        mut link: Link,
        settings: &ShareSettings,
        audiences: &Audiences,
    ) -> Result<SharePreview> {
        link.take_change(caller, settings)?;
        let maker = audiences.maker_of(&link);
        let shown = match maker {
            Some(maker) => self.shown_by(&link, maker).await?,
            None => Shown::default(),
        };
        Ok(Exposure::of(&link, maker, audiences)?.into_preview(shown, &[]))
    }

    /// Whether or not it is open.
    pub async fn shown_by(&self, link: &Link, maker: &Access) -> Result<Shown> {
        self.count_shown(Filter::seen(&link.access(maker)?, Shelf::Gallery)).await
    }

    async fn count_shown(&self, filter: Filter) -> Result<Shown> {
        let private = self.count(filter.clone().and(&Query::tagged(Tag::private()))).await?;
        Ok(Shown { count: self.count(filter).await?, private })
    }

    /// The same for a selection. It queues behind no search, so a change can ask it.
    async fn count_within(
        &self,
        db: &mut AnyConnection,
        maker: &Access,
        images: &Selection,
    ) -> Result<Shown> {
        if let Selection::Matching(query) = images {
            let all = shareable(maker, query);
            let private =
                self.index.seqs_at_once(all.clone().and(&Query::tagged(Tag::private()))).await?.len();
            return Ok(Shown {
                count: self.index.seqs_at_once(all).await?.len() as u64,
                private: private as u64,
            });
        }
        let seqs = self.select(db, images, maker, Action::Share).await?.seqs;
        let mut private = 0;
        let count_private = |image: &Stored| {
            private += u64::from(image.is_private());
            Ok(())
        };
        for_each_image(db, &seqs, count_private).await?;
        Ok(Shown { count: seqs.len() as u64, private })
    }
}

fn shareable(maker: &Access, query: &Query) -> Filter {
    Filter::within(Shelf::Gallery, [&maker.edit]).and(query)
}

/// The numbers that must still hold when a link is made. A live one is meant to grow, so its total need not.
fn agreed(Shown { count, private }: Shown, is_live: bool) -> Vec<u64> {
    if is_live { vec![private] } else { vec![private, count] }
}

impl Link {
    fn take_change(&mut self, caller: &Access, settings: &ShareSettings) -> Result<()> {
        if settings.selection.is_some() || settings.live.is_some() {
            return Err(Error::InvalidRequest("A link's pictures cannot be changed. Make another".into()));
        }
        let before = self.terms.tags_of_uploads()?;
        self.terms.take(settings)?;
        if self.terms.tags_of_uploads()? == before { Ok(()) } else { self.check_uploads(caller) }
    }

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
        match self.sample_upload()? {
            Some(upload) if !caller.upload.holds(&upload) => Err(Error::Forbidden(format!(
                "You may not upload images with the tags {}, so guests cannot either",
                upload.tags.join(", ")
            ))),
            _ => Ok(()),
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
