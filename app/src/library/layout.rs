//! Fits pictures into rows of equal width without cropping them. Pure arithmetic, in CSS pixels.

use std::ops::Range;

const GAP: u32 = 4;
/// Anything narrower or wider than this is shown with a margin, so that it stays large enough to press.
const ASPECT_RATIOS: Range<f64> = 0.4..4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
}

#[derive(Debug, Default, PartialEq)]
pub struct Layout {
    pub tiles: Vec<Rect>,
    pub height: u32,
}

impl Layout {
    pub fn new(sizes: impl Iterator<Item = (u32, u32)>, width: u32) -> Self {
        let mut layout = Self::default();
        if width == 0 {
            return layout;
        }
        let ideal = f64::from((width / 5).clamp(120, 240));
        let height_to_fill = |row: &[f64]| {
            f64::from(width.saturating_sub(GAP * (row.len() as u32 - 1))) / row.iter().sum::<f64>()
        };
        let mut row = Vec::new();
        for (picture_width, picture_height) in sizes {
            let ratio = f64::from(picture_width) / f64::from(picture_height.max(1));
            row.push(ratio.clamp(ASPECT_RATIOS.start, ASPECT_RATIOS.end));
            let with = height_to_fill(&row);
            if with > ideal {
                continue;
            }
            // The row is full. It ends before or after this picture, whichever is nearer the ideal.
            let before = &row[..row.len() - 1];
            let ends_before = !before.is_empty() && height_to_fill(before) / ideal < ideal / with;
            let end = if ends_before { before.len() } else { row.len() };
            layout.add_row(&row[..end], height_to_fill(&row[..end]));
            row.drain(..end);
        }
        if !row.is_empty() {
            layout.add_row(&row, height_to_fill(&row).min(ideal));
        }
        layout
    }

    fn add_row(&mut self, ratios: &[f64], height: f64) {
        let top = if self.tiles.is_empty() { 0 } else { self.height + GAP };
        // Edges are rounded, not widths, so that the errors do not add up along the row.
        let mut edge = 0.0_f64;
        for ratio in ratios {
            let left = edge.round() as u32;
            edge += ratio * height;
            self.tiles.push(Rect {
                left,
                top,
                width: edge.round() as u32 - left,
                height: height.round() as u32,
            });
            edge += f64::from(GAP);
        }
        self.height = top + height.round() as u32;
    }

    /// The indices of the tiles that reach into this band.
    pub fn tiles_between(&self, top: u32, bottom: u32) -> Range<usize> {
        self.tiles.partition_point(|tile| tile.top + tile.height < top)
            ..self.tiles.partition_point(|tile| tile.top <= bottom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(count: usize) -> impl Iterator<Item = (u32, u32)> {
        [(4000, 3000), (3000, 4000), (1920, 1080), (500, 500), (3000, 1000)].into_iter().cycle().take(count)
    }

    #[test]
    fn full_rows_end_at_the_edge_and_keep_each_shape() {
        for width in [320, 360, 777, 1440, 3840] {
            let layout = Layout::new(sizes(200), width);
            assert_eq!(layout.tiles.len(), 200);
            let rows: Vec<_> = layout.tiles.chunk_by(|a, b| a.top == b.top).collect();
            for row in &rows[..rows.len() - 1] {
                assert_eq!(row.last().map(|tile| tile.left + tile.width), Some(width));
            }
            for (tile, (w, h)) in layout.tiles.iter().zip(sizes(200)) {
                assert!(tile.width.abs_diff(tile.height * w / h) <= 3, "{tile:?} for {w}x{h}");
            }
        }
    }

    #[test]
    fn a_lone_picture_is_not_blown_up() {
        assert_eq!(Layout::new(sizes(1), 1440).tiles, [Rect { left: 0, top: 0, width: 320, height: 240 }]);
    }

    #[test]
    fn extreme_shapes_stay_pressable_and_inside() {
        let layout = Layout::new([(1, 9000), (9000, 1), (0, 0), (9000, 1)].into_iter(), 360);
        assert!(
            layout
                .tiles
                .iter()
                .all(|tile| tile.width.min(tile.height) >= 24 && tile.left + tile.width <= 360)
        );
    }

    #[test]
    fn a_band_holds_exactly_the_tiles_that_reach_into_it() {
        let layout = Layout::new(sizes(5000), 1440);
        let band = layout.tiles_between(90_000, 92_700);
        for (index, tile) in layout.tiles.iter().enumerate() {
            assert_eq!(band.contains(&index), tile.top + tile.height >= 90_000 && tile.top <= 92_700);
        }
        assert!((20..100).contains(&band.len()));
    }
}
