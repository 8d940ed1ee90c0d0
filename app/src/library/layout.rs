//! Fits pictures into rows of equal width without cropping them. Pure arithmetic, in CSS pixels.
//!
//! The result equals that of wrapping flex boxes, because `style/first-rows.css` must produce the same layout before
//! the app has loaded.

use std::ops::Range;

const GAP: f64 = 4.0;
const HEADING_HEIGHT: u32 = 44;
/// Short groups stand side by side with this gap, and each is at least wide enough for its heading.
const GROUP_GAP: f64 = 16.0;
const MIN_GROUP_WIDTH: f64 = 148.0;
/// A row grows to fill the width, but to at most this multiple of its minimum height.
const MAX_STRETCH: f64 = 2.5;

/// One picture to lay out, and whether it starts a group or a row.
#[derive(Clone, Copy, Default)]
pub struct Item {
    /// Its width, in hundredths of its height.
    pub shape: u32,
    pub has_heading: bool,
    pub begins_row: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TileRect {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
    pub has_heading: bool,
}

#[derive(Debug, Default, PartialEq)]
pub struct Layout {
    pub tiles: Vec<TileRect>,
    pub height: u32,
}

impl Layout {
    pub fn new(items: &[Item], width: f64, min_height: f64) -> Self {
        let natural =
            |items: &[Item]| items.iter().map(|item| f64::from(item.shape)).sum::<f64>() * min_height / 100.0;
        let gaps = |items: &[Item]| GAP * (items.len() - 1) as f64;
        // For the line being filled, track its top and how much of its width is used.
        let (mut tiles, mut line_top, mut taken, mut bottom) = (Vec::new(), 0.0, 0.0, -GAP);
        for mut group in items.chunk_by(|_, next| !next.has_heading && !next.begins_row) {
            let first = group[0];
            // If the same day continues after this group, a short last row would leave a hole.
            let goes_on = items.get(tiles.len() + group.len()).is_some_and(|next| !next.has_heading);
            let room =
                if goes_on { width } else { (natural(group) + gaps(group)).max(MIN_GROUP_WIDTH).min(width) };
            if tiles.is_empty() || first.begins_row || taken + room > width {
                line_top = bottom + GAP + f64::from(if first.has_heading { HEADING_HEIGHT } else { 0 });
                taken = 0.0;
            }
            let mut top = line_top;
            while !group.is_empty() {
                let fits = |count: &usize| natural(&group[..*count]) + gaps(&group[..*count]) <= width;
                let fitting = (2..=group.len()).take_while(fits).last().unwrap_or(1);
                let takes_all = goes_on && natural(group) < 1.5 * width;
                let (row, rest) = group.split_at(if takes_all { group.len() } else { fitting });
                let most = if rest.is_empty() && !goes_on { 1.0 } else { MAX_STRETCH };
                let height = min_height * ((width - gaps(row)) / natural(row)).min(most);
                add_row(&mut tiles, row, (taken, top), height);
                (bottom, top, group) = (top + height, top + height + GAP, rest);
            }
            // What follows a group with no heading cannot stand beside it.
            taken += if first.has_heading { room + GROUP_GAP } else { width };
        }
        Self { tiles, height: bottom.max(0.0).round() as u32 }
    }

    /// Returns the indices of the tiles that overlap this vertical range.
    pub fn tiles_between(&self, top: f64, bottom: f64) -> Range<usize> {
        let start = self.tiles.partition_point(|tile| f64::from(tile.top + tile.height) < top);
        start..self.tiles.partition_point(|tile| f64::from(tile.top) <= bottom).max(start)
    }

    /// The tile at this point, or else the nearest in the row that is there, or below.
    pub fn tile_near(&self, x: f64, y: f64) -> Option<usize> {
        let first = self.tiles_between(y, y).start;
        let top = self.tiles.get(first).or(self.tiles.last())?.top;
        let row = self.tiles.partition_point(|tile| tile.top < top)
            ..self.tiles.partition_point(|tile| tile.top <= top);
        row.clone().rfind(|index| f64::from(self.tiles[*index].left) <= x).or(Some(row.start))
    }

