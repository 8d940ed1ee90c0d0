//! What is stored of how a picture is served.

use serde::{Deserialize, Serialize};

use super::{Format, Piece};

/// Raised when what was served of an original before is no longer right to serve.
const RECIPE_EDITION: u8 = 1;

/// How to put together the full-size file that browsers get, from the original or its copy.
/// Storing this, and not the result, saves keeping every photo twice.
#[derive(Serialize, Deserialize)]
pub struct Recipe {
    pub format: Format,
    pub pieces: Vec<Piece>,
    #[serde(default)]
    of_copy: bool,
    #[serde(default)]
    edition: u8,
}

impl Recipe {
    pub(super) fn new(format: Format, pieces: Vec<Piece>) -> Self {
        Self { format, pieces, of_copy: false, edition: RECIPE_EDITION }
    }

    pub(super) fn of_copy(format: Format, pieces: Vec<Piece>) -> Self {
        Self { of_copy: true, ..Self::new(format, pieces) }
    }

    /// The first edition could let a trailer through, and left a turned WebP on its side.
    pub fn is_outdated(&self, original: Format) -> bool {
        self.edition < RECIPE_EDITION && original.is_shown_by_browsers()
    }

    pub fn draws_on_a_copy(&self, original: Format) -> bool {
        self.of_copy || !original.is_shown_by_browsers()
    }

    /// Whether a source of this length has all that it draws on.
    pub fn fits(&self, length: u64) -> bool {
        let is_there = |piece: &Piece| match piece {
            Piece::Kept(range) => range.start <= range.end && range.end <= length,
            Piece::New(_) => true,
        };
        !self.pieces.is_empty() && self.pieces.iter().all(is_there)
    }
}
