//! Finding images.

use std::collections::BTreeSet;

use picket_api::library::{MonthCount, Neighbours, Sort};

use super::{
    Library,
    access::{Access, Shelf},
    id::{ImageId, no_such_image},
    index::{Filter, Found},
    order::Order,
    paging::{Page, Paging},
    query::Query,
    record::{Record, Stored},
    sql::Sql,
};
use crate::error::Result;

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
        let chosen =
            self.choose(access, Filter::searched(access, query)?, order_for(access, sort)?, paging).await?;
        self.read_page(access, Shelf::Gallery, chosen).await
    }

    pub async fn list_trash(&self, access: &Access, paging: Paging) -> Result<Page> {
        let chosen = self
            .choose(access, Filter::seen(access, Shelf::Trash), Order::LAST_DELETED_FIRST, paging)
            .await?;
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
}

/// A cursor holds the name at which its page ends.
fn order_for(access: &Access, sort: Sort) -> Result<Order> {
    if sort == Sort::Name {
        access.check_download()?;
    }
    Ok(sort.into())
}
