//! The server's module of this name, less the decoders, which are other people's.

#[path = "../../../server/src/library/picture/blocks.rs"]
mod blocks;
#[path = "../../../server/src/library/picture/chunks.rs"]
mod chunks;
#[path = "../../../server/src/library/picture/heif/container.rs"]
pub mod container;
#[path = "../../../server/src/library/picture/exif.rs"]
mod exif;
#[path = "../../../server/src/library/picture/fields.rs"]
mod fields;
#[path = "../../../server/src/library/picture/format.rs"]
mod format;
#[path = "../../../server/src/library/picture/refusal.rs"]
mod refusal;
#[path = "../../../server/src/library/picture/strip/mod.rs"]
mod strip;

mod heif {
    pub use super::container;
}

pub use self::{
    blocks::Blocks,
    fields::Fields,
    format::Format,
    strip::{Ending, strip},
};
