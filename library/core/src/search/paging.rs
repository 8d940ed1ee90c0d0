//! Cutting a page out of a list: from its top, from somewhere within it, or going back from there.

use picket_query::{IdBytes, TakenAt};

use super::{
    index::matches::Matches,
    order::{Column, Order, Position, SortKey},
};
use crate::{
    error::{Error, Result},
    model::image::ImageView,
};

/// Begins a cursor that leads to the page before. It is no character of any other.
const BACKWARDS: char = '.';

#[derive(Default)]
pub struct Paging {
    pub limit: u32,
    /// Another page's `next_cursor` or `previous_cursor`.
    pub cursor: Option<String>,
    /// An image's id, or a month, to start at. It is ignored when `cursor` is set.
    pub from: Option<String>,
}

#[derive(Default)]
pub struct Page<T = ImageView> {
    pub items: Vec<T>,
    pub total: u64,
    pub next_cursor: Option<String>,
    /// This and `offset` are only for a page that was not reached from the top.
    pub previous_cursor: Option<String>,
    pub offset: Option<u64>,
}

/// Where a page begins.
pub enum Start {
    After(Option<Position<'static>>),
    At(Position<'static>),
    Before(Position<'static>),
}

impl Start {
    pub fn from_cursor(cursor: &str, order: Order) -> Result<Self> {
        Ok(match cursor.strip_prefix(BACKWARDS) {
            Some(cursor) => Self::Before(order.read_cursor(cursor)?),
            None => Self::After(Some(order.read_cursor(cursor)?)),
        })
    }

    /// Starts at the end of the month that a list in this order meets first.
    pub fn from_month(text: &str, order: Order) -> Result<Self> {
        let refusal = |words: &str| Error::InvalidRequest(words.into());
        if order.column != Column::Taken {
            return Err(refusal("To start from a month, sort by taken or taken-oldest"));
        }
        let first = TakenAt::read(text).filter(|_| text.len() == "2019-07".len());
        let first =
            first.ok_or_else(|| refusal("Start from an image's id, or from a month such as 2019-07"))?;
        Ok(Self::At(match order.descending {
            true => {
                let next = TakenAt { clock: first.clock + chrono::Months::new(1), ..first };
                Position {
                    key: SortKey::Number(next.milliseconds() - 1),
                    id: IdBytes::default().map(|_| u8::MAX),
                }
            }
            false => Position { key: SortKey::Number(first.milliseconds()), id: IdBytes::default() },
        }))
    }
}

pub fn cut(found: &Matches, order: Order, start: &Start, limit: usize) -> Page<i64> {
    let total = found.total();
    // One more than a page shows whether another follows.
    let (mut listed, offset) = match start {
        Start::After(position) => (found.list(order, position.as_ref(), limit + 1), None),
        Start::At(position) => {
            let before = found.list(order.reversed(), Some(position), 1).pop().map(|(position, _)| position);
            (found.list(order, before.as_ref(), limit + 1), Some(found.count_before(order, position)))
        }
        Start::Before(position) => {
            let mut listed = found.list(order.reversed(), Some(position), limit);
            listed.reverse();
            let offset = found.count_before(order, position) - listed.len() as u64;
            (listed, Some(offset))
        }
    };
    let has_more =
        listed.len() > limit || offset.is_some_and(|offset| offset + (listed.len() as u64) < total);
    listed.truncate(limit);
    let back_from = |position: &Position| format!("{BACKWARDS}{}", order.cursor_at(position));
    let first = match start {
        Start::At(position) if listed.is_empty() => Some(position),
        _ => listed.first().map(|(position, _)| position),
    };
    Page {
        next_cursor: listed.last().filter(|_| has_more).map(|(position, _)| order.cursor_at(position)),
        previous_cursor: first.filter(|_| offset > Some(0)).map(back_from),
        items: listed.iter().map(|(_, seq)| *seq).collect(),
        total,
        offset,
    }
}
