//! The part of a photo's EXIF that anyone may see.

use std::io::Cursor;

use exif::{Field, In, Tag, Value, experimental::Writer};
use image::metadata::Orientation;

use super::fields::Fields;

/// Listing what is safe leaves no way for a location to slip through in a maker's own fields.
const KEPT: [Tag; 11] = [
    Tag::Orientation,
    Tag::ColorSpace,
    Tag::InteroperabilityIndex,
    Tag::DateTimeOriginal,
    Tag::Make,
    Tag::Model,
    Tag::LensModel,
    Tag::ExposureTime,
    Tag::FNumber,
    Tag::FocalLength,
    Tag::PhotographicSensitivity,
];

/// So that what is written back always fits a JPEG segment.
const MAX_TEXT_BYTES: usize = 127;

#[derive(Default)]
pub struct Exif {
    fields: Vec<Field>,
}

impl Exif {
    pub fn read(data: &[u8]) -> Self {
        let all = Fields::read(data);
        let is_short = |tag: &Tag| all.bytes(*tag).is_some_and(|bytes| bytes.len() <= MAX_TEXT_BYTES);
        let field = |tag| Some(Field { tag, ifd_num: In::PRIMARY, value: all.value(tag)? });
        Self { fields: KEPT.into_iter().filter(is_short).filter_map(field).collect() }
    }

    /// For a picture that has been turned already.
    pub fn upright(mut self) -> Self {
        self.fields.retain(|field| field.tag != Tag::Orientation);
        self
    }

    pub fn orientation(&self) -> Orientation {
        let number = self.value(Tag::Orientation).and_then(|value| value.get_uint(0));
        number.and_then(|n| Orientation::from_exif(n.try_into().ok()?)).unwrap_or(Orientation::NoTransforms)
    }

    /// Cameras set to Adobe RGB say so with this mark, and embed no profile.
    pub fn is_adobe_rgb(&self) -> bool {
        matches!(self.value(Tag::InteroperabilityIndex), Some(Value::Ascii(texts)) if *texts == [b"R03"])
    }

    /// `None` when there is nothing to say.
    pub fn encode(&self) -> Option<Vec<u8>> {
        let mut writer = Writer::new();
        self.fields.iter().for_each(|field| writer.push_field(field));
        let mut encoded = Cursor::new(Vec::new());
        (!self.fields.is_empty() && writer.write(&mut encoded, false).is_ok()).then(|| encoded.into_inner())
    }

    fn value(&self, tag: Tag) -> Option<&Value> {
        self.fields.iter().find(|field| field.tag == tag).map(|field| &field.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_fields_that_share_one_huge_value_are_neither_copied_nor_kept() {
        let (count, length) = (1000_u16, 100_000_u32);
        let entry = |tag: Tag, kind: u16, values: u32, value: u32| {
            [
                &tag.number().to_le_bytes()[..],
                &kind.to_le_bytes(),
                &values.to_le_bytes(),
                &value.to_le_bytes(),
            ]
            .concat()
        };
        let make = entry(Tag::Make, 2, length, 14 + 12 * u32::from(count));
        let entries = [make.repeat(usize::from(count) - 1), entry(Tag::Orientation, 3, 1, 6)].concat();
        let data =
            [&b"II*\0\x08\0\0\0"[..], &count.to_le_bytes(), &entries, &[0; 4], &vec![b'x'; length as usize]]
                .concat();

        let in_place = Fields::read(&data).bytes(Tag::Make).unwrap();
        assert_eq!(in_place.as_ptr_range().end, data.as_ptr_range().end);
        let exif = Exif::read(&data);
        assert_eq!(exif.orientation(), Orientation::Rotate90);
        assert!(exif.encode().unwrap().len() < 100);
    }
}
