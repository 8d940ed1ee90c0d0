//! The part of a photo's EXIF that anyone may see.

use std::io::Cursor;

use exif::{Field, In, Tag, Value, experimental::Writer};
use image::metadata::Orientation;

use crate::container::{HeifContainer, MetadataBlocks, TiffFields};

/// The fields that are kept. An allowlist ensures that no location slips through in a vendor's own fields.
const ALLOWED_TAGS: [Tag; 11] = [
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

/// Longer values are dropped, so that the encoded block always fits in one JPEG segment.
const MAX_TEXT_BYTES: usize = 127;

#[derive(Default)]
pub struct PublicExif {
    fields: Vec<Field>,
}

impl PublicExif {
    pub fn read(data: &[u8]) -> Self {
        let all = TiffFields::read(data);
        let is_short = |tag: &Tag| all.bytes(*tag).is_some_and(|bytes| bytes.len() <= MAX_TEXT_BYTES);
        let field = |tag| Some(Field { tag, ifd_num: In::PRIMARY, value: all.value(tag)? });
        Self { fields: ALLOWED_TAGS.into_iter().filter(is_short).filter_map(field).collect() }
    }

    /// Reads the first EXIF block of a file in any format.
    pub fn of_file(file: &[u8]) -> Self {
        MetadataBlocks::of(file).exif.first().map(|block| Self::read(block)).unwrap_or_default()
    }

    /// Reads the EXIF of a HEIC or AVIF file, without the orientation. Decoders have already rotated the
    /// picture as its container says, and the EXIF only repeats that.
    pub fn of_heif(container: Option<&HeifContainer>) -> Self {
        let exif = container.and_then(HeifContainer::exif).map(|block| Self::read(&block));
        exif.unwrap_or_default().without_orientation()
    }

    /// Drops the orientation, for a picture that must not be rotated again.
    pub fn without_orientation(mut self) -> Self {
        self.fields.retain(|field| field.tag != Tag::Orientation);
        self
    }

    pub fn orientation(&self) -> Orientation {
        let number = self.value(Tag::Orientation).and_then(|value| value.get_uint(0));
        number.and_then(|n| Orientation::from_exif(n.try_into().ok()?)).unwrap_or(Orientation::NoTransforms)
    }

    /// Whether the picture is in Adobe RGB. Cameras mark that in the EXIF, and embed no colour profile.
    pub fn is_adobe_rgb(&self) -> bool {
        matches!(self.value(Tag::InteroperabilityIndex), Some(Value::Ascii(texts)) if *texts == [b"R03"])
    }

    /// Encodes the fields as an EXIF block, or returns `None` if there are none.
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

        let in_place = TiffFields::read(&data).bytes(Tag::Make).unwrap();
        assert_eq!(in_place.as_ptr_range().end, data.as_ptr_range().end);
        let exif = PublicExif::read(&data);
        assert_eq!(exif.orientation(), Orientation::Rotate90);
        assert!(exif.encode().unwrap().len() < 100);
    }
}
