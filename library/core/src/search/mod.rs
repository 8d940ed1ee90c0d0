//! Finds, lists and counts images and tags.

pub mod index;
pub mod order;
pub mod paging;
pub mod selection;
pub mod tags;

use std::{collections::BTreeSet, sync::Arc};

use picket_api::library::{MonthCount, Neighbours, Reach, ScopeChange, Sort};
use picket_query::{Query, Tag};

use self::{
    index::{Index, filter::Filter, matches::Matches},
    order::Order,
    paging::{Page, Paging, Start},
    selection::{Action, Selected, Selection, Unchecked},
    tags::{TagSearch, TagUsage},
};
use crate::{
    access::{Access, scope::Scope},
    catalog::{Catalog, change::Change, images},
    error::{Error, Result},
    model::{
        id::ImageId,
        image::{Area, ImageRow, ImageView},
    },
};

/// Far more roles than anyone holds.
const MAX_SCOPES: usize = 100;

#[derive(Clone)]
pub struct Search {
    catalog: Catalog,
    pub(crate) index: Arc<Index>,
}

impl Search {
    pub(crate) fn new(catalog: Catalog) -> Self {
        Self { index: Index::new(catalog.db.clone()), catalog }
    }

    /// Reads the library into memory, so that the first search need not wait for that.
    pub async fn load_index(&self) -> Result<()> {
        self.index.up_to_date().await.map(drop)
    }

    /// Parses a typed search. A word such as `taken:2019` stays a tag if the caller can see a tag that is spelled so.
    pub async fn parse(&self, access: &Access, text: &str) -> Result<Query> {
        let mut ambiguous = BTreeSet::new();
        // Parse it both ways to collect the ambiguous words. The last parse, below, reports any error.
        for as_tags in [true, false] {
            let _ = Query::parse_typed(text, |tag| {
                ambiguous.insert(tag.clone());
                as_tags
            });
        }
        if ambiguous.is_empty() || access.guest.is_some() {
            return Ok(Query::parse(text)?);
        }
        let known = [
            Filter::within(Area::Gallery, [&access.read, &access.edit, &access.delete]),
            Filter::visible(access, Area::Trash),
        ];
        let mut in_use = Vec::new();
        for filter in known {
            let tags = ambiguous.clone().into_iter();
            let answer = |found: Matches| Vec::from_iter(tags.filter(|tag| found.has_tag(tag.as_str())));
            in_use.extend(self.index.search(filter, answer).await?);
        }
        Ok(Query::parse_typed(text, |tag| in_use.contains(tag))?)
    }

    /// Reads a selection as it comes in a request. An empty object is refused: everything takes an explicit empty search.
    pub async fn parse_selection(
        &self,
        access: &Access,
        given: picket_api::library::Selection,
    ) -> Result<Selection> {
        match (given.ids, given.q) {
            (Some(ids), None) if given.except.is_empty() => Ok(Selection::Ids(ids)),
            (None, Some(search)) => {
                Selection::matching_except(self.parse(access, &search).await?, &given.except)
            }
            _ => Err(selection::needs_ids_or_search()),
        }
    }

    /// A page of the images in the gallery that match `query`.
    pub async fn list(&self, access: &Access, query: &Query, sort: Sort, paging: Paging) -> Result<Page> {
        let seqs = self
            .page_of_seqs(access, Filter::searched(access, query)?, order_for(access, sort)?, paging)
            .await?;
        self.load_page(access, Area::Gallery, seqs).await
    }

    pub async fn list_trash(&self, access: &Access, paging: Paging) -> Result<Page> {
        let filter = Filter::visible(access, Area::Trash);
        let seqs = self.page_of_seqs(access, filter, Order::LAST_DELETED_FIRST, paging).await?;
        self.load_page(access, Area::Trash, seqs).await
    }

    pub async fn image(&self, access: &Access, id: &str) -> Result<ImageView> {
        Ok(access.view(self.in_gallery(access, id).await?))
    }

    /// The images before and after one. It need not match `query` itself, as when its tags have just been changed.
    pub async fn neighbours(
        &self,
        access: &Access,
        id: &str,
        query: &Query,
        sort: Sort,
    ) -> Result<Neighbours> {
        let order = order_for(access, sort)?;
        let position = order.position_of(&self.in_gallery(access, id).await?.meta);
        let answer = move |found: Matches| {
            let first_in = |order| found.list(order, Some(&position), 1).pop();
            let [previous, next] = [order.reversed(), order].map(|order| {
                first_in(order).map(|(position, _)| ImageId::from_bytes(position.id).to_string())
            });
            Neighbours { previous, next }
        };
        self.index.search(Filter::searched(access, query)?, answer).await
    }

    /// The months that [`Sort::Taken`] passes through, in its order.
    pub async fn timeline(&self, access: &Access, query: &Query) -> Result<Vec<MonthCount>> {
        self.index.search(Filter::searched(access, query)?, |found| found.months()).await
    }

