//! Declares settings, finds their text, and parses it. Picket and `picket-auth` each have a table of them.

mod reader;
mod setting;

pub use self::{
    reader::{MAKE_A_SECRET, MIN_SECRET_LENGTH, Read, Report, ensure_no_problems},
    setting::{Setting, SourceError, environment_variable},
};
