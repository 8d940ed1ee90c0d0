//! Finds where a scan's pixels end. Nothing in the file says so: it takes reading each code, though not its value.

use super::{
    super::{Fault, array, is_padding, slice},
    bits::{Bits, Codes, Tables},
    frame::Frame,
    next_marker,
};

/// One flipped bit can cost a photo its last few blocks, and it is still worth having.
const SLIGHT_LOSS_UNITS: usize = 16;
const SLIGHT_LOSS_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The data ends with the last block.
    Exact,
    /// Every block is there, but with bytes to spare or codes that mean nothing.
    Loose,
    SlightlyShort,
    Short,
}

/// The coefficients that a scan is about, and whether it adds a bit to what an earlier one gave.
#[derive(Clone, Copy)]
struct Band {
    first: u8,
    last: u8,
    refines: bool,
}

struct Part {
    channel: usize,
    blocks_in_unit: usize,
    dc: Option<Codes>,
    ac: Option<Codes>,
}

/// Gives how much of `data` belongs to the scan, and notes in `frame` what has arrived.
pub fn measure(
    frame: &mut Frame,
    tables: &Tables,
    header: &[u8],
    restart_interval: u16,
    data: &[u8],
) -> Result<(usize, Fit), Fault> {
    let [count] = array(header, 0)?;
    let [first, last, precision] = array(header, 1 + 2 * usize::from(count))?;
    let (band, is_final) = match frame.is_progressive {
        true => (Band { first, last, refines: precision >> 4 != 0 }, precision & 15 == 0),
        false => (Band { first: 0, last: 63, refines: false }, true),
    };
    let part = |&[id, numbers]: &[u8; 2]| {
        let channel = frame.channels.iter().position(|channel| channel.id == id)?;
        let (across, down) = if count == 1 { (1, 1) } else { frame.channels[channel].sampling };
        let dc = (band.first == 0).then(|| tables.for_dc(numbers >> 4)).flatten();
        let ac = (band.last > 0).then(|| tables.for_ac(numbers)).flatten();
        Some(Part { channel, blocks_in_unit: across * down, dc, ac })
    };
    let parts = slice(header, 1, 2 * usize::from(count))?.as_chunks().0.iter().take(4).map(part);
    let length = next_marker(data, 0).map_or(data.len(), |(start, _)| start);
    let is_regular = |parts: &Vec<Part>| {
        let has_codes = |part: &Part| {
            (band.first > 0 || band.refines || part.dc.is_some()) && (band.last == 0 || part.ac.is_some())
        };
        let is_a_band = band.first <= band.last && band.last < 64 && (band.first == 0 || count == 1);
        (1..=4).contains(&count) && is_a_band && parts.iter().all(has_codes)
    };
    // A decoder may know better, as with a video's frame that leaves its tables out.
    let Some(parts) = parts.collect::<Option<Vec<_>>>().filter(is_regular) else {
        return Ok((length, Fit::Loose));
    };

    let (used, fit) = read_units(frame, &parts, band, restart_interval, &data[..length]);
    for part in parts.iter().filter(|_| is_final && fit <= Fit::Loose) {
        frame.channels[part.channel].finished |= bits_between(band.first, band.last);
    }
    Ok((if fit == Fit::Exact { used } else { length }, fit))
}

fn read_units(frame: &mut Frame, parts: &[Part], band: Band, interval: u16, data: &[u8]) -> (usize, Fit) {
    let sampling = if let [only] = parts { frame.channels[only.channel].sampling } else { (1, 1) };
    let units = frame.count_blocks(sampling);
    if band.first > 0 {
        frame.channels[parts[0].channel].nonzero.resize(units, 0);
    }
    let interval = if interval == 0 { units } else { usize::from(interval) };
    let (mut start, mut end, mut fit, mut plain) = (0, 0, Fit::Exact, Vec::new());
    for first_unit in (0..units).step_by(interval) {
        let restart;
        (end, restart) = unescape(data, start, &mut plain);
        let (mut bits, mut empty_blocks) = (Bits::new(&plain), 0);
        let last_unit = (first_unit + interval).min(units);
        let mut unit = first_unit;
        while unit < last_unit && !bits.are_overrun() {
            for part in parts {
                let nonzero = frame.channels[part.channel].nonzero.get_mut(unit);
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
            None if bits.are_overrun() || last_unit < units => {
                let is_slight = units - unit < SLIGHT_LOSS_UNITS.min(units / 100);
                return (end, if is_slight { Fit::SlightlyShort } else { Fit::Short });
            }
            _ => fit = fit.max(fit_of(&plain, bits)),
        }
        start = restart.unwrap_or(end);
    }
    (end, fit)
}

/// Zeros read as codes too. So where the codes ran into a run of them, what came before may be a trailer,
/// or the file may have been copied only in part.
fn fit_of(all: &[u8], bits: Bits) -> Fit {
    let has_bad_code = bits.met_a_bad_code;
    let Some(rest) = bits.rest().filter(|rest| is_padding(rest)) else { return Fit::Loose };
    let zeros_read = all.iter().rev().skip(rest.len()).take_while(|byte| **byte == 0).count();
    match if rest.is_empty() { 0 } else { zeros_read } {
        0 if !has_bad_code => Fit::Exact,
        0..=SLIGHT_LOSS_BYTES => Fit::Loose,
        _ => Fit::Short,
    }
}

/// Copies the data from `start` up to any marker. Gives where it ends, and where it goes on after a restart.
fn unescape(data: &[u8], mut start: usize, plain: &mut Vec<u8>) -> (usize, Option<usize>) {
    plain.clear();
    loop {
        let end = memchr::memchr(0xFF, &data[start..]).map_or(data.len(), |offset| start + offset);
        plain.extend_from_slice(&data[start..end]);
        let code = end + data[end..].iter().take_while(|byte| **byte == 0xFF).count();
        match data.get(code) {
            Some(0x00) => plain.push(0xFF),
            marker => return (end, marker.map(|_| code + 1)),
        }
        start = code + 1;
    }
}

/// A whole block, or in a progressive picture its first coefficient.
#[inline]
fn read_block(bits: &mut Bits, part: &Part, band: Band) {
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
    bits.met_a_bad_code |= index > 64;
}

/// Later coefficients of a progressive picture. `empty_blocks` is how many to come have no new ones.
fn read_band(bits: &mut Bits, codes: &Codes, band: Band, nonzero: &mut u64, empty_blocks: &mut usize) {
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
