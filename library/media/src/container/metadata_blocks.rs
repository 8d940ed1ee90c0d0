//! Finds the EXIF, XMP and IPTC blocks in a file of any format.

use std::{io::Read, iter};

use flate2::read::ZlibDecoder;
use memchr::memmem;
use picket_query::Format;

use super::{chunks, detect::detect_format, heif::HeifContainer, tiff_fields::EXIF_PREFIX};

/// The limit on all the compressed text in a PNG, once it is decompressed.
const MAX_DECOMPRESSED_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub struct MetadataBlocks {
    pub exif: Vec<Vec<u8>>,
    pub xmp: Vec<Vec<u8>>,
    /// Each is either bare IPTC records, or Photoshop resources that contain them.
    pub iptc: Vec<Vec<u8>>,
    /// Whether a block could not be extracted, so that its content is unknown.
    pub has_unreadable_block: bool,
}

impl MetadataBlocks {
    pub fn of(bytes: &[u8]) -> Self {
        let mut blocks = Self::default();
        match detect_format(bytes) {
            Ok(Format::Jpeg) => blocks.collect_from_jpeg(bytes),
            Ok(Format::Png) => blocks.collect_from_png(bytes),
            Ok(Format::Webp) => chunks::of_webp(bytes).for_each(|chunk| match &chunk.name {
                b"EXIF" => blocks.exif.push(chunk.body.into()),
                b"XMP " => blocks.xmp.push(chunk.body.into()),
                _ => {}
            }),
            Ok(Format::Heic | Format::Avif) => {
                let container = HeifContainer::read(bytes);
                blocks.exif.extend(container.as_ref().and_then(HeifContainer::exif));
                blocks.xmp.extend(container.as_ref().and_then(HeifContainer::xmp));
            }
            // A TIFF has the layout of an EXIF block, with any XMP and IPTC among its fields.
            Ok(Format::Tiff) => blocks.exif.push(bytes.into()),
            Ok(Format::Gif) => blocks.xmp.extend(find_xmp_packet(bytes).map(Vec::from)),
            Ok(Format::Bmp) | Err(_) => {}
        }
        blocks
    }

    /// Collects a JPEG's blocks. Extended XMP and Photoshop resources may span several segments.
    fn collect_from_jpeg(&mut self, bytes: &[u8]) {
        const HASH_LENGTH_AND_OFFSET: usize = 40;
        let (mut extended, mut resources) = (Vec::new(), Vec::new());
        for body in segments_before_pixels(bytes) {
            if body.starts_with(EXIF_PREFIX) {
                self.exif.push(body.into());
            } else if let Some(xmp) = body.strip_prefix(b"http://ns.adobe.com/xap/1.0/\0") {
                self.xmp.push(xmp.into());
            } else if let Some(part) = body.strip_prefix(b"http://ns.adobe.com/xmp/extension/\0") {
                extended.extend(part.get(HASH_LENGTH_AND_OFFSET..).unwrap_or_default());
            } else if let Some(part) = body.strip_prefix(b"Photoshop 3.0\0") {
                resources.extend(part);
            }
        }
        self.xmp.extend((!extended.is_empty()).then_some(extended));
        self.iptc.extend((!resources.is_empty()).then_some(resources));
    }

    fn collect_from_png(&mut self, bytes: &[u8]) {
        let mut budget = MAX_DECOMPRESSED_BYTES;
        for chunk in chunks::of_png(bytes) {
            let Some((key, rest)) = split_at_zero(chunk.body).filter(|_| chunk.name.ends_with(b"Xt")) else {
                self.exif.extend((&chunk.name == b"eXIf").then(|| chunk.body.into()));
                continue;
            };
            // ImageMagick and similar programs write each block in hex.
            let (list, is_hex) = match key.strip_prefix(b"Raw profile type ") {
                Some(b"exif" | b"APP1") => (&mut self.exif, true),
                Some(b"iptc" | b"8bim") => (&mut self.iptc, true),
                Some(b"xmp") => (&mut self.xmp, true),
                None if key == b"XML:com.adobe.xmp" => (&mut self.xmp, false),
                _ => continue,
            };
            let text = png_text(&chunk.name, rest, &mut budget);
            match text.and_then(|text| if is_hex { from_hex_profile(&text) } else { Some(text) }) {
                Some(block) => list.push(block),
                None => self.has_unreadable_block = true,
            }
        }
    }
}

fn segments_before_pixels(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    const START_OF_SCAN: u8 = 0xDA;
    let mut rest = &bytes[2..];
    iter::from_fn(move || {
        let start = rest.windows(2).position(|pair| pair[0] == 0xFF && !matches!(pair[1], 0x00 | 0xFF))?;
        let &[_, marker, high, low] = rest[start..].first_chunk()?;
        let segment;
        (segment, rest) = rest[start + 2..].split_at_checked(u16::from_be_bytes([high, low]).into())?;
        segment.get(2..).filter(|_| marker != START_OF_SCAN)
    })
}

/// Returns the text of a `tEXt`, `zTXt` or `iTXt` chunk, and deducts what it decompresses from `budget`.
fn png_text(kind: &[u8; 4], rest: &[u8], budget: &mut u64) -> Option<Vec<u8>> {
    let (is_compressed, text) = match kind {
        b"zTXt" => (true, rest.get(1..)?),
        // Two flags, a language and a translated key come before the text.
        b"iTXt" => (*rest.first()? == 1, split_at_zero(split_at_zero(rest.get(2..)?)?.1)?.1),
        _ => (false, rest),
    };
    if !is_compressed {
        return Some(text.into());
    }
    let mut decompressed = Vec::new();
    let outcome = ZlibDecoder::new(text).take(*budget).read_to_end(&mut decompressed);
    *budget -= decompressed.len() as u64;
    (outcome.is_ok() && *budget > 0).then_some(decompressed)
}

/// Decodes ImageMagick's raw profile: a blank line, a name, a length, and then hex digits.
fn from_hex_profile(text: &[u8]) -> Option<Vec<u8>> {
    let digits = text.splitn(4, |byte| *byte == b'\n').nth(3)?.iter().copied();
    hex::decode(Vec::from_iter(digits.filter(|byte| !byte.is_ascii_whitespace()))).ok()
}

fn split_at_zero(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    memchr::memchr(0, bytes).map(|at| (&bytes[..at], &bytes[at + 1..]))
}

/// Finds XMP by searching for its XML tags, which XMP is designed to allow in any file.
fn find_xmp_packet(bytes: &[u8]) -> Option<&[u8]> {
    const END: &[u8] = b"</rdf:RDF>";
    let rest = &bytes[memmem::find(bytes, b"<rdf:RDF")?..];
    Some(&rest[..memmem::find(rest, END).map_or(rest.len(), |at| at + END.len())])
}
