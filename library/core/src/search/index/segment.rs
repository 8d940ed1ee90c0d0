//! Some images, laid out for searching: a column for each thing that is asked of them, a list of rows for each tag,
//! and the rows in each order.

use fixedbitset::FixedBitSet;
use picket_query::{Day, Format, IdBytes, fold, fold_accents};

use super::columns::{Lists, Rows, Texts};
use crate::search::order::{Column, Position, SortKey};

/// Separates texts that lie side by side. No search holds a control character, so none reaches across it.
const BETWEEN_TEXTS: &str = "\n";

#[derive(Default)]
pub struct Segment {
    rows: Vec<Row>,
    pub formats: Vec<Format>,
    /// The day it was taken, or else the day it was added.
    pub days: Vec<Day>,
    pub names: Texts,
    /// The caption without accents, and also the name if that has any. "Plain" below means without accents.
    pub words: Texts,
    pub has_plain_name: FixedBitSet,
    pub is_dated: FixedBitSet,
    pub is_tagged: FixedBitSet,
    pub is_in_trash: FixedBitSet,
    /// In order of name.
    pub tags: Vec<Tagged>,
    pub by_uploaders_id: Lists,
    pub by_uploaders_name: Lists,
    pub by_link: Lists,
    /// For each [`Column`], ascending.
    orders: [Vec<u32>; Column::ALL.len()],
    by_seq: Vec<u32>,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Row {
    seq: i64,
    id: IdBytes,
    size_bytes: i64,
    created_at: i64,
    /// The date taken, or the time of deletion for an image in the trash. No list is sorted by both.
    taken_or_deleted_at: i64,
}

pub struct Tagged {
    pub name: Box<str>,
    pub plain_name: Box<str>,
    pub rows: Rows,
}

impl Segment {
    pub fn no_rows(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.rows.len())
    }

    pub fn all_rows(&self) -> FixedBitSet {
        let mut rows = self.no_rows();
        rows.insert_range(..);
        rows
    }

    pub fn seq(&self, row: usize) -> i64 {
        self.rows[row].seq
    }

    pub fn row_of(&self, seq: i64) -> Option<usize> {
        let place = self.by_seq.binary_search_by_key(&seq, |row| self.seq(*row as usize)).ok()?;
        Some(self.by_seq[place] as usize)
    }

    /// `ids` are in order.
    pub fn rows_with_ids(&self, ids: &[IdBytes]) -> FixedBitSet {
        let mut rows = self.no_rows();
        rows.extend((0..self.rows.len()).filter(|row| ids.binary_search(&self.rows[*row].id).is_ok()));
        rows
    }

    pub fn tags_starting_with(&self, prefix: &str) -> &[Tagged] {
        let from = &self.tags[self.tags.partition_point(|tag| *tag.name < *prefix)..];
        &from[..from.partition_point(|tag| tag.name.starts_with(prefix))]
    }

    pub fn tag(&self, name: &str) -> Option<&Tagged> {
        self.tags_starting_with(name).first().filter(|first| *first.name == *name)
    }

    /// The trash is sorted by when things were put there, and the gallery by all else.
    pub fn sorted_by(&self, column: Column) -> &[u32] {
        &self.orders[column as usize]
    }

    pub fn position(&self, column: Column, row: usize) -> Position<'_> {
        let Row { id, size_bytes, created_at, taken_or_deleted_at, .. } = self.rows[row];
        let key = match column {
            Column::Added => SortKey::Number(created_at),
            Column::Name => SortKey::Text(self.names.get(row).into()),
            Column::Size => SortKey::Number(size_bytes),
            Column::Taken | Column::Deleted => SortKey::Number(taken_or_deleted_at),
        };
        Position { key, id }
    }
}

pub struct Entry<'a> {
    pub seq: i64,
    pub id: IdBytes,
    pub folded_name: &'a str,
    pub format: Format,
    pub size_bytes: i64,
    pub created_at: i64,
    pub deleted_at: Option<i64>,
    pub taken_at: Option<i64>,
    pub caption: &'a str,
    /// An id and a name.
    pub uploader: Option<(&'a str, &'a str)>,
    /// Separated by commas, as are the links.
    pub tags: &'a str,
    pub links: &'a str,
}

#[derive(Default)]
pub struct Builder {
    segment: Segment,
    tags: Lists,
}

impl Builder {
    /// A column that grows as it fills leaves its earlier selves behind, which the allocator seldom gives back.
    pub fn reserve(&mut self, rows: usize) {
        self.segment.rows.reserve_exact(rows);
        self.segment.formats.reserve_exact(rows);
        self.segment.days.reserve_exact(rows);
        self.segment.names.reserve(rows);
        self.segment.words.reserve(rows);
    }

    pub fn add(&mut self, entry: &Entry) {
        let (segment, &Entry { seq, id, size_bytes, created_at, folded_name, .. }) =
            (&mut self.segment, entry);
        let (row, taken_at) = (segment.rows.len(), entry.taken_at.unwrap_or(created_at));
        let taken_or_deleted_at = entry.deleted_at.unwrap_or(taken_at);
        segment.rows.push(Row { seq, id, size_bytes, created_at, taken_or_deleted_at });
        segment.formats.push(entry.format);
        segment.days.push(Day::at(taken_at));
        segment.names.push(&[folded_name]);
        let plain_name =
            (!folded_name.is_ascii()).then(|| fold_accents(folded_name)).filter(|name| name != folded_name);
        match &plain_name {
            Some(name) => segment.words.push(&[name, BETWEEN_TEXTS, &fold_accents(entry.caption)]),
            None => segment.words.push(&[&fold_accents(entry.caption)]),
        }
        for (set, is_in_it) in [
            (&mut segment.has_plain_name, plain_name.is_none()),
            (&mut segment.is_dated, entry.taken_at.is_some()),
            (&mut segment.is_tagged, !entry.tags.is_empty()),
            (&mut segment.is_in_trash, entry.deleted_at.is_some()),
        ] {
            set.grow(row + 1);
            set.set(row, is_in_it);
        }
        entry.tags.split_terminator(',').for_each(|tag| self.tags.add(tag, row));
        entry.links.split_terminator(',').for_each(|link| segment.by_link.add(link, row));
        if let Some((id, name)) = entry.uploader {
            segment.by_uploaders_id.add(id, row);
            segment.by_uploaders_name.add(&fold(name), row);
        }
    }

    pub fn finish(self) -> Segment {
        let Self { mut segment, tags } = self;
        let tagged =
            |(name, rows): (Box<str>, Rows)| Tagged { plain_name: fold_accents(&name).into(), name, rows };
        segment.tags = tags.into_each().map(tagged).collect();
        segment.tags.sort_unstable_by(|one, other| one.name.cmp(&other.name));

        let all = 0..segment.rows.len() as u32;
        let mut by_seq = Vec::from_iter(all.clone());
        by_seq.sort_unstable_by_key(|row| segment.seq(*row as usize));
        let orders = Column::ALL.map(|column| {
            let belongs = |row: &u32| segment.is_in_trash[*row as usize] == (column == Column::Deleted);
            let mut rows = Vec::with_capacity(all.clone().filter(belongs).count());
            rows.extend(all.clone().filter(belongs));
            rows.sort_unstable_by_key(|row| segment.position(column, *row as usize));
            rows
        });
        Segment { orders, by_seq, ..segment }
    }
}
