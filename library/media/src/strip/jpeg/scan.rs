//! Finds where a scan's pixels end. The file does not record that, so every Huffman code is read, though no
//! pixel is computed.

use super::{
    frame::Frame,
    huffman::{BitReader, HuffmanLookup, HuffmanTables},
};
use crate::strip::stripped::{StripError, array, is_padding, slice};

/// How much may be missing from a scan that is still accepted. One flipped bit can cost a photo its last few
/// blocks, and it is still worth having.
const SLIGHT_LOSS_UNITS: usize = 16;
const SLIGHT_LOSS_BYTES: usize = 16;

/// How well a scan's data matches the blocks that it should hold, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The data ends with the last block.
    Exact,
    /// Every block is there, but there are extra bytes or invalid codes.
    Inexact,
    SlightlyShort,
    Short,
}

/// The range of coefficients that a scan holds, and whether it refines those of an earlier scan by one bit.
#[derive(Clone, Copy)]
struct Band {
    first: u8,
    last: u8,
    refines: bool,
}

/// One of the frame's components, with the Huffman tables that this scan uses for it.
struct ScanComponent {
    component: usize,
    blocks_in_unit: usize,
    dc: Option<HuffmanLookup>,
    ac: Option<HuffmanLookup>,
}

/// Returns how many bytes of `data` belong to the scan, and records in `frame` which coefficients it
/// completes.
pub fn measure(
    frame: &mut Frame,
    tables: &HuffmanTables,
    header: &[u8],
    restart_interval: u16,
    data: &[u8],
) -> Result<(usize, Fit), StripError> {
    let [count] = array(header, 0)?;
    let [first, last, precision] = array(header, 1 + 2 * usize::from(count))?;
    let (band, is_final) = match frame.is_progressive {
        true => (Band { first, last, refines: precision >> 4 != 0 }, precision & 15 == 0),
        false => (Band { first: 0, last: 63, refines: false }, true),
    };
    let part = |&[id, numbers]: &[u8; 2]| {
        let component = frame.components.iter().position(|component| component.id == id)?;
        let (across, down) = if count == 1 { (1, 1) } else { frame.components[component].sampling };
        let dc = (band.first == 0).then(|| tables.for_dc(numbers >> 4)).flatten();
        let ac = (band.last > 0).then(|| tables.for_ac(numbers)).flatten();
        Some(ScanComponent { component, blocks_in_unit: across * down, dc, ac })
    };
    let parts = slice(header, 1, 2 * usize::from(count))?.as_chunks().0.iter().take(4).map(part);
    let length = next_marker(data, 0).map_or(data.len(), |(start, _)| start);
    let is_valid = |parts: &Vec<ScanComponent>| {
        let has_codes = |part: &ScanComponent| {
            (band.first > 0 || band.refines || part.dc.is_some()) && (band.last == 0 || part.ac.is_some())
        };
        let is_a_band = band.first <= band.last && band.last < 64 && (band.first == 0 || count == 1);
        (1..=4).contains(&count) && is_a_band && parts.iter().all(has_codes)
    };
    // A decoder may still manage, as with a Motion JPEG frame that omits its tables.
    let Some(parts) = parts.collect::<Option<Vec<_>>>().filter(is_valid) else {
        return Ok((length, Fit::Inexact));
    };

    let (used, fit) = read_units(frame, &parts, band, restart_interval, &data[..length]);
    for part in parts.iter().filter(|_| is_final && fit <= Fit::Inexact) {
        frame.components[part.component].finished |= bits_between(band.first, band.last);
    }
    Ok((if fit == Fit::Exact { used } else { length }, fit))
}

/// Finds the offset and code of the next marker, skipping pixels, padding and stray bytes.
pub fn next_marker(bytes: &[u8], from: usize) -> Option<(usize, u8)> {
    memchr::memchr_iter(0xFF, &bytes[from..])
        .filter_map(|offset| Some((from + offset, *bytes.get(from + offset + 1)?)))
        // Within a scan, 0x00 escapes an 0xFF, and 0xD0 to 0xD7 are restart markers.
        .find(|(_, marker)| !matches!(marker, 0x00 | 0xD0..=0xD7 | 0xFF))
}

