//! Finding images.

use std::collections::BTreeSet;

use picket_api::library::{MonthCount, Neighbours, Sort, TagCount};

use super::{
    Library,
    access::{Access, Shelf},
    id::{ImageId, no_such_image},
    index::{Filter, Found},
    order::Order,
    query::Query,
    record::{Record, Stored},
    sql::Sql,
    words::fold,
};
use crate::error::Result;

pub struct Paging {
    pub limit: u32,
    /// The previous page's `next_cursor`.
    pub cursor: Option<String>,
}

pub struct Page {
    pub items: Vec<Record>,
    pub total: u64,
    pub next_cursor: Option<String>,
}

/// A page as the index gives it.
pub(super) struct Chosen {
    pub seqs: Vec<i64>,
    pub total: u64,
    pub next_cursor: Option<String>,
}

impl Library {
    /// Reads the library into memory, so that the first search need not wait for that.
    pub async fn prepare_to_search(&self) -> Result<()> {
        self.index.fresh().await.map(drop)
    }

    /// A word such as `taken:2019` stays a tag if the caller can see a tag that is spelled just so.
    pub async fn read_search(&self, access: &Access, text: &str) -> Result<Query> {
        let mut in_doubt = BTreeSet::new();
        // Either way of reading can stop at a fault that the other passes. One that counts is found again below.
        for as_tags in [true, false] {
            let _ = Query::parse_typed(text, |tag| {
                in_doubt.insert(tag.clone());
                as_tags
            });
        }
        if in_doubt.is_empty() || access.guest.is_some() {
            return Query::parse(text);
        }
        let known = [
            Filter::within(Shelf::Gallery, [&access.read, &access.edit, &access.delete]),
            Filter::seen(access, Shelf::Trash),
        ];
        let mut seen = Vec::new();
        for filter in known {
            let tags = in_doubt.clone().into_iter();
            let answer = |found: Found| Vec::from_iter(tags.filter(|tag| found.has_tag(tag.as_str())));
            seen.extend(self.index.ask(filter, answer).await?);
        }
        Query::parse_typed(text, |tag| seen.contains(tag))
    }

    pub(super) async fn count(&self, filter: Filter) -> Result<u64> {
        self.index.ask(filter, |found| found.total()).await
    }

    pub async fn search(&self, access: &Access, query: &Query, sort: Sort, paging: Paging) -> Result<Page> {
        let chosen = self.choose(Filter::searched(access, query)?, order_for(access, sort)?, paging).await?;
        self.read_page(access, Shelf::Gallery, chosen).await
    }

    pub async fn list_trash(&self, access: &Access, paging: Paging) -> Result<Page> {
        let chosen =
            self.choose(Filter::seen(access, Shelf::Trash), Order::LAST_DELETED_FIRST, paging).await?;
        self.read_page(access, Shelf::Trash, chosen).await
    }

    pub async fn image(&self, access: &Access, id: &str) -> Result<Record> {
        Ok(self.in_gallery(access, id).await?.seen_by(access))
    }

    /// The image need not match `query` itself, as when its tags have just been changed.
    pub async fn neighbours(
        &self,
        access: &Access,
        id: &str,
        query: &Query,
        sort: Sort,
    ) -> Result<Neighbours> {
        let order = order_for(access, sort)?;
        let place = order.place_of(&self.in_gallery(access, id).await?.facts);
        let answer = move |found: Found| {
            let first_in = |order| found.list(order, Some(&place), 1).pop();
            let [previous, next] = [order.reversed(), order]
                .map(|order| first_in(order).map(|(place, _)| ImageId::from_bytes(place.id).to_string()));
            Neighbours { previous, next }
        };
        self.index.ask(Filter::searched(access, query)?, answer).await
    }

    /// Most used first. A guest learns of none.
    pub async fn tags(&self, access: &Access, prefix: &str, limit: Option<u32>) -> Result<Vec<TagCount>> {
        if access.guest.is_some() {
            return Ok(Vec::new());
        }
        let (prefix, limit) = (fold(prefix), limit.map_or(usize::MAX, |limit| limit as usize));
        self.index.ask(Filter::seen(access, Shelf::Gallery), move |found| found.tags(&prefix, limit)).await
    }

    /// The months that [`Sort::Taken`] passes through, in its order.
    pub async fn timeline(&self, access: &Access, query: &Query) -> Result<Vec<MonthCount>> {
        self.index.ask(Filter::searched(access, query)?, |found| found.months()).await
    }

    pub(super) async fn in_gallery(&self, access: &Access, id: &str) -> Result<Stored> {
        self.find(id, |image| access.sees_on(Shelf::Gallery, image)).await
    }

    pub(super) async fn find(&self, id: &str, is_seen: impl Fn(&Stored) -> bool) -> Result<Stored> {
        let by_id = Stored::select_where().then("id = ").bind(&ImageId::parse(id)?);
        self.look_up(by_id).await?.filter(is_seen).ok_or_else(no_such_image)
    }

    /// For a statement that finds one image by a key.
    pub(super) async fn look_up(&self, by_key: Sql) -> Result<Option<Stored>> {
        let (sql, values) = by_key.into_parts();
        Ok(self.db.look_up(&sql, values, Stored::read).await?.pop())
    }

    pub(super) async fn choose(&self, filter: Filter, order: Order, paging: Paging) -> Result<Chosen> {
        let after = paging.cursor.map(|cursor| order.read_cursor(&cursor)).transpose()?;
        let limit = paging.limit as usize;
        let answer = move |found: Found| {
            // One more than a page shows whether another follows.
            let mut listed = found.list(order, after.as_ref(), limit + 1);
            let has_more = listed.len() > limit;
            listed.truncate(limit);
            let next_cursor = listed.last().filter(|_| has_more).map(|(place, _)| order.cursor_at(place));
            Chosen {
                seqs: listed.into_iter().map(|(_, seq)| seq).collect(),
                total: found.total(),
                next_cursor,
            }
        };
        self.index.ask(filter, answer).await
    }

    /// The scope is applied again, to the database's own rows, since an image may have left it a moment ago.
    pub(super) async fn read_page(&self, access: &Access, shelf: Shelf, chosen: Chosen) -> Result<Page> {
        let Chosen { seqs, total, next_cursor } = chosen;
        let (sql, values) = Stored::select_where().then("seq IN ").list(&seqs).into_parts();
        let mut images =
            if seqs.is_empty() { Vec::new() } else { self.db.look_up(&sql, values, Stored::read).await? };
        images.retain(|image| access.sees_on(shelf, image));
        images.sort_by_cached_key(|image| seqs.iter().position(|seq| *seq == image.seq));
        Ok(Page {
            items: images.into_iter().map(|image| image.seen_by(access)).collect(),
            total,
            next_cursor,
        })
    }
}

/// A cursor holds the name at which its page ends.
fn order_for(access: &Access, sort: Sort) -> Result<Order> {
    if sort == Sort::Name {
        access.check_download()?;
    }
    Ok(sort.into())
}
