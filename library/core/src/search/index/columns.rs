//! The shapes in which a segment keeps texts and lists, so that a million images take little memory.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;

/// Within so many rows, where a text ends fits in four bytes.
const ROWS_IN_A_BLOCK: usize = 1024;

/// One for each row, end to end.
#[derive(Default)]
pub struct Texts {
    blocks: Vec<String>,
    ends: Vec<u32>,
}

impl Texts {
    #[inline]
    pub fn get(&self, row: usize) -> &str {
        let start = if row.is_multiple_of(ROWS_IN_A_BLOCK) { 0 } else { self.ends[row - 1] };
        &self.blocks[row / ROWS_IN_A_BLOCK][start as usize..self.ends[row] as usize]
    }

    pub fn reserve(&mut self, rows: usize) {
        self.ends.reserve_exact(rows);
    }

    pub fn push(&mut self, parts: &[&str]) {
        if self.ends.len().is_multiple_of(ROWS_IN_A_BLOCK) {
            self.blocks.last_mut().into_iter().for_each(String::shrink_to_fit);
            self.blocks.push(String::new());
        }
        let block = &mut self.blocks[self.ends.len() / ROWS_IN_A_BLOCK];
        block.extend(parts.iter().copied());
        self.ends.push(block.len() as u32);
    }
}

/// Ascending rows, each kept as its step from the one before. In a long list, that takes a single byte.
#[derive(Default)]
pub struct Rows {
    /// Seven bits of a step in each. The eighth says that more follow.
    steps: Vec<u8>,
    last: usize,
}

impl Rows {
    fn push(&mut self, row: usize) {
        let mut step = row - std::mem::replace(&mut self.last, row);
        while step >= 0x80 {
            self.steps.push(step as u8 | 0x80);
            step >>= 7;
        }
        self.steps.push(step as u8);
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let (mut row, mut shift) = (0, 0);
        self.steps.iter().filter_map(move |byte| {
            row += usize::from(byte & 0x7F) << shift;
            shift = if *byte < 0x80 { 0 } else { shift + 7 };
            (shift == 0).then_some(row)
        })
    }
}

/// The rows that have each of some names.
#[derive(Default)]
pub struct Lists(HashMap<Box<str>, Rows>);

impl Lists {
    pub fn get(&self, name: &str) -> Option<&Rows> {
        self.0.get(name)
    }

    /// Rows are added in order.
    pub fn add(&mut self, name: &str, row: usize) {
        match self.0.get_mut(name) {
            Some(rows) => rows.push(row),
            None => self.0.entry(name.into()).or_default().push(row),
        }
    }

    pub fn into_each(self) -> impl Iterator<Item = (Box<str>, Rows)> {
        self.0.into_iter()
    }
}

/// The rows whose value passes. It is written so that the compiler tries many rows in one step.
pub fn rows_where<T>(column: &[T], passes: impl Fn(&T) -> bool) -> FixedBitSet {
    /// Moves the lowest bit of each of eight bytes into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let block = |values: &[T]| {
        let mut flags = [0_u8; usize::BITS as usize];
        flags.iter_mut().zip(values).for_each(|(flag, value)| *flag = passes(value).into());
        let bytes =
            flags.as_chunks().0.iter().map(|eight| u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56);
        bytes.rev().fold(0, |block, byte| block << 8 | byte as usize)
    };
    FixedBitSet::with_capacity_and_blocks(column.len(), column.chunks(usize::BITS as usize).map(block))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_and_texts_come_back_across_every_boundary() {
        let (mut rows, wanted) = (Rows::default(), [0, 1, 128, 256, 16_639, 33_023, 3_000_000]);
        wanted.into_iter().for_each(|row| rows.push(row));
        assert!(rows.iter().eq(wanted));

        let (mut texts, text) = (Texts::default(), |row: usize| "ö".repeat(row % 3));
        (0..2100).for_each(|row| texts.push(&[&text(row)]));
        assert!((0..2100).all(|row| texts.get(row) == text(row)));
    }
}
