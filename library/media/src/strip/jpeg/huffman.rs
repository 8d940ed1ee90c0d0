//! Reads the Huffman codes in a JPEG's scans.

use crate::strip::stripped::{StripError, slice};

/// Nearly every code has at most this many bits, and is found in a small table.
const QUICK_BITS: usize = 10;

/// The DC and AC tables as the file stores them: the number of codes of each length, and then their symbols.
#[derive(Default)]
pub struct HuffmanTables<'a>([[Option<&'a [u8]>; 4]; 2]);

impl<'a> HuffmanTables<'a> {
    pub fn define(&mut self, mut body: &'a [u8]) -> Result<(), StripError> {
        while let Some((slot, rest)) = body.split_first() {
            let length = 16 + slice(rest, 0, 16)?.iter().map(|count| usize::from(*count)).sum::<usize>();
            self.0[usize::from(slot >> 4 & 1)][usize::from(slot & 3)] = Some(slice(rest, 0, length)?);
            body = &rest[length..];
        }
        Ok(())
    }

    pub fn for_dc(&self, number: u8) -> Option<HuffmanLookup> {
        self.0[0][usize::from(number & 3)].map(HuffmanLookup::new)
    }

    pub fn for_ac(&self, number: u8) -> Option<HuffmanLookup> {
        self.0[1][usize::from(number & 3)].map(HuffmanLookup::new)
    }
}

/// Maps the next bits of a scan to a code's length and symbol. A length of 0 means that no code matches.
pub struct HuffmanLookup {
    quick: [[u8; 2]; 1 << QUICK_BITS],
    all: Vec<[u8; 2]>,
}

impl HuffmanLookup {
    fn new(table: &[u8]) -> Self {
        let (counts, mut symbols) = (&table[..16], table[16..].iter());
        let mut all = Vec::with_capacity(1 << 16);
        for (length, count) in (1..=16).zip(counts) {
            for symbol in symbols.by_ref().take(usize::from(*count)) {
                all.resize((all.len() + (1 << (16 - length))).min(1 << 16), [length, *symbol]);
            }
        }
        all.resize(1 << 16, [0, 0]);
        let short = |entry: [u8; 2]| if usize::from(entry[0]) <= QUICK_BITS { entry } else { [0, 0] };
        Self { quick: std::array::from_fn(|bits| short(all[bits << (16 - QUICK_BITS)])), all }
    }
}

/// Reads a scan bit by bit. Past the end it reads zeros, and [`Self::is_overrun`] becomes true.
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
    pub has_invalid_code: bool,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, has_invalid_code: false }
    }

    #[inline]
    pub fn symbol(&mut self, codes: &HuffmanLookup) -> u8 {
        let next = self.next_sixteen();
        let [mut length, mut symbol] = codes.quick[next >> (16 - QUICK_BITS)];
        if length == 0 {
            [length, symbol] = codes.all[next];
            self.has_invalid_code |= length == 0;
            length = if length == 0 { 16 } else { length };
        }
        self.skip(length.into());
        symbol
    }

    /// Reads a number of at most 16 bits.
    pub fn number(&mut self, length: u8) -> usize {
        let number = self.next_sixteen() >> (16 - length);
        self.skip(length.into());
        number
    }

    #[inline]
    pub fn skip(&mut self, length: usize) {
        self.position += length;
    }

    pub fn is_overrun(&self) -> bool {
        self.position > self.bytes.len() * 8
    }

    /// Returns the unread bytes, or `None` if the last byte that was read is not padded with all zeros or all
    /// ones, as an encoder would pad it.
    pub fn rest(mut self) -> Option<&'a [u8]> {
        let spare = self.position.wrapping_neg() % 8;
        let padding = self.number(spare as u8);
        self.bytes.get(self.position / 8..).filter(|_| padding == 0 || padding == (1 << spare) - 1)
    }

    #[inline]
    fn next_sixteen(&self) -> usize {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let four = rest.first_chunk().copied();
        let four = four.unwrap_or_else(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        (u32::from_be_bytes(four) << (self.position % 8) >> 16) as usize
    }
}
