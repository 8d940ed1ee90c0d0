//! Cutting a page out of a list: from its top, from somewhere within it, or going back from there.

use super::{
    Library,
    access::{Access, Shelf},
    id::IdBytes,
    index::{Filter, Found},
    order::{Column, Key, Order, Place},
    record::{Record, Stored},
    taken::TakenAt,
};
use crate::error::{Error, Result};

/// Begins a cursor that leads to the page before. It is no character of any other.
const BACKWARDS: char = '.';

#[derive(Default)]
pub struct Paging {
    pub limit: u32,
    /// Another page's `next_cursor` or `previous_cursor`.
    pub cursor: Option<String>,
    /// An image's id, or a month. A cursor goes before it.
    pub from: Option<String>,
}

#[derive(Default)]
pub struct Page<T = Record> {
    pub items: Vec<T>,
    pub total: u64,
    pub next_cursor: Option<String>,
    /// This and `offset` are only for a page that was not reached from the top.
    pub previous_cursor: Option<String>,
    pub offset: Option<u64>,
}

enum Start {
    After(Option<Place<'static>>),
    At(Place<'static>),
    Before(Place<'static>),
}

impl Library {
    /// A page of `seq`s, as the index gives it.
    pub(super) async fn choose(
        &self,
        access: &Access,
        filter: Filter,
        order: Order,
        paging: Paging,
    ) -> Result<Page<i64>> {
        let start = match (paging.cursor, paging.from) {
            (Some(cursor), _) => match cursor.strip_prefix(BACKWARDS) {
                Some(cursor) => Start::Before(order.read_cursor(cursor)?),
                None => Start::After(Some(order.read_cursor(&cursor)?)),
            },
            (None, Some(month)) if month.contains('-') => Start::At(start_of_month(&month, order)?),
            (None, Some(id)) => Start::At(order.place_of(&self.in_gallery(access, &id).await?.facts)),
            (None, None) => Start::After(None),
        };
        self.index.ask(filter, move |found| cut(&found, order, &start, paging.limit as usize)).await
    }

    /// The scope is applied again, to the database's own rows, since an image may have left it a moment ago.
    pub(super) async fn read_page(&self, access: &Access, shelf: Shelf, chosen: Page<i64>) -> Result<Page> {
        let Page { items: seqs, total, next_cursor, previous_cursor, offset } = chosen;
        let (sql, values) = Stored::select_where().then("seq IN ").list(&seqs).into_parts();
        let mut images =
            if seqs.is_empty() { Vec::new() } else { self.db.look_up(&sql, values, Stored::read).await? };
        images.retain(|image| access.sees_on(shelf, image));
        images.sort_by_cached_key(|image| seqs.iter().position(|seq| *seq == image.seq));
        let items = images.into_iter().map(|image| image.seen_by(access)).collect();
        Ok(Page { items, total, next_cursor, previous_cursor, offset })
    }
}

fn cut(found: &Found, order: Order, start: &Start, limit: usize) -> Page<i64> {
    let total = found.total();
    // One more than a page shows whether another follows.
    let (mut listed, offset) = match start {
        Start::After(place) => (found.list(order, place.as_ref(), limit + 1), None),
        Start::At(place) => {
            let before = found.list(order.reversed(), Some(place), 1).pop().map(|(place, _)| place);
            (found.list(order, before.as_ref(), limit + 1), Some(found.count_before(order, place)))
        }
        Start::Before(place) => {
            let mut listed = found.list(order.reversed(), Some(place), limit);
            listed.reverse();
            let offset = found.count_before(order, place) - listed.len() as u64;
            (listed, Some(offset))
        }
    };
    let has_more =
        listed.len() > limit || offset.is_some_and(|offset| offset + (listed.len() as u64) < total);
    listed.truncate(limit);
    let back_from = |place: &Place| format!("{BACKWARDS}{}", order.cursor_at(place));
    let first = match start {
        Start::At(place) if listed.is_empty() => Some(place),
        _ => listed.first().map(|(place, _)| place),
    };
    Page {
        next_cursor: listed.last().filter(|_| has_more).map(|(place, _)| order.cursor_at(place)),
        previous_cursor: first.filter(|_| offset > Some(0)).map(back_from),
        items: listed.iter().map(|(_, seq)| *seq).collect(),
        total,
        offset,
    }
}

/// The end of the month that a list in this order meets first.
fn start_of_month(text: &str, order: Order) -> Result<Place<'static>> {
    let refusal = |words: &str| Error::InvalidRequest(words.into());
    if order.column != Column::Taken {
        return Err(refusal("To start from a month, sort by taken or taken-oldest"));
    }
    let first = TakenAt::read(text).filter(|_| text.len() == "2019-07".len());
    let first = first.ok_or_else(|| refusal("Start from an image's id, or from a month such as 2019-07"))?;
    Ok(match order.descending {
        true => {
            let next = TakenAt { clock: first.clock + chrono::Months::new(1), ..first };
            Place { key: Key::Number(next.milliseconds() - 1), id: IdBytes::default().map(|_| u8::MAX) }
        }
        false => Place { key: Key::Number(first.milliseconds()), id: IdBytes::default() },
    })
}
