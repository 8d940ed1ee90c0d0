//! The part of a photo's EXIF that anyone may see.

use std::io::Cursor;

use exif::{Field, In, Reader, Tag, Value, experimental::Writer};
use image::metadata::Orientation;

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

/// What JPEG puts before EXIF data, and some programs do in other formats too.
pub const PREFIX: &[u8] = b"Exif\0\0";

/// Reads as much as it can: broken EXIF is common, and no reason to refuse a photo.
pub fn parse(data: &[u8]) -> Option<exif::Exif> {
    let data = data.strip_prefix(PREFIX).unwrap_or(data);
    let parsed = Reader::new().continue_on_error(true).read_raw(data.to_vec());
    parsed.or_else(|error| error.distill_partial_result(drop)).ok()
}

#[derive(Default)]
pub struct Exif {
    fields: Vec<Field>,
}

impl Exif {
    pub fn read(data: &[u8]) -> Self {
        let Some(all) = parse(data) else { return Self::default() };
        let kept = KEPT.iter().filter_map(|tag| all.get_field(*tag, In::PRIMARY));
        Self { fields: kept.filter(|field| is_plain(&field.value)).cloned().collect() }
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

/// One number or a short text, so that what is written back always fits a JPEG segment.
fn is_plain(value: &Value) -> bool {
    match value {
        Value::Short(numbers) => numbers.len() == 1,
        Value::Long(numbers) => numbers.len() == 1,
        Value::Rational(numbers) => numbers.len() == 1,
        Value::Ascii(texts) => texts.iter().map(|text| text.len() + 1).sum::<usize>() <= 128,
        _ => false,
    }
}
