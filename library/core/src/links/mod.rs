//! Creates, changes, revokes and opens share links. `access::guest` says what a link lets its guests do.

pub mod backup;
pub mod manager;
mod preview;
mod settings;

use picket_api::sharing::{SharePreview, ShareSettings, Shown, Viewers, ViewingLink, ViewingRole};
use picket_base::{
    clock::{MINUTE, now_ms},
    version::{self, Precondition},
};
use picket_query::{IdBytes, Query, Tag};
use sqlx::AnyConnection;

use self::{manager::LinkManager, preview::UploadExposure};
use crate::{
    access::Access,
    audiences::{Audiences, LinkAudience, RoleAudience},
    catalog::{Catalog, images},
    db::sql::Sql,
    error::{Error, Result},
    model::{
        image::{Area, ImageRow},
        link::{Link, is_id, is_token, no_such_link},
    },
    search::{
        Search,
        index::{filter::Filter, matches::Matches},
        selection::{Action, Selection},
    },
};

const MAX_LINKS_PER_MAKER: i64 = 1000;

/// Any password in the `ShareSettings` that its methods take must already be replaced by its hash.
pub struct Links {
    catalog: Catalog,
    search: Search,
}

impl Links {
    pub(crate) fn new(catalog: Catalog, search: Search) -> Self {
        Self { catalog, search }
    }

    /// The link with this token, unless it is paused or has expired. It is read for each request, so a change holds at once on every server.
    pub async fn find_active(&self, token: &str) -> Result<Link> {
        let link = self.look_up(Link::BY_TOKEN, is_token(token).then_some(token)).await?;
        link.filter(Link::is_active).ok_or_else(no_such_link)
    }

    /// Saves when a link was opened, in the background and to the minute, so that guests never wait for a write.
    pub fn record_visit(&self, link: &Link) {
        let (db, id, now) = (self.catalog.db.clone(), link.id.clone(), now_ms());
        if link.last_opened_at.is_some_and(|time| time > now - MINUTE) {
            return;
        }
        self.catalog.db.write_in_background(format!("the opening of the link {id}"), move || async move {
            let update = sqlx::query("UPDATE links SET last_opened_at = $1 WHERE id = $2");
            update.bind(now).bind(id).execute(db.writer()).await.map(drop)
        });
    }

    pub async fn get(&self, manager: &LinkManager<'_>, id: &str) -> Result<Link> {
        let link = self.look_up(Link::BY_ID, is_id(id).then_some(id)).await?;
        link.filter(|link| manager.manages(link)).ok_or_else(no_such_link)
    }

    /// The links that the caller manages, newest first.
    pub async fn list(&self, manager: &LinkManager<'_>) -> Result<Vec<Link>> {
        Ok(self.all_for_audiences().await?.into_iter().filter(|link| manager.manages(link)).collect())
    }

    /// Everyone's links, from which [`Audiences`] are put together. They must not be shown to a caller.
    pub async fn all_for_audiences(&self) -> Result<Vec<Link>> {
        Link::select_where()
            .then("TRUE ORDER BY created_at DESC, id")
            .rows(&mut *self.catalog.reader().await?)
            .await
    }

