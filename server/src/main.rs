//! Picket's server and command line. `docs/architecture.md` is the map.

mod backup;
mod cli;
mod config;
mod http;
mod startup;

use std::{
    panic,
    process::{self, ExitCode},
};

fn main() -> ExitCode {
    picket_media::run_as_decoder().unwrap_or_else(run)
}

#[tokio::main]
async fn run() -> ExitCode {
    end_quietly_when_unread();
    match cli::run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// `println!` panics once its reader has gone, as in `picket check | head`.
fn end_quietly_when_unread() {
    const AS_BY_SIGPIPE: i32 = 141;
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match panic.payload_as_str() {
        Some(words) if words.starts_with("failed printing to stdout: Broken pipe") => {
            process::exit(AS_BY_SIGPIPE)
        }
        _ => report(panic),
    }));
}
