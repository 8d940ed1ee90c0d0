//! Telling a person how long work is going, and how it went.

use indicatif::{ProgressBar, ProgressStyle};

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// It shows only on a terminal, and clears itself when dropped.
pub fn bar(doing: &'static str, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len}, {eta} left");
    let bar = ProgressBar::new(total as u64).with_prefix(doing);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Moves `bar` for work whose size is known only once it has begun.
pub fn following(bar: &ProgressBar) -> impl Fn(usize, usize) {
    |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }
}