    /// Returns the nearest tile in the row above or below.
    pub fn tile_across(&self, index: usize, is_below: bool) -> Option<usize> {
        let from = self.tiles.get(index)?;
        let is_in_another_row = |tile: &&TileRect| tile.top != from.top;
        let row = match is_below {
            true => self.tiles[index..].iter().find(is_in_another_row)?,
            false => self.tiles[..index].iter().rfind(is_in_another_row)?,
        };
        self.tile_near(f64::from(from.left + from.width / 2), f64::from(row.top + 1))
    }
}

/// Edges are rounded, not sizes, so that the errors do not add up.
fn add_row(tiles: &mut Vec<TileRect>, row: &[Item], (mut edge, top): (f64, f64), height: f64) {
    let round = |length: f64| length.round() as u32;
    for item in row {
        let left = round(edge);
        edge += f64::from(item.shape) * height / 100.0;
        let (width, height) = (round(edge) - left, round(top + height) - round(top));
        tiles.push(TileRect { left, top: round(top), width, height, has_heading: item.has_heading });
        edge += GAP;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Groups of these sizes, each under a heading.
    fn groups(sizes: &[usize]) -> Vec<Item> {
        let firsts = sizes.iter().flat_map(|size| (0..*size).map(|index| index == 0));
        let item = |(has_heading, shape)| Item { shape, has_heading, begins_row: false };
        firsts.zip([133, 75, 177, 100, 150].into_iter().cycle()).map(item).collect()
    }

    #[test]
    fn full_rows_end_at_the_edge_and_keep_each_shape() {
        for width in [344, 777, 1440, 3840] {
            let (items, layout) = (groups(&[200]), Layout::new(&groups(&[200]), width.into(), 104.0));
            let rows: Vec<_> = layout.tiles.chunk_by(|a, b| a.top == b.top).collect();
            for row in &rows[..rows.len() - 1] {
                assert_eq!(row.last().map(|tile| tile.left + tile.width), Some(width));
            }
            assert_eq!(layout.tiles.len(), 200);
            for (tile, item) in layout.tiles.iter().zip(items) {
                assert!(tile.width.abs_diff(tile.height * item.shape / 100) <= 3, "{tile:?}");
            }
        }
    }

    #[test]
    fn short_groups_stand_side_by_side_and_are_not_blown_up() {
        let layout = Layout::new(&groups(&[1, 1, 30, 1]), 1000.0, 100.0);
        let corners = [0, 1, 2].map(|index| (layout.tiles[index].left, layout.tiles[index].top));
        assert_eq!(corners, [(0, 44), (164, 44), (0, 192)]);
        assert_eq!((layout.tiles[0].height, layout.tiles[32].left), (100, 0));
    }

    #[test]
    fn pictures_that_come_before_a_seam_move_no_row_after_it() {
        let mut items = groups(&[7, 90]);
        items[40].begins_row = true;
        let [whole, tail] = [&items[..], &items[40..]].map(|items| Layout::new(items, 900.0, 100.0).tiles);
        assert!(whole[40..].iter().map(|tile| tile.left).eq(tail.iter().map(|tile| tile.left)));
        assert_eq!(whole[39].left + whole[39].width, 900);
    }

    #[test]
    fn extreme_shapes_stay_inside() {
        let items = [40, 400, 40, 400].map(|shape| Item { shape, ..Default::default() });
        let inside =
            |tile: &TileRect| tile.width >= 24 && tile.height <= 260 && tile.left + tile.width <= 344;
        assert!(Layout::new(&items, 344.0, 104.0).tiles.iter().all(inside));
    }

    #[test]
    fn tiles_are_found_by_band_by_point_and_across_rows() {
        let layout = Layout::new(&groups(&[2, 1, 3000, 1, 2000]), 1440.0, 184.0);
        let band = layout.tiles_between(90_000.0, 92_700.0);
        for (index, tile) in layout.tiles.iter().enumerate() {
            assert_eq!(band.contains(&index), tile.top + tile.height >= 90_000 && tile.top <= 92_700);
            assert_eq!(layout.tile_near((tile.left + 5).into(), (tile.top + 5).into()), Some(index));
        }
        assert_eq!([false, true].map(|is_below| layout.tile_across(0, is_below)), [None, Some(3)]);
    }
}
