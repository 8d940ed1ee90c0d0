//! What libheif's converter is given, and what is made of its answer. It applies no code points, numbers
//! its output where a file has several pictures, and in older versions turns down an animated AVIF.

use std::{fs, path::Path};

use memchr::memmem;

use super::{
    colour_codes,
    container::{Container, Fields},
};
use crate::{
    error::Result,
    library::picture::{
        Format,
        cicp::Cicp,
        decode::{self, Decoded},
        refusal::not_understood,
    },
};

/// How HEVC and AV1 each mark a layer of transparency.
const ALPHA_MARKS: [&str; 2] = ["urn:mpeg:hevc:2015:auxid:1", "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"];
const FULL_RANGE: u8 = 0x80;

struct Nclx<'a> {
    primaries: u16,
    transfer: u16,
    matrix: u16,
    range: &'a u8,
}

/// A copy that claims to be a still, in which every item but the main picture is hidden.
pub fn input(bytes: &[u8], format: Format, container: &Container) -> Vec<u8> {
    let mut copy = bytes.to_vec();
    let mut set = |byte: &u8, bits: u8| copy[std::ptr::from_ref(byte).addr() - bytes.as_ptr().addr()] |= bits;
    container.items().filter(|item| item.id != container.primary).for_each(|item| set(item.flags, 1));
    // Only some versions widen the range of a grey picture, so none is asked to.
    if let Some(nclx) = nclx(container).filter(|_| is_grey(container)) {
        set(nclx.range, FULL_RANGE);
    }
    if format == Format::Avif {
        copy[8..12].copy_from_slice(b"avif");
    }
    copy
}

/// It writes a JPEG many times sooner, but copies the samples into it whatever they mean.
pub fn output(container: &Container) -> &'static str {
    let is_as_in_jpeg = |nclx: Nclx| {
        matches!(nclx.matrix, 5 | 6) && nclx.range & FULL_RANGE != 0 && !matches!(nclx.transfer, 16 | 18)
    };
    let is_alpha = |(name, body): ([u8; 4], &[u8])| {
        &name == b"auxC" && ALPHA_MARKS.iter().any(|mark| memmem::find(body, mark.as_bytes()).is_some())
    };
    let is_plain = nclx(container).is_some_and(is_as_in_jpeg) && !container.all_properties().any(is_alpha);
    if is_plain { "out.jpg" } else { "out.png" }
}

pub fn read(folder: &Path, container: &Container, max_pixels: u64) -> Result<Decoded> {
    let file =
        fs::read(folder.join(output(container))).map_err(|cause| not_understood(Format::Heic, cause))?;
    let (image, icc) = decode::samples(&file, Format::detect(&file)?, max_pixels)?;
    let cicp = nclx(container).map(|Nclx { primaries, transfer, range, .. }| Cicp {
        primaries,
        transfer,
        is_full_range: range & FULL_RANGE != 0 || !is_grey(container),
    });
    let cicp = colour_codes(cicp, icc.as_ref());
    Ok(Decoded::new(image, icc, cicp))
}

fn nclx<'a>(container: &Container<'a>) -> Option<Nclx<'a>> {
    let mut fields = Fields(container.property(b"colr", b"nclx")?.get(4..)?);
    let mut code = || fields.number(2).map(|number| number as u16);
    Some(Nclx { primaries: code()?, transfer: code()?, matrix: code()?, range: fields.0.first()? })
}

fn is_grey(container: &Container) -> bool {
    let flags = |name, at: usize| container.property(name, b"")?.get(at);
    flags(b"av1C", 2).is_some_and(|flags| flags & 0x10 != 0)
        || flags(b"hvcC", 16).is_some_and(|chroma| chroma & 3 == 0)
}
