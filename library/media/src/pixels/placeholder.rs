//! The colours that stand in for a picture while it loads.

const BANDS: usize = 3;
/// The grey that shows through where a picture is transparent.
const BACKDROP: u64 = 0xE4;

/// The average colours of a picture's top, middle and bottom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colours([[u8; 3]; BANDS]);

impl Colours {
    pub fn of_thumbnail(webp: &[u8]) -> Option<Self> {
        let image = webp::Decoder::new(webp).decode()?;
        let channels = if image.is_alpha() { 4 } else { 3 };
        let (line, height) = (image.width() as usize * channels, image.height() as usize);
        Some(Self(std::array::from_fn(|band| {
            let lines = band * height / BANDS..((band + 1) * height).div_ceil(BANDS);
            mean(&image[lines.start * line..lines.end * line], channels)
        })))
    }

    /// The reverse of [`Self::to_hex`].
    pub fn from_hex(text: &str) -> Option<Self> {
        let mut bands = [[0; 3]; BANDS];
        hex::decode_to_slice(text, bands.as_flattened_mut()).ok().map(|()| Self(bands))
    }

    pub fn to_hex(self) -> String {
        hex::encode(self.0.as_flattened())
    }

    pub fn for_css(self) -> Vec<String> {
        self.0.iter().map(|colour| format!("#{}", hex::encode(colour))).collect()
    }
}

fn mean(samples: &[u8], channels: usize) -> [u8; 3] {
    let (mut sums, mut count) = ([0_u64; 3], 0);
    // A sample of the pixels is enough. The step is odd, so that it does not keep hitting the same columns.
    for pixel in samples.chunks_exact(channels).step_by(7) {
        let alpha = pixel.get(3).map_or(255, |alpha| u64::from(*alpha));
        for (sum, sample) in sums.iter_mut().zip(pixel) {
            *sum += u64::from(*sample) * alpha + BACKDROP * (255 - alpha);
        }
        count += 255;
    }
    sums.map(|sum| (sum / count.max(1)) as u8)
}
