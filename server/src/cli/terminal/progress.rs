//! Telling a person how long work is going, and how it went.

use std::{
    cell::Cell,
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressStyle};

const BETWEEN_LINES: Duration = Duration::from_secs(5);

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// It shows only on a terminal, and clears itself when dropped.
pub fn bar(doing: &'static str, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len}, {eta} left");
    let bar = ProgressBar::new(total as u64).with_prefix(doing);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// For work in stages, whose sizes are known only once they have begun.
pub struct Meter {
    bar: ProgressBar,
    /// When a line was last printed in place of the bar.
    last_line: Option<Cell<Instant>>,
}

impl Meter {
    /// For what runs unattended each night.
    pub fn on_a_terminal() -> Self {
        Self { bar: bar("", 0), last_line: None }
    }

    /// With no terminal, it prints a line now and then.
    pub fn anywhere() -> Self {
        let bar = bar("", 0);
        Self { last_line: bar.is_hidden().then(|| Instant::now().into()), bar }
    }

    pub fn show(&self, doing: &'static str, done: usize, total: usize) {
        let is_new_stage = self.bar.prefix() != doing;
        if is_new_stage {
            self.bar.reset();
            self.bar.set_prefix(doing);
        }
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        if let Some(last) =
            self.last_line.as_ref().filter(|last| is_new_stage || last.get().elapsed() > BETWEEN_LINES)
        {
            last.set(Instant::now());
            eprintln!("{doing}: {done} of {total}");
        }
    }

    pub fn print(&self, line: &str) {
        self.bar.suspend(|| println!("{line}"));
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
