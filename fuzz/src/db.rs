#[path = "../../server/src/db/value.rs"]
mod value;

pub use self::value::Value;