    /// The tags on the caller's images. A guest learns of none.
    pub async fn tags(&self, access: &Access, wanted: TagSearch) -> Result<Vec<TagUsage>> {
        if access.guest.is_some() {
            return Ok(Vec::new());
        }
        self.index.search(Filter::visible(access, Area::Gallery), move |found| wanted.run(&found)).await
    }

    /// The tags on those images of a selection that the caller can see.
    pub async fn tags_of(&self, access: &Access, images: &Selection) -> Result<Vec<TagUsage>> {
        let filter = Filter::searched(access, &images.as_query()?)?;
        self.index.search(filter, |found| TagSearch::default().run(&found)).await
    }

    /// How much someone would see with other scopes. It counts among the caller's own images, and so reveals no other.
    pub async fn preview_scopes(&self, access: &Access, change: &ScopeChange) -> Result<Reach> {
        let scope = |texts: &[String]| match texts.len() {
            0..=MAX_SCOPES => Scope::parse(texts.iter().map(String::as_str)),
            _ => Err(Error::InvalidRequest(format!("Give at most {MAX_SCOPES} scopes"))),
        };
        let (before, after) = (scope(&change.before)?, scope(&change.after)?);
        let visible = Filter::visible(access, Area::Gallery);
        let (before, after) = (before.queries(), visible.clone().and_any(after.queries()));
        let count = self.index.count(after.clone()).await?;
        let kept = self.index.count(after.clone().and_any(before)).await?;
        Ok(Reach {
            count,
            private: self.index.count(after.and(&Query::tagged(Tag::private()))).await?,
            // The library may change between the counts.
            gained: count.saturating_sub(kept),
            lost: self.index.count(visible.and_any(before)).await?.saturating_sub(kept),
            complete: access.read.is_everything(),
        })
    }

    pub(crate) async fn in_gallery(&self, access: &Access, id: &str) -> Result<ImageRow> {
        self.catalog.find(id, |image| access.sees_in(Area::Gallery, image)).await
    }

    /// An image that the caller may edit. One that they can only see is refused as forbidden, and not as missing.
    pub(crate) async fn editable(&self, access: &Access, id: &str) -> Result<ImageRow> {
        let one = self.resolve(&Selection::one(id), access, Action::Edit).await?;
        one.check(&mut *self.catalog.reader().await?).await?;
        self.catalog.find(id, |image| access.edit.contains(image)).await
    }

    /// A page of `seq`s, as the index gives it.
    pub(crate) async fn page_of_seqs(
        &self,
        access: &Access,
        filter: Filter,
        order: Order,
        paging: Paging,
    ) -> Result<Page<i64>> {
        let start = match (paging.cursor, paging.from) {
            (Some(cursor), _) => Start::from_cursor(&cursor, order)?,
            (None, Some(month)) if month.contains('-') => Start::from_month(&month, order)?,
            (None, Some(id)) => Start::At(order.position_of(&self.in_gallery(access, &id).await?.meta)),
            (None, None) => Start::After(None),
        };
        self.index
            .search(filter, move |found| paging::cut(&found, order, &start, paging.limit as usize))
            .await
    }

    /// Loads a page's rows. The scope is applied to them again, since an image may have left it a moment ago.
    pub(crate) async fn load_page(&self, access: &Access, area: Area, page: Page<i64>) -> Result<Page> {
        let Page { items: seqs, total, next_cursor, previous_cursor, offset } = page;
        let by_seq = images::select_where().then("seq IN ").list(&seqs);
        let mut images = if seqs.is_empty() { Vec::new() } else { self.catalog.look_up(by_seq).await? };
        images.retain(|image| access.sees_in(area, image));
        images.sort_by_cached_key(|image| seqs.iter().position(|seq| *seq == image.seq));
        let items = images.into_iter().map(|image| access.view(image)).collect();
        Ok(Page { items, total, next_cursor, previous_cursor, offset })
    }

    /// Call it before a change that will select `images`. After a large edit, the index takes too long to catch up
    /// for all other changes to wait.
    pub(crate) async fn prepare_to_select(&self, images: &Selection) -> Result<()> {
        if matches!(images, Selection::Matching(_)) { self.load_index().await } else { Ok(()) }
    }

    /// Resolves and checks a selection within a change. Nothing else can be committed meanwhile, so the index is exact.
    pub(crate) async fn select(
        &self,
        change: &mut Change,
        images: &Selection,
        access: &Access,
        action: Action,
    ) -> Result<Selected> {
        self.resolve(images, access, action).await?.check(change.connection()).await
    }

    /// Finds which images a selection names. The index may need a reader of its own, so the caller must hold none.
    pub(crate) async fn resolve<'a>(
        &self,
        images: &Selection,
        access: &'a Access,
        action: Action,
    ) -> Result<Unchecked<'a>> {
        Unchecked::resolve(&self.index, images, access, action).await
    }
}

/// A cursor in the order by name holds a file name, which a guest who may not download must not learn.
fn order_for(access: &Access, sort: Sort) -> Result<Order> {
    if sort == Sort::Name {
        access.check_download()?;
    }
    Ok(sort.into())
}
