//! Decodes text whose character encoding is not declared.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

/// How much text the detector is given. More does not improve its guess.
const SAMPLE_BYTES: usize = 16 << 10;

/// Decodes valid UTF-8 as such, and any other text in the legacy encoding that best fits all such texts of a
/// block.
pub struct CharsetDecoder(&'static Encoding);

impl CharsetDecoder {
    pub fn for_texts<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let legacy = texts.into_iter().filter(|text| str::from_utf8(text).is_err());
        let sample =
            Vec::from_iter(legacy.flat_map(|text| text.iter().chain(b" ")).copied().take(SAMPLE_BYTES));
        if sample.is_empty() {
            return Self(UTF_8);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, false);
        Self(detector.guess(None, Utf8Detection::Allow))
    }

    pub fn read(&self, text: &[u8]) -> String {
        let encoding = if str::from_utf8(text).is_ok() { UTF_8 } else { self.0 };
        encoding.decode(text).0.into_owned()
    }
}