    /// Saves `link`, which is a new one.
    pub async fn create(
        &self,
        maker: &Access,
        mut link: Link,
        settings: &ShareSettings,
        precondition: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Link> {
        let images = link.apply_first_settings(maker, settings)?;
        self.search.prepare_to_select(&images).await?;
        let mut change = self.catalog.begin_change().await?;
        let count =
            Sql::new("SELECT COUNT(*) FROM links WHERE maker_id = ").bind(link.settings.maker.id.as_str());
        if count.number(change.connection()).await? >= MAX_LINKS_PER_MAKER {
            return Err(Error::Conflict(format!("You have {MAX_LINKS_PER_MAKER} links. Revoke some first")));
        }
        if precondition.is_given() {
            let contents = self.contents(change.connection(), maker, &images).await?;
            let exposure = UploadExposure::of(&link, Some(maker), &audiences.await?)?;
            // The preview may have been asked for before the link was made live.
            let current =
                [false, link.settings.is_live].map(|is_live| exposure.version(&contents.version(is_live)));
            if !precondition.holds(&current) {
                return Err(Error::Conflict(
                    "Who would see what is no longer as it was previewed, so nothing was saved".into(),
                ));
            }
        }
        link.insert(change.connection()).await?;
        if !link.settings.is_live {
            let seqs = self.search.select(&mut change, &images, maker, Action::Share).await?.seqs;
            if seqs.is_empty() && link.settings.upload_tags.is_empty() {
                return Err(Error::InvalidRequest(
                    "There is nothing to share. A search leaves out what is private, unless it names that tag".into(),
                ));
            }
            change.add_to_link(&link.id, &seqs).await?;
        }
        change.commit().await.map(|()| link)
    }

    /// What [`Self::create`] would do. It changes nothing.
    pub async fn preview(
        &self,
        maker: &Access,
        mut link: Link,
        settings: &ShareSettings,
        audiences: &Audiences,
    ) -> Result<SharePreview> {
        let contents = match link.apply_first_settings(maker, settings)? {
            Selection::Matching(query) => {
                let (index, all) = (&self.search.index, shareable(maker, &query));
                let private = index.count(only_private(&all)).await?;
                let (count, fingerprint) = index.search(all, count_and_fingerprint).await?;
                Contents { shown: Shown { count, private }, fingerprint }
            }
            chosen => self.contents(&mut *self.catalog.reader().await?, maker, &chosen).await?,
        };
        let exposure = UploadExposure::of(&link, Some(maker), audiences)?;
        Ok(exposure.into_preview(contents.shown, &contents.version(link.settings.is_live)))
    }

    /// `precondition` may name the link's own version, and that of a [`Self::preview_update`].
    pub async fn update(
        &self,
        manager: &LinkManager<'_>,
        id: &str,
        settings: &ShareSettings,
        precondition: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Link> {
        let mut change = self.catalog.begin_change().await?;
        let link = Link::load(change.connection(), id).await?;
        let mut link = Some(link).filter(|link| manager.manages(link)).ok_or_else(no_such_link)?;
        let version = link.version();
        link.apply_change(&manager.access, settings)?;
        if !precondition.holds(&[&version]) {
            let audiences = audiences.await?;
            let exposure = UploadExposure::of(&link, audiences.maker_of(&link), &audiences)?;
            if !precondition.holds(&[version, exposure.version("")]) {
                return Err(Error::Conflict(
                    "Someone has changed this link, or who would see its guests’ pictures, so nothing was saved".into(),
                ));
            }
        }
        link.save_settings(change.connection()).await?;
        change.commit().await.map(|()| link)
    }

    /// What [`Self::update`] would do. It changes nothing.
    pub async fn preview_update(
        &self,
        manager: &LinkManager<'_>,
        id: &str,
        settings: &ShareSettings,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<SharePreview> {
        let (mut link, audiences) = (self.get(manager, id).await?, &audiences.await?);
        link.apply_change(&manager.access, settings)?;
        let maker = audiences.maker_of(&link);
        Ok(UploadExposure::of(&link, maker, audiences)?
            .into_preview(self.count_shown(&link, maker).await?, ""))
    }

    /// Deletes a link, and gives it as it was.
    pub async fn revoke(&self, manager: &LinkManager<'_>, id: &str) -> Result<Link> {
        let link = self.get(manager, id).await?;
        let mut change = self.catalog.begin_deletion().await?;
        // The index need not hear of it, since no later link has that id.
        Sql::new("DELETE FROM links WHERE id = ").bind(id).execute(change.connection()).await?;
        change.commit().await.map(|()| link)
    }

    /// How many images a link shows, or would show if it were open. `maker` is `None` if they may no longer share.
    pub async fn count_shown(&self, link: &Link, maker: Option<&Access>) -> Result<Shown> {
        let Some(maker) = maker else { return Ok(Shown::default()) };
        let all = Filter::visible(&Access::of_guest(link, maker)?, Area::Gallery);
        let private = self.search.index.count(only_private(&all)).await?;
        Ok(Shown { count: self.search.index.count(all).await?, private })
    }

    /// Who can see an image that the caller may edit. Links that they do not manage are only counted.
    pub async fn viewers_of(
        &self,
        manager: &LinkManager<'_>,
        image_id: &str,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Viewers> {
        let image = self.search.editable(&manager.access, image_id).await?;
        let Audiences { roles, links } = audiences.await?;
        let mut viewers = Viewers { visitors: false, roles: Vec::new(), links: Vec::new(), other_links: 0 };
        for RoleAudience { name, people, scope, .. } in roles {
            let shows_to_all = scope.matches(&image);
            match name.zip(people) {
                None => viewers.visitors = shows_to_all,
                Some((name, people)) if shows_to_all || scope.matches_for_uploader(&image) => {
                    viewers.roles.push(ViewingRole { name, people, only_uploader: !shows_to_all })
                }
                Some(_) => {}
            }
        }
        for LinkAudience { link, maker } in links {
            let Some(maker) = maker.filter(|_| link.is_active()) else { continue };
            match Access::of_guest(&link, &maker)?.sees_in(Area::Gallery, &image) {
                true if manager.manages(&link) => {
                    viewers.links.push(ViewingLink { id: link.id, title: link.settings.title })
                }
                is_shown => viewers.other_links += u64::from(is_shown),
            }
        }
        Ok(viewers)
    }

    async fn look_up(&self, sql: &'static str, key: Option<&str>) -> Result<Option<Link>> {
        let Some(key) = key else { return Ok(None) };
        Ok(self.catalog.db.look_up_often(sql, vec![key.into()], Link::read).await?.pop())
    }

    /// It queues behind no search, so that a change can call it.
    async fn contents(&self, db: &mut AnyConnection, maker: &Access, images: &Selection) -> Result<Contents> {
        if let Selection::Matching(query) = images {
            let (index, all) = (&self.search.index, shareable(maker, query));
            let private = index.search_without_queueing(only_private(&all), |found| found.total()).await?;
            let (count, fingerprint) = index.search_without_queueing(all, count_and_fingerprint).await?;
            return Ok(Contents { shown: Shown { count, private }, fingerprint });
        }
        let seqs = self.search.resolve(images, maker, Action::Share).await?.check(db).await?.seqs;
        let mut private = 0;
        let count_private = |image: &ImageRow| {
            private += u64::from(image.is_private());
            Ok(())
        };
        images::for_each(db, &seqs, count_private).await?;
        Ok(Contents { shown: Shown { count: seqs.len() as u64, private }, fingerprint: IdBytes::default() })
    }
}

fn shareable(maker: &Access, query: &Query) -> Filter {
    Filter::within(Area::Gallery, [&maker.edit]).and(query)
}

fn only_private(filter: &Filter) -> Filter {
    filter.clone().and(&Query::tagged(Tag::private()))
}

/// What a new link would show.
struct Contents {
    shown: Shown,
    /// Stands for the images that its search finds. It is not needed where the request lists them by id.
    fingerprint: IdBytes,
}

impl Contents {
    /// What must still be so when the link is made. A live link is meant to change, so only its private count must.
    fn version(&self, is_live: bool) -> String {
        version::of(&(self.shown.private, (!is_live).then_some((self.shown.count, self.fingerprint))))
    }
}

fn count_and_fingerprint(found: Matches) -> (u64, IdBytes) {
    (found.total(), found.fingerprint())
}
