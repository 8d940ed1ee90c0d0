//! Picket's server and command line. `docs/architecture.md` is the map.

mod archive;
mod cli;
mod config;
mod db;
mod error;
mod http;
mod library;

use std::process::ExitCode;

#[tokio::main]
async fn main() -> ExitCode {
    match cli::run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