/// Reads the scan's minimum coded units, and returns where they end.
fn read_units(
    frame: &mut Frame,
    parts: &[ScanComponent],
    band: Band,
    interval: u16,
    data: &[u8],
) -> (usize, Fit) {
    let sampling = if let [only] = parts { frame.components[only.component].sampling } else { (1, 1) };
    let units = frame.count_blocks(sampling);
    if band.first > 0 {
        frame.components[parts[0].component].nonzero.resize(units, 0);
    }
    let interval = if interval == 0 { units } else { usize::from(interval) };
    let (mut start, mut end, mut fit, mut unescaped) = (0, 0, Fit::Exact, Vec::new());
    for first_unit in (0..units).step_by(interval) {
        let restart;
        (end, restart) = unescape(data, start, &mut unescaped);
        let (mut bits, mut empty_blocks) = (BitReader::new(&unescaped), 0);
        let last_unit = (first_unit + interval).min(units);
        let mut unit = first_unit;
        while unit < last_unit && !bits.is_overrun() {
            for part in parts {
                let nonzero = frame.components[part.component].nonzero.get_mut(unit);
                match (&part.ac, nonzero) {
                    (Some(codes), Some(nonzero)) if band.first > 0 => {
                        read_band(&mut bits, codes, band, nonzero, &mut empty_blocks);
                    }
                    _ => (0..part.blocks_in_unit).for_each(|_| read_block(&mut bits, part, band)),
                }
            }
            unit += 1;
        }
        match restart {
            None if bits.is_overrun() || last_unit < units => {
                let is_slight = units - unit < SLIGHT_LOSS_UNITS.min(units / 100);
                return (end, if is_slight { Fit::SlightlyShort } else { Fit::Short });
            }
            _ => fit = fit.max(fit_of(&unescaped, bits)),
        }
        start = restart.unwrap_or(end);
    }
    (end, fit)
}

/// Judges how one restart interval ends. Zeros are valid codes too, so if the codes ran into a run of zeros,
/// the bytes before may be a trailer, or the file may have been copied only in part.
fn fit_of(all: &[u8], bits: BitReader) -> Fit {
    let has_invalid_code = bits.has_invalid_code;
    let Some(rest) = bits.rest().filter(|rest| is_padding(rest)) else { return Fit::Inexact };
    let zeros_read = all.iter().rev().skip(rest.len()).take_while(|byte| **byte == 0).count();
    match if rest.is_empty() { 0 } else { zeros_read } {
        0 if !has_invalid_code => Fit::Exact,
        0..=SLIGHT_LOSS_BYTES => Fit::Inexact,
        _ => Fit::Short,
    }
}

/// Copies the data from `start` to the next marker, without its escapes. Returns where the data ends, and
/// where it continues after a restart marker.
fn unescape(data: &[u8], mut start: usize, unescaped: &mut Vec<u8>) -> (usize, Option<usize>) {
    unescaped.clear();
    loop {
        let end = memchr::memchr(0xFF, &data[start..]).map_or(data.len(), |offset| start + offset);
        unescaped.extend_from_slice(&data[start..end]);
        let code = end + data[end..].iter().take_while(|byte| **byte == 0xFF).count();
        match data.get(code) {
            Some(0x00) => unescaped.push(0xFF),
            marker => return (end, marker.map(|_| code + 1)),
        }
        start = code + 1;
    }
}

/// Reads a whole block or, in a progressive picture, its DC coefficient.
#[inline]
fn read_block(bits: &mut BitReader, part: &ScanComponent, band: Band) {
    let length = part.dc.as_ref().filter(|_| !band.refines).map_or(1, |codes| bits.symbol(codes) & 15);
    bits.skip(length.into());
    let Some(codes) = &part.ac else { return };
    let mut index = 1;
    while index < 64 {
        let symbol = bits.symbol(codes);
        if symbol & 15 == 0 && symbol != 0xF0 {
            return;
        }
        bits.skip(usize::from(symbol & 15));
        index += 1 + (symbol >> 4);
    }
    bits.has_invalid_code |= index > 64;
}

/// Reads a block's AC coefficients in a progressive picture. `empty_blocks` counts the coming blocks that
/// have no new coefficients.
fn read_band(
    bits: &mut BitReader,
    codes: &HuffmanLookup,
    band: Band,
    nonzero: &mut u64,
    empty_blocks: &mut usize,
) {
    let mut index = band.first;
    while *empty_blocks == 0 && index <= band.last {
        let symbol = bits.symbol(codes);
        let (mut zeros, length) = (symbol >> 4, symbol & 15);
        if length == 0 && zeros < 15 {
            *empty_blocks = (1 << zeros) + bits.number(zeros);
            break;
        }
        bits.skip(length.into());
        while index <= band.last {
            match band.refines && *nonzero >> index & 1 == 1 {
                true => bits.skip(1),
                false if zeros == 0 => break,
                false => zeros -= 1,
            }
            index += 1;
        }
        *nonzero |= u64::from(length > 0) << index.min(63);
        index += 1;
    }
    if *empty_blocks > 0 {
        *empty_blocks -= 1;
        if band.refines {
            bits.skip((*nonzero & bits_between(index, band.last)).count_ones() as usize);
        }
    }
}

fn bits_between(first: u8, last: u8) -> u64 {
    (u64::MAX << first) & (u64::MAX >> (63 - last))
}
