//! Text whose encoding nobody wrote down.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

/// More tells no more.
const SAMPLE_BYTES: usize = 16 << 10;

/// Reads UTF-8 as that, and anything else in the code page that fits all of a block's other texts best.
pub struct Decoder(&'static Encoding);

impl Decoder {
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
