//! Reads the fields of a TIFF's first page without copying their values. An EXIF block has the same layout.
//!
//! kamadak-exif is not used for this. It cannot read BigTIFF, and it expands a value to as much as 24 times
//! its size, once for each field that points at it, so a small file could take gigabytes.

use exif::{Context, Rational, Tag, Value};

/// The prefix of EXIF data in a JPEG. Some programs write it in other formats too.
pub const EXIF_PREFIX: &[u8] = b"Exif\0\0";

const ASCII: u64 = 2;
const SHORT: u64 = 3;
const LONG: u64 = 4;
const RATIONAL: u64 = 5;

#[derive(Default)]
pub struct TiffFields<'a> {
    entries: Vec<Entry<'a>>,
    is_big_endian: bool,
    /// Whether every field could be read. Broken EXIF is common and no reason to reject a photo, so the
    /// readable fields are kept either way.
    pub is_complete: bool,
}

struct Entry<'a> {
    tag: Tag,
    kind: u64,
    value: &'a [u8],
}

impl<'a> TiffFields<'a> {
    pub fn read(data: &'a [u8]) -> Self {
        let data = data.strip_prefix(EXIF_PREFIX).unwrap_or(data);
        let mut fields =
            Self { is_big_endian: data.starts_with(b"MM"), is_complete: true, ..Self::default() };
        if fields.read_directories(data).is_none() {
            fields.is_complete = false;
        }
        fields
    }

    /// Returns a field's bytes whatever its type, since programs disagree on the types of texts and blocks.
    pub fn bytes(&self, tag: Tag) -> Option<&'a [u8]> {
        let Entry { kind, value, .. } = *self.entry(tag)?;
        Some(if kind == ASCII { value.split(|byte| *byte == 0).next()? } else { value })
    }

    /// Returns a field's text, or the first of its numbers.
    pub fn value(&self, tag: Tag) -> Option<Value> {
        let Entry { kind, value, .. } = *self.entry(tag)?;
        let number = |at, length| self.number_in(value, at, length).map(|number| number as u32);
        Some(match kind {
            ASCII => Value::Ascii(vec![self.bytes(tag)?.into()]),
            SHORT => Value::Short(vec![number(0, 2)? as u16]),
            LONG => Value::Long(vec![number(0, 4)?]),
            RATIONAL => Value::Rational(vec![Rational { num: number(0, 4)?, denom: number(4, 4)? }]),
            _ => return None,
        })
    }

    /// Returns a field's first number, unless the field holds text or fractions.
    pub fn number(&self, tag: Tag) -> Option<u64> {
        let Entry { kind, value, .. } =
            *self.entry(tag).filter(|entry| !matches!(entry.kind, ASCII | RATIONAL))?;
        self.number_in(value, 0, size_of_type(kind))
    }

    fn entry(&self, tag: Tag) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.tag == tag)
    }

    fn read_directories(&mut self, data: &'a [u8]) -> Option<()> {
        // How many bytes an offset takes.
        let width = match data.first_chunk()? {
            b"II*\0" | b"MM\0*" => 4,
            b"II+\0" | b"MM\0+" => 8,
            _ => return None,
        };
        let first = self.number_in(data, width, width)?;
        let first_outcome = self.read_directory(data, first, width, Context::Tiff);
        for (pointer, context) in
            [(Tag::ExifIFDPointer, Context::Exif), (Tag::InteropIFDPointer, Context::Interop)]
        {
            if let Some(start) = self.number(pointer) {
                self.read_directory(data, start, width, context)?;
            }
        }
        first_outcome
    }

    fn read_directory(&mut self, data: &'a [u8], start: u64, width: usize, context: Context) -> Option<()> {
        let (directory, count_bytes) =
            (data.get(usize::try_from(start).ok()?..)?, if width == 4 { 2 } else { 8 });
        let count = u16::try_from(self.number_in(directory, 0, count_bytes)?).ok()?;
        let mut entries = directory[count_bytes..].chunks_exact(4 + 2 * width);
        for _ in 0..count {
            match self.read_entry(data, entries.next()?, width, context) {
                Some(entry) => self.entries.push(entry),
                None => self.is_complete = false,
            }
        }
        Some(())
    }

    /// Reads a directory entry: a tag, a type, a count, and then the value or its offset.
    fn read_entry(
        &self,
        data: &'a [u8],
        entry: &'a [u8],
        width: usize,
        context: Context,
    ) -> Option<Entry<'a>> {
        let size = |at| usize::try_from(self.number_in(entry, at, width)?).ok();
        let kind = self.number_in(entry, 2, 2)?;
        let length = size(4)?.checked_mul(size_of_type(kind))?;
        let from = if length <= width { &entry[4 + width..] } else { data.get(size(4 + width)?..)? };
        Some(Entry {
            tag: Tag(context, self.number_in(entry, 0, 2)? as u16),
            kind,
            value: from.get(..length)?,
        })
    }

    fn number_in(&self, bytes: &[u8], at: usize, length: usize) -> Option<u64> {
        let (bytes, append) =
            (bytes.get(at..at + length)?.iter(), |sum: u64, byte: &u8| sum << 8 | u64::from(*byte));
        Some(if self.is_big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    }
}

/// The size in bytes of one value of a TIFF field type.
fn size_of_type(kind: u64) -> usize {
    match kind {
        3 | 8 => 2,
        4 | 9 | 11 | 13 => 4,
        5 | 10 | 12 | 16..=18 => 8,
        _ => 1,
    }
}
