//! A JPEG's frame header: its size and colour components, and how much of each the scans have delivered so
//! far.

use crate::{
    error::{check_pixels, unsupported},
    strip::stripped::{StripError, array, slice},
};

pub struct Frame {
    pub is_progressive: bool,
    pub components: Vec<Component>,
    width: usize,
    height: usize,
}

pub struct Component {
    pub id: u8,
    /// The number of this component's blocks across and down in one minimum coded unit (MCU).
    pub sampling: (usize, usize),
    /// A bit for each of a block's 64 coefficients that has arrived in full.
    pub finished: u64,
    /// For each block of a progressive picture, a bit for each coefficient that is not zero.
    pub nonzero: Vec<u64>,
}

impl Frame {
    pub fn read(marker: u8, body: &[u8], max_pixels: u64) -> Result<Self, StripError> {
        let [precision, height_high, height_low, width_high, width_low, count] = array(body, 0)?;
        let width = u16::from_be_bytes([width_high, width_low]);
        let height = u16::from_be_bytes([height_high, height_low]);
        let unsupported_kind = match marker {
            0xC9.. => Some("a JPEG with arithmetic coding"),
            0xC3 => Some("a lossless JPEG"),
            0xC4.. => Some("a hierarchical JPEG"),
            _ if precision == 12 => Some("a 12-bit JPEG"),
            _ if height == 0 => Some("a JPEG that gives its height only at its end"),
            _ => None,
        };
        if let Some(kind) = unsupported_kind {
            return Err(StripError::Other(unsupported(kind)));
        }
        check_pixels(width.into(), height.into(), max_pixels).map_err(StripError::Other)?;

        let component = |&[id, sampling, _]: &[u8; 3]| Component {
            id,
            sampling: (usize::from(sampling >> 4), usize::from(sampling & 15)),
            finished: 0,
            nonzero: Vec::new(),
        };
        let components =
            Vec::from_iter(slice(body, 6, usize::from(count) * 3)?.as_chunks().0.iter().map(component));
        let is_valid = |component: &Component| matches!(component.sampling, (1..=4, 1..=4));
        if !(1..=4).contains(&count) || !components.iter().all(is_valid) {
            return Err(StripError::Damaged("its header makes no sense"));
        }
        Ok(Self { is_progressive: marker == 0xC2, components, width: width.into(), height: height.into() })
    }

    pub fn is_complete(&self) -> bool {
        self.components.iter().all(|component| component.finished == u64::MAX)
    }

    /// Counts the blocks that cover the picture at this sampling. At (1, 1), that is the number of MCUs.
    pub fn count_blocks(&self, (across, down): (usize, usize)) -> usize {
        let widest = self.components.iter().map(|component| component.sampling.0).fold(1, usize::max);
        let tallest = self.components.iter().map(|component| component.sampling.1).fold(1, usize::max);
        (self.width * across).div_ceil(8 * widest) * (self.height * down).div_ceil(8 * tallest)
    }
}
