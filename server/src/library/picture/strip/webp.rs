//! A WebP is a header that gives the file's length, then chunks: name, length and body, padded to an even size.

use super::{Fault, Piece, ReadExif, Stripped, array, slice};

/// Pixels, colour and animation.
const NEEDED: [&[u8; 4]; 6] = [b"VP8 ", b"VP8L", b"ALPH", b"ICCP", b"ANIM", b"ANMF"];

/// The optional first chunk, `VP8X`, has flags that say which others follow.
const FEATURES_BYTES: usize = 18;
const FLAGS_OFFSET: usize = 8;
const HAS_EXIF: u8 = 0x08;
const HAS_XMP: u8 = 0x04;

pub fn strip(bytes: &[u8], read_exif: ReadExif) -> Result<Stripped, Fault> {
    let declared = u32::from_le_bytes(array(bytes, 4)?) as usize;
    let bytes = slice(bytes, 0, declared.saturating_add(8))?;
    let mut stripped = Stripped::default();
    let mut features: Option<[u8; FEATURES_BYTES]> = None;
    let mut start = 12;
    while start < bytes.len() {
        let name: [u8; 4] = array(bytes, start)?;
        let body = slice(bytes, start + 8, u32::from_le_bytes(array(bytes, start + 4)?) as usize)?;
        let end = (start + 8 + body.len().next_multiple_of(2)).min(bytes.len());
        match &name {
            b"VP8X" if end - start != FEATURES_BYTES => return Err("its header has the wrong length"),
            b"VP8X" if start == 12 => features = Some(array(bytes, start)?),
            b"EXIF" if features.is_some() => stripped.exif = read_exif(body),
            name if NEEDED.contains(&name) => stripped.keep(start..end)?,
            _ => {}
        }
        stripped.animated |= &name == b"ANIM";
        start = end;
    }

    if let Some(mut features) = features {
        features[FLAGS_OFFSET] &= !(HAS_EXIF | HAS_XMP);
        if let Some(data) = stripped.exif.encode() {
            features[FLAGS_OFFSET] |= HAS_EXIF;
            let (length, padding) = ((data.len() as u32).to_le_bytes(), vec![0; data.len() % 2]);
            // The last chunk of a file can lack its own padding.
            let gap = vec![0; stripped.pieces.iter().map(Piece::length).sum::<u64>() as usize % 2];
            stripped.pieces.push(Piece::New([&gap, b"EXIF".as_slice(), &length, &data, &padding].concat()));
        }
        stripped.pieces.insert(0, Piece::New(features.to_vec()));
    }
    let length = 4 + stripped.pieces.iter().map(Piece::length).sum::<u64>() as u32;
    stripped.pieces.insert(0, Piece::New([*b"RIFF", length.to_le_bytes(), *b"WEBP"].concat()));
    Ok(stripped)
}
