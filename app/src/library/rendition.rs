//! Chooses which size of a picture to download.

use picket_api::library::Image;

/// A little enlarging is not seen, and saves fetching four times the pixels.
const TOLERATED_STRETCH: f64 = 1.3;

/// The smallest thumbnail that fills `pixels` on its longer side, or that holds all the picture has.
fn thumbnail_size(image_side: u32, pixels: f64) -> Option<u32> {
    [400, 800, 1600]
        .into_iter()
        .find(|&size| size >= image_side || f64::from(size) * TOLERATED_STRETCH >= pixels)
}

fn thumbnail_url(image: &Image, size: u32) -> String {
    if size == 400 { image.thumbnail_url.clone() } else { format!("{}?size={size}", image.thumbnail_url) }
}

/// Returns the URL for a grid tile whose longer side is `pixels` device pixels.
pub fn tile_url(image: &Image, pixels: f64) -> String {
    thumbnail_url(
        image,
        thumbnail_size(image.width.max(image.height), pixels).map_or(800, |size| size.min(800)),
    )
}

/// Returns the URL for showing the picture as large as fits in `room`, in device pixels.
pub fn display_url(image: &Image, room: (f64, f64)) -> String {
    let longer_side = image.width.max(image.height);
    let scale = (room.0 / f64::from(image.width)).min(room.1 / f64::from(image.height));
    match thumbnail_size(longer_side, f64::from(longer_side) * scale) {
        // Thumbnails are not animated.
        Some(size) if !image.animated => thumbnail_url(image, size),
        _ => image.file_url.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_smallest_size_that_will_do() {
        let sizes = [300.0, 720.0, 1080.0, 2600.0].map(|pixels| thumbnail_size(4000, pixels));
        assert_eq!(sizes, [Some(400), Some(800), Some(1600), None]);
        assert_eq!(thumbnail_size(640, 2600.0), Some(800));
    }
}
