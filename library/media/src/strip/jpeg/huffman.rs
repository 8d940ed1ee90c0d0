//! Huffman codes, and the bits that they are read from.

use super::super::{Fault, slice};

/// Nearly every code is this short, and is found in one step.
const QUICK_BITS: usize = 10;

/// As the file gives them: how many codes there are of each length, and then their symbols.
#[derive(Default)]
pub struct Tables<'a>([[Option<&'a [u8]>; 4]; 2]);

impl<'a> Tables<'a> {
    pub fn define(&mut self, mut body: &'a [u8]) -> Result<(), Fault> {
        while let Some((place, rest)) = body.split_first() {
            let length = 16 + slice(rest, 0, 16)?.iter().map(|count| usize::from(*count)).sum::<usize>();
            self.0[usize::from(place >> 4 & 1)][usize::from(place & 3)] = Some(slice(rest, 0, length)?);
            body = &rest[length..];
        }
        Ok(())
    }

    pub fn for_dc(&self, number: u8) -> Option<Codes> {
        self.0[0][usize::from(number & 3)].map(Codes::new)
    }

    pub fn for_ac(&self, number: u8) -> Option<Codes> {
        self.0[1][usize::from(number & 3)].map(Codes::new)
    }
}

/// Each code's length and symbol, by the bits that begin with it. A length of 0 is no code.
pub struct Codes {
    quick: [[u8; 2]; 1 << QUICK_BITS],
    all: Vec<[u8; 2]>,
}

impl Codes {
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

/// Past their end they read as zeros, and [`Self::are_overrun`] tells.
pub struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
    pub met_a_bad_code: bool,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, met_a_bad_code: false }
    }

    #[inline]
    pub fn symbol(&mut self, codes: &Codes) -> u8 {
        let next = self.next_sixteen();
        let [mut length, mut symbol] = codes.quick[next >> (16 - QUICK_BITS)];
        if length == 0 {
            [length, symbol] = codes.all[next];
            self.met_a_bad_code |= length == 0;
            length = if length == 0 { 16 } else { length };
        }
        self.skip(length.into());
        symbol
    }

    /// Of at most 16 bits.
    pub fn number(&mut self, length: u8) -> usize {
        let number = self.next_sixteen() >> (16 - length);
        self.skip(length.into());
        number
    }

    #[inline]
    pub fn skip(&mut self, length: usize) {
        self.position += length;
    }

    pub fn are_overrun(&self) -> bool {
        self.position > self.bytes.len() * 8
    }

    /// The bytes that are untouched, unless the last one that was read is filled up as no encoder would.
    pub fn rest(mut self) -> Option<&'a [u8]> {
        let spare = self.position.wrapping_neg() % 8;
        let filling = self.number(spare as u8);
        self.bytes.get(self.position / 8..).filter(|_| filling == 0 || filling == (1 << spare) - 1)
    }

    #[inline]
    fn next_sixteen(&self) -> usize {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let four = rest.first_chunk().copied();
        let four = four.unwrap_or_else(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        (u32::from_be_bytes(four) << (self.position % 8) >> 16) as usize
    }
}
