//! The messages that `backup`, `restore` and `verify` share.

use picket_library::{ImageMeta, OriginalState};

use crate::{backup::Contents, cli::terminal::progress::counted};

pub fn describe_fault(image: &ImageMeta, fault: &OriginalState) -> String {
    let file = format!("{} ({:?})", image.stored_as(), image.filename);
    match fault {
        OriginalState::Missing => format!("missing: {file}"),
        OriginalState::Unreadable(cause) => format!("unreadable: {file}: {cause}"),
        _ => format!("altered: {file}"),
    }
}

pub fn describe_contents(Contents { images, users, roles }: &Contents) -> String {
    format!("{}, {} and {}", counted(*images, "image"), counted(*users, "user"), counted(*roles, "role"))
}
