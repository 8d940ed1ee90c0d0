//! Detects a file's format from its first bytes, since file names and declared media types are often wrong.

use picket_query::Format;

use super::tiff_fields::TiffFields;
use crate::error::{Error, Result};

/// Returns the format of a file, or an error that says what kind of file it is.
pub fn detect_format(bytes: &[u8]) -> Result<Format> {
    if bytes.is_empty() {
        return Err(Error::InvalidImage("This file is empty".into()));
    }
    identify(bytes).map_err(|kind| {
        Error::UnsupportedType(format!(
            "This file is {kind}. Picket takes JPEG, PNG, GIF, WebP, BMP, TIFF, HEIC and AVIF pictures."
        ))
    })
}

const CAMERA_RAW: &str = "a camera's raw file";
const QUICKTIME: &str = "a QuickTime (MOV) video";

/// Returns a supported format, or else a description of the file for the error message.
fn identify(bytes: &[u8]) -> Result<Format, &'static str> {
    let has = |offset: usize, magic: &[u8]| bytes.get(offset..).is_some_and(|rest| rest.starts_with(magic));
    match bytes {
        [0xFF, 0xD8, 0xFF, ..] => Ok(Format::Jpeg),
        _ if has(0, b"\x89PNG\r\n\x1a\n") => Ok(Format::Png),
        _ if has(0, b"GIF87a") || has(0, b"GIF89a") => Ok(Format::Gif),
        _ if has(0, b"RIFF") && has(8, b"WEBP") => Ok(Format::Webp),
        // "BM" alone could begin a text. The header's length that follows is a small number.
        _ if has(0, b"BM") && has(15, &[0, 0, 0]) => Ok(Format::Bmp),
        _ if has(0, b"II*\0") || has(0, b"MM\0*") => {
            if has(8, b"CR\x02") || is_raw(bytes) {
                Err(CAMERA_RAW)
            } else {
                Ok(Format::Tiff)
            }
        }
        _ if has(0, b"II+\0") || has(0, b"MM\0+") => Ok(Format::Tiff),
        _ if has(4, b"ftyp") => identify_by_brand(bytes),
        _ if has(0, b"FUJIFILMCCD") || has(0, b"IIRO") || has(0, b"IIU\0") => Err(CAMERA_RAW),
        _ if has(6, b"HEAPCCDR") || has(0, b"\0MRM") || has(0, b"FOVb") || has(0, b"MMOR") => Err(CAMERA_RAW),
        _ if has(4, b"moov") || has(4, b"mdat") || has(4, b"wide") => Err(QUICKTIME),
        _ if has(0, b"RIFF") && has(8, b"AVI ") => Err("an AVI video"),
        [0x1A, 0x45, 0xDF, 0xA3, ..] => Err("a WebM or Matroska video"),
        [0, 0, 1, 0xBA | 0xB3, ..] => Err("an MPEG video"),
        _ if has(0, &[0xFF, 0x0A]) || has(4, b"JXL ") => Err("a JPEG XL picture"),
        _ if has(4, b"jP  ") || has(0, b"\xFF\x4F\xFF\x51") => Err("a JPEG 2000 picture"),
        _ if has(0, b"II\xBC") => Err("a JPEG XR picture"),
        _ if has(0, b"v/1\x01") || has(0, b"#?RADIANCE") => {
            Err("an HDR picture for editing (OpenEXR or Radiance)")
        }
        _ if has(0, b"\0\0\x01\0") || has(0, b"icns") => Err("an icon"),
        _ if has(0, b"gimp xcf") => Err("a GIMP (XCF) document"),
        _ if has(0, b"\x30\x26\xB2\x75") => Err("a Windows Media video"),
        _ if has(4, b"G") && has(196, b"G") && has(388, b"G") => Err("a camcorder's (AVCHD) video"),
        [b'P', b'1'..=b'7', b'\n' | b'\r', ..] => Err("a Netpbm (PNM) picture"),
        _ if has(0, b"8BPS") => Err("a Photoshop (PSD) document"),
        _ if has(0, b"%PDF") => Err("a PDF document"),
        _ if has(0, b"PK\x03\x04") => Err("a zip archive"),
        _ => Err(identify_markup(bytes)),
    }
}

/// Whether a TIFF is a camera's raw file, such as a DNG or NEF. Those have a DNG version, or begin with a
/// preview or with sensor data.
fn is_raw(tiff: &[u8]) -> bool {
    const SUBFILE_TYPE: u16 = 254;
    const PHOTOMETRIC_INTERPRETATION: u16 = 262;
    const DNG_VERSION: u16 = 50706;
    let all = TiffFields::read(tiff);
    let number = |tag| all.number(exif::Tag(exif::Context::Tiff, tag));
    number(SUBFILE_TYPE) == Some(1)
        || number(DNG_VERSION).is_some()
        || matches!(number(PHOTOMETRIC_INTERPRETATION), Some(32803 | 34892))
}

/// Tells HEIC, AVIF and MP4 apart. They share a container, whose first box lists the brands that the file
/// conforms to.
fn identify_by_brand(bytes: &[u8]) -> Result<Format, &'static str> {
    let length = bytes.first_chunk().map_or(0, |length| u32::from_be_bytes(*length) as usize);
    let (brands, _) = bytes.get(8..length.min(bytes.len())).unwrap_or_default().as_chunks::<4>();
    let lists = |wanted: &[&[u8; 4]]| brands.iter().any(|brand| wanted.contains(&brand));
    if lists(&[b"avif", b"avis"]) {
        Ok(Format::Avif)
    } else if lists(&[b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1"]) {
        Ok(Format::Heic)
    } else if lists(&[b"crx "]) {
        Err(CAMERA_RAW)
    } else if lists(&[b"qt  "]) {
        Err(QUICKTIME)
    } else if lists(&[b"M4A "]) {
        Err("a sound recording")
    } else {
        Err("an MP4 video")
    }
}

fn identify_markup(bytes: &[u8]) -> &'static str {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_lowercase();
    if start.contains("<html") || start.contains("<!doctype html") {
        "a web page (HTML)"
    } else if start.contains("<svg") {
        "an SVG drawing"
    } else {
        "not a picture in a known format"
    }
}
