pub mod picture;
#[path = "../../../server/src/library/query/mod.rs"]
pub mod query;
#[path = "../../../server/src/library/sql.rs"]
mod sql;
#[path = "../../../server/src/library/tag.rs"]
mod tag;

pub use self::tag::Tag;
