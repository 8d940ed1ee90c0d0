//! Picket's server and command line. `docs/architecture.md` is the map.

mod archive;
mod auth;
mod cli;
mod clock;
mod config;
mod db;
mod error;
mod http;
mod library;
mod random;
mod site;
mod text;
mod workers;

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
