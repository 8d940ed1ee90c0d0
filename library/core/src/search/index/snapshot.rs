//! The index at one revision. It never changes, so a search holds no lock, however long it takes.
//!
//! An image that has changed is struck out of its segment, and comes again in a new one at the end.
//! Small segments are merged by reading their images from the database once more.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{loading, segment::Segment};
use crate::{db::Db, error::Result};

/// Merging waits for this many segments, or this many changes, so that single edits seldom set it off.
const ENOUGH_SEGMENTS: usize = 4;
const ENOUGH_CHANGES: usize = 1024;

#[derive(Default)]
pub struct Snapshot {
    /// It has every change up to this one, and perhaps later ones. `None` before the first read.
    pub revision: Option<i64>,
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub struct Part {
    pub segment: Arc<Segment>,
    /// The rows that no later segment replaces.
    pub current: Arc<FixedBitSet>,
    /// It has the changes after this revision. The first part has all images.
    since: Option<i64>,
    changes: usize,
    /// The `seq`s of the images that it strikes out of earlier parts.
    replaces: Arc<[i64]>,
}

impl Part {
    fn strike_out(&mut self, seqs: &[i64]) {
        for row in seqs.iter().filter_map(|seq| self.segment.row_of(*seq)) {
            Arc::make_mut(&mut self.current).remove(row);
        }
        if self.current.is_clear() {
            (self.segment, self.current) = Default::default();
        }
    }
}

impl Snapshot {
    /// With one new part in place of those from `first` on. The database has reached `revision`.
    pub async fn reread_from(&self, first: usize, db: &Db, revision: i64) -> Result<Self> {
        let since = self.parts.get(first).map_or(self.revision, |part| part.since).filter(|_| first > 0);
        let (builder, changed) = loading::read(db, since).await?;
        let mut parts = self.parts[..first].to_vec();
        let is_small = first > 0 && changed.len() < ENOUGH_CHANGES;
        let finish = move || {
            let replaces: Arc<[i64]> = changed.into();
            parts.iter_mut().for_each(|part| part.strike_out(&replaces));
            if first == 0 || !replaces.is_empty() {
                let segment = Arc::new(builder.finish());
                let current = segment.all_rows();
                let changes = replaces.len().max(current.len());
                parts.push(Part { segment, current: Arc::new(current), since, changes, replaces });
            }
            Self { revision: Some(revision), parts }
        };
        Ok(if is_small { finish() } else { tokio::task::spawn_blocking(finish).await? })
    }

    /// With the parts that `latest` has gained while this one was being merged. `None` if the database
    /// has been put back meanwhile.
    pub fn followed_by(mut self, latest: &Self) -> Option<Self> {
        let merged_at = Some(self.revision).filter(|revision| *revision <= latest.revision)?;
        for newer in latest.parts.iter().filter(|part| part.since >= merged_at) {
            self.parts.iter_mut().for_each(|part| part.strike_out(&newer.replaces));
            self.parts.push(newer.clone());
        }
        Some(Self { revision: latest.revision, ..self })
    }

    /// The first part that is no more than twice all those after it. So there are few parts,
    /// and an image is read again only a few times.
    pub fn due_for_merging(&self) -> Option<usize> {
        (0..self.parts.len()).find(|first| {
            let later = &self.parts[first + 1..];
            let changes: usize = later.iter().map(|part| part.changes).sum();
            self.parts[*first].changes <= 2 * changes
                && (later.len() >= ENOUGH_SEGMENTS || changes >= ENOUGH_CHANGES)
        })
    }
}
