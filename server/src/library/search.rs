//! Finding images.

use picket_api::library::{Neighbours, Sort};

use super::{
    Library,
    access::{Access, Shelf},
    counts,
    id::{ImageId, no_such_image},
    memo::Revision,
    order::Order,
    query::{Narrowed, Query},
    record::{Facts, Record},
    sql::{Condition, Sql},
};
use crate::{db::Row, error::Result};

/// With fewer matches than this, it is quicker to sort them than to go down the whole list for a page of them.
const FEW_MATCHES: i64 = 2000;

pub struct Paging {
    pub limit: u32,
    /// The previous page's `next_cursor`.
    pub cursor: Option<String>,
}

#[derive(Default)]
pub struct Page {
    pub items: Vec<Record>,
    pub total: u64,
    pub next_cursor: Option<String>,
}

impl Library {
    pub async fn search(&self, access: &Access, query: &Query, sort: Sort, paging: Paging) -> Result<Page> {
        self.page(access, Shelf::Gallery(access), query, sort.into(), paging).await
    }

    pub async fn list_trash(&self, access: &Access, paging: Paging) -> Result<Page> {
        self.page(access, Shelf::Trash(access), &Query::default(), Order::LAST_DELETED_FIRST, paging).await
    }

    pub async fn image(&self, access: &Access, id: &str) -> Result<Record> {
        let id = ImageId::parse(id)?;
        let sql = Record::select_where(access).then("id = ").bind(&id).and(&Shelf::Gallery(access));
        self.look_up(sql, Record::read).await
    }

    /// The image need not match `query` itself, as when its tags have just been changed.
    pub async fn neighbours(
        &self,
        access: &Access,
        id: &str,
        query: &Query,
        sort: Sort,
    ) -> Result<Neighbours> {
        let image = self.facts(&Shelf::Gallery(access), id).await?;
        let first_in = |order: Order| {
            let sql = Sql::new("SELECT id FROM images WHERE ").condition(&Shelf::Gallery(access));
            order.sort(sql.and(query).and(&order.after(&image))).then(" LIMIT 1")
        };
        let mut db = self.reader().await?;
        let previous = first_in(Order::from(sort).reversed()).row(&mut db).await?;
        let next = first_in(sort.into()).row(&mut db).await?;
        Ok(Neighbours { previous: previous.map(|(id,)| id), next: next.map(|(id,)| id) })
    }

    /// The image `id`, if it is `among` these.
    pub(super) async fn facts(&self, among: &impl Condition, id: &str) -> Result<Facts> {
        let sql = Facts::select().then(" FROM images WHERE id = ").bind(&ImageId::parse(id)?).and(among);
        self.look_up(sql, Facts::read).await
    }

    async fn look_up<T>(&self, by_id: Sql, read: fn(&Row) -> sqlx::Result<T>) -> Result<T> {
        let (sql, values) = by_id.into_parts();
        self.db.look_up(&sql, values, read).await?.pop().ok_or_else(no_such_image)
    }

    async fn page(
        &self,
        access: &Access,
        shelf: Shelf<'_>,
        query: &Query,
        order: Order,
        paging: Paging,
    ) -> Result<Page> {
        let after = paging.cursor.map(|cursor| order.after_cursor(&cursor)).transpose()?;
        let mut db = self.reader().await?;
        let revision = Revision::read(&mut db).await?;
        let query = &counts::rarest_first(&mut db, query).await?;
        let total =
            self.memo.numbers(&mut db, revision, counts::total(&shelf, query)).await?.pop().unwrap_or(0);
        if total == 0 {
            return Ok(Page::default());
        }

        let chosen = Sql::new("SELECT seq FROM images WHERE ").condition(&shelf);
        let chosen = if total < FEW_MATCHES { chosen.and(&Narrowed(query)) } else { chosen.and(query) };
        // One more than a page shows whether another follows.
        let chosen =
            order.sort(after.iter().fold(chosen, Sql::and)).then(" LIMIT ").bind(i64::from(paging.limit) + 1);
        let mut chosen = self.memo.numbers(&mut db, revision, chosen).await?;
        let has_more = chosen.len() > paging.limit as usize;
        chosen.truncate(paging.limit as usize);

        let mut items: Vec<Record> = Vec::new();
        if !chosen.is_empty() {
            // The scope is applied again, since an image may have left it a moment ago.
            let records = Record::select_where(access).then("seq IN ").list(chosen).and(&shelf);
            items = order.sort(records).rows(&mut db).await?;
        }
        let next_cursor = items.last().filter(|_| has_more).map(|last| order.after(&last.facts).to_cursor());
        Ok(Page { items, total: total.unsigned_abs(), next_cursor })
    }
}
