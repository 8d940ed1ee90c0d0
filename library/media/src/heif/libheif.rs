//! Prepares the input for libheif's converter, and reads its output.
//!
//! This works around three habits of the converter: it ignores CICP code points, it numbers its output files
//! when there are several pictures, and older versions reject an animated AVIF.

use std::{fs, path::Path};

use memchr::memmem;
use picket_query::Format;

use crate::{
    container::{ByteReader, HeifContainer, detect_format},
    error::{Result, decoder_failed},
    pixels::{
        cicp::Cicp,
        decode::{self, Decoded},
    },
};

/// The names by which HEVC and AV1 mark an alpha channel.
const ALPHA_URNS: [&str; 2] = ["urn:mpeg:hevc:2015:auxid:1", "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"];
const FULL_RANGE: u8 = 0x80;

/// The content of a `colr` box that names its colour space by code points.
struct Nclx<'a> {
    primaries: u16,
    transfer: u16,
    matrix: u16,
    range: &'a u8,
}

/// Returns a copy of the file that claims to be a still, with every item but the primary picture hidden.
pub fn prepare_input(bytes: &[u8], format: Format, container: &HeifContainer) -> Vec<u8> {
    let mut copy = bytes.to_vec();
    let mut set = |byte: &u8, bits: u8| copy[std::ptr::from_ref(byte).addr() - bytes.as_ptr().addr()] |= bits;
    container.items().filter(|item| item.id != container.primary).for_each(|item| set(item.flags, 1));
    // Only some versions expand the limited range of a grey picture, so all are told that it is full already.
    if let Some(nclx) = nclx(container).filter(|_| is_grey(container)) {
        set(nclx.range, FULL_RANGE);
    }
    if format == Format::Avif {
        copy[8..12].copy_from_slice(b"avif");
    }
    copy
}

/// Chooses the output file, and by its extension the format. The converter writes a JPEG much faster, but
/// copies the samples into it unconverted, which is right only if they use JPEG's colour space.
pub fn output_name(container: &HeifContainer) -> &'static str {
    let has_jpeg_colours = |nclx: Nclx| {
        matches!(nclx.matrix, 5 | 6) && nclx.range & FULL_RANGE != 0 && !matches!(nclx.transfer, 16 | 18)
    };
    let is_alpha = |(name, body): ([u8; 4], &[u8])| {
        &name == b"auxC" && ALPHA_URNS.iter().any(|urn| memmem::find(body, urn.as_bytes()).is_some())
    };
    let fits_jpeg =
        nclx(container).is_some_and(has_jpeg_colours) && !container.all_properties().any(is_alpha);
    if fits_jpeg { "out.jpg" } else { "out.png" }
}

pub fn read_output(folder: &Path, container: &HeifContainer, max_pixels: u64) -> Result<Decoded> {
    let file =
        fs::read(folder.join(output_name(container))).map_err(|cause| decoder_failed(Format::Heic, cause))?;
    let (image, icc) = decode::raw(&file, detect_format(&file)?, max_pixels)?;
    let cicp = nclx(container).map(|Nclx { primaries, transfer, range, .. }| Cicp {
        primaries,
        transfer,
        is_full_range: range & FULL_RANGE != 0 || !is_grey(container),
    });
    let cicp = cicp.filter(|cicp| cicp.takes_precedence_over(icc.as_deref()));
    Ok(Decoded::new(image, icc, cicp))
}

fn nclx<'a>(container: &HeifContainer<'a>) -> Option<Nclx<'a>> {
    let mut reader = ByteReader(container.property(b"colr", b"nclx")?.get(4..)?);
    let mut code = || reader.number(2).map(|number| number as u16);
    Some(Nclx { primaries: code()?, transfer: code()?, matrix: code()?, range: reader.0.first()? })
}

fn is_grey(container: &HeifContainer) -> bool {
    let flags = |name, at: usize| container.property(name, b"")?.get(at);
    flags(b"av1C", 2).is_some_and(|flags| flags & 0x10 != 0)
        || flags(b"hvcC", 16).is_some_and(|chroma| chroma & 3 == 0)
}
