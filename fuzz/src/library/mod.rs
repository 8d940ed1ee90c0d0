#[path = "../../../server/src/library/changes.rs"]
mod changes;
#[path = "../../../server/src/library/description/mod.rs"]
pub mod description;
#[path = "../../../server/src/library/details.rs"]
pub mod details;
#[path = "../../../server/src/library/id.rs"]
mod id;
pub mod picture;
#[path = "../../../server/src/library/query/mod.rs"]
pub mod query;
#[path = "../../../server/src/library/sql.rs"]
mod sql;
#[path = "../../../server/src/library/tag.rs"]
mod tag;
#[path = "../../../server/src/library/taken.rs"]
pub mod taken;
#[path = "../../../server/src/library/words.rs"]
pub mod words;

pub use self::tag::Tag;
