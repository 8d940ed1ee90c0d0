//! A JPEG's size and channels, and how much of each its scans have given so far.

use super::super::{Fault, array, slice};
use crate::library::picture::refusal::{check_pixels, unsupported};

pub struct Frame {
    pub is_progressive: bool,
    pub channels: Vec<Channel>,
    width: usize,
    height: usize,
}

pub struct Channel {
    pub id: u8,
    /// How many of its blocks go side by side in a unit of all channels, and one above the other.
    pub sampling: (usize, usize),
    /// A bit for each of a block's 64 coefficients that has arrived in full.
    pub finished: u64,
    /// For each block of a progressive picture, a bit for each coefficient that is not zero.
    pub nonzero: Vec<u64>,
}

impl Frame {
    pub fn read(marker: u8, body: &[u8], max_pixels: u64) -> Result<Self, Fault> {
        let [precision, height_high, height_low, width_high, width_low, count] = array(body, 0)?;
        let width = u16::from_be_bytes([width_high, width_low]);
        let height = u16::from_be_bytes([height_high, height_low]);
        let rare_kind = match marker {
            0xC9.. => Some("a JPEG with arithmetic coding"),
            0xC3 => Some("a lossless JPEG"),
            0xC4.. => Some("a hierarchical JPEG"),
            _ if precision == 12 => Some("a 12-bit JPEG"),
            _ if height == 0 => Some("a JPEG that gives its height only at its end"),
            _ => None,
        };
        if let Some(kind) = rare_kind {
            return Err(Fault::Refused(unsupported(kind)));
        }
        check_pixels(width.into(), height.into(), max_pixels).map_err(Fault::Refused)?;

        let channel = |&[id, sampling, _]: &[u8; 3]| Channel {
            id,
            sampling: (usize::from(sampling >> 4), usize::from(sampling & 15)),
            finished: 0,
            nonzero: Vec::new(),
        };
        let channels =
            Vec::from_iter(slice(body, 6, usize::from(count) * 3)?.as_chunks().0.iter().map(channel));
        let is_usual = |channel: &Channel| matches!(channel.sampling, (1..=4, 1..=4));
        if !(1..=4).contains(&count) || !channels.iter().all(is_usual) {
            return Err(Fault::Damaged("its header makes no sense"));
        }
        Ok(Self { is_progressive: marker == 0xC2, channels, width: width.into(), height: height.into() })
    }

    pub fn is_whole(&self) -> bool {
        self.channels.iter().all(|channel| channel.finished == u64::MAX)
    }

    /// How many blocks cover the picture at this sampling. At (1, 1), that is the number of units.
    pub fn count_blocks(&self, (across, down): (usize, usize)) -> usize {
        let widest = self.channels.iter().map(|channel| channel.sampling.0).fold(1, usize::max);
        let tallest = self.channels.iter().map(|channel| channel.sampling.1).fold(1, usize::max);
        (self.width * across).div_ceil(8 * widest) * (self.height * down).div_ceil(8 * tallest)
    }
}
