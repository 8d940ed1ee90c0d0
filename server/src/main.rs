//! Picket's server and command line. `docs/architecture.md` is the map.

mod archive;
mod cli;
mod config;
mod db;
mod error;
mod http;
mod library;

use std::process::ExitCode;

fn main() -> ExitCode {
    library::run_as_decoder().unwrap_or_else(run)
}

#[tokio::main]
async fn run() -> ExitCode {
    match cli::run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
