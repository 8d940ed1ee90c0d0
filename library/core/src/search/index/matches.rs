//! The images that a search matched: how many, in which order, with which tags, and from when.

use std::{cmp::Reverse, collections::HashMap};

use fixedbitset::FixedBitSet;
use picket_api::library::MonthCount;
use picket_query::{Day, IdBytes};

use super::segment::Segment;
use crate::search::order::{Column, Order, Position};

const BLOCK_BITS: usize = usize::BITS as usize;

/// The rows of each segment.
pub struct Matches<'a>(pub(crate) Vec<(&'a Segment, FixedBitSet)>);

impl<'a> Matches<'a> {
    pub fn total(&self) -> u64 {
        self.0.iter().map(|(_, rows)| rows.count_ones(..) as u64).sum()
    }

    pub fn seqs(&self) -> Vec<i64> {
        self.0.iter().flat_map(|(segment, rows)| rows.ones().map(|row| segment.seq(row))).collect()
    }

    /// Stands for exactly these images, in any order. Ids are random, so their XOR is as good as a hash.
    pub fn fingerprint(&self) -> IdBytes {
        let ids = self
            .0
            .iter()
            .flat_map(|(segment, rows)| rows.ones().map(|row| segment.position(Column::Added, row).id));
        ids.fold(IdBytes::default(), |sum, id| std::array::from_fn(|byte| sum[byte] ^ id[byte]))
    }

    /// The first `limit` that come `after` a position, each with its `seq`.
    pub fn list(&self, order: Order, after: Option<&Position>, limit: usize) -> Vec<(Position<'a>, i64)> {
        let mut listed = Vec::new();
        for (segment, rows) in &self.0 {
            let (sorted, position) =
                (segment.sorted_by(order.column), |row: &u32| segment.position(order.column, *row as usize));
            let (wanted, is_found) =
                (limit.min(rows.count_ones(..)), |row: &&u32| rows.contains(**row as usize));
            let entry = |row: &u32| (position(row), segment.seq(*row as usize));
            if order.descending {
                let end =
                    after.map_or(sorted.len(), |after| sorted.partition_point(|row| position(row) < *after));
                listed.extend(sorted[..end].iter().rev().filter(is_found).take(wanted).map(entry));
            } else {
                let start = after.map_or(0, |after| sorted.partition_point(|row| position(row) <= *after));
                listed.extend(sorted[start..].iter().filter(is_found).take(wanted).map(entry));
            }
        }
        listed.sort_by(|one, other| if order.descending { other.cmp(one) } else { one.cmp(other) });
        listed.truncate(limit);
        listed
    }

    pub fn count_before(&self, order: Order, position: &Position) -> u64 {
        let count = |(segment, rows): &(&Segment, FixedBitSet)| {
            let (sorted, of) =
                (segment.sorted_by(order.column), |row: &u32| segment.position(order.column, *row as usize));
            let before = match order.descending {
                true => &sorted[sorted.partition_point(|row| of(row) <= *position)..],
                false => &sorted[..sorted.partition_point(|row| of(row) < *position)],
            };
            before.iter().map(|row| u64::from(rows.contains(*row as usize))).sum::<u64>()
        };
        self.0.iter().map(count).sum()
    }

    /// The last taken of those that have this tag.
    pub fn cover_of(&self, name: &str) -> Option<IdBytes> {
        let in_each = self.0.iter().filter_map(|(segment, rows)| {
            let tagged = segment.tag(name)?.rows.iter().filter(|row| rows.contains(*row));
            tagged.map(|row| segment.position(Column::Taken, row)).max()
        });
        in_each.max().map(|position| position.id)
    }

    pub fn has_tag(&self, name: &str) -> bool {
        let mut tagged = self.0.iter().filter_map(|(segment, rows)| Some((segment.tag(name)?, rows)));
        tagged.any(|(tag, rows)| tag.rows.iter().any(|row| rows.contains(row)))
    }

    /// Most used first. `is_wanted` is asked of each tag's plain spelling.
    pub fn tags(&self, prefix: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<(&'a str, u64)> {
        let mut counts: HashMap<&str, u64> = HashMap::new();
        for (segment, rows) in self.0.iter().filter(|(_, rows)| !rows.is_clear()) {
            let blocks = rows.as_slice();
            let count = |row: usize| (blocks[row / BLOCK_BITS] >> (row % BLOCK_BITS) & 1) as u64;
            for tag in segment.tags_starting_with(prefix).iter().filter(|tag| is_wanted(&tag.plain_name)) {
                if let count @ 1.. = tag.rows.iter().map(count).sum::<u64>() {
                    *counts.entry(&tag.name).or_default() += count;
                }
            }
        }
        let mut counts = Vec::from_iter(counts.into_iter().map(|(name, count)| (Reverse(count), name)));
        counts.sort_unstable();
        counts.into_iter().map(|(Reverse(count), name)| (name, count)).collect()
    }

    /// Latest first.
    pub fn months(&self) -> Vec<MonthCount> {
        let mut counts = vec![0_u32; Day::MONTHS];
        for (segment, rows) in &self.0 {
            rows.ones().for_each(|row| counts[segment.days[row].month()] += 1);
        }
        let used = counts.into_iter().enumerate().rev().filter(|(_, count)| *count > 0);
        let named = |month: usize| format!("{:04}-{:02}", month / 12, month % 12 + 1);
        used.map(|(month, count)| MonthCount { month: named(month), count: count.into() }).collect()
    }
}
