//! The stored description of how a picture's full-size file is served.

use std::ops::Range;

use picket_query::Format;
use serde::{Deserialize, Serialize};

/// The version of the stripping rules. Raise it when stored recipes are no longer right to serve.
const RECIPE_EDITION: u8 = 1;

/// How to assemble the full-size file that browsers get, from the original or its re-encoded copy. Storing
/// this in place of the result avoids keeping every photo twice.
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
    pub(crate) fn new(format: Format, pieces: Vec<Piece>) -> Self {
        Self { format, pieces, of_copy: false, edition: RECIPE_EDITION }
    }

    pub(crate) fn of_copy(format: Format, pieces: Vec<Piece>) -> Self {
        Self { of_copy: true, ..Self::new(format, pieces) }
    }

    /// Whether the recipe must be made again. Edition 0 could let a trailer through, and left a rotated WebP
    /// on its side.
    pub fn is_outdated(&self, original: Format) -> bool {
        self.edition < RECIPE_EDITION && original.is_shown_by_browsers()
    }

    /// Whether the pieces refer to the re-encoded copy, and not to the original.
    pub fn draws_on_a_copy(&self, original: Format) -> bool {
        self.of_copy || !original.is_shown_by_browsers()
    }

    /// Whether there are pieces, and all of them lie within a source file of this length.
    pub fn fits(&self, length: u64) -> bool {
        let is_in_range = |piece: &Piece| match piece {
            Piece::Kept(range) => range.start <= range.end && range.end <= length,
            Piece::New(_) => true,
        };
        !self.pieces.is_empty() && self.pieces.iter().all(is_in_range)
    }
}

/// A part of the file that is served.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Piece {
    /// A range of the source file's bytes.
    Kept(Range<u64>),
    /// Bytes that are not in the source file, such as a rewritten header.
    New(Vec<u8>),
}

impl Piece {
    pub fn length(&self) -> u64 {
        match self {
            Self::Kept(range) => range.end - range.start,
            Self::New(bytes) => bytes.len() as u64,
        }
    }
}
