//! The command line. Each command has a file of its own.

mod backups;
mod check;
mod client;
mod completions;
mod init;
mod passwd;
mod serve;
mod terminal;
mod user;

use clap::{CommandFactory, Parser, Subcommand};

use self::{
    backups::{backup, restore, verify},
    client::{login, upload},
    terminal::prompt,
};
use crate::config::Flags;

/// A self-hosted picture library.
#[derive(Parser)]
#[command(name = "picket", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    flags: Flags,
}

const EXAMPLES: &str = "\
Examples:
  picket init                    Make a configuration, and print the owner's password
  picket serve                   Serve on http://127.0.0.1:8321
  picket serve --bind 0.0.0.0    Let other devices in";

#[derive(Subcommand)]
enum Command {
    /// Write config.toml with a random secret, and print the owner's password once
    Init(init::Args),
    /// Serve the app and the API
    Serve,
    /// Show the settings in force and where each came from, and try each service
    Check,
    /// Reset the owner's password or the access key, and end their sessions
    Passwd(prompt::NewPassword),
    /// Manage the users of the accounts, oidc and proxy modes
    #[command(subcommand)]
    User(user::Command),
    /// Sign in to a library, and save the credential for `picket upload`
    Login(login::Args),
    /// Send pictures and folders to a library, through its API
    Upload(upload::Args),
    /// Write the originals, tags, users and roles to one zip
    Backup(backup::Args),
    /// Rebuild a library from a backup
    Restore(restore::Args),
    /// Check the database and every original, and rebuild thumbnails
    Verify(verify::Args),
    /// Print completions for a shell
    Completions(completions::Args),
}

pub async fn run() -> anyhow::Result<()> {
    let Cli { command, flags } = Cli::parse();
    match command {
        Command::Init(args) => init::run(&flags, args).await,
        Command::Serve => serve::run(&flags).await,
        Command::User(command) => user::run(&flags, command).await,
        Command::Login(args) => login::run(args).await,
        Command::Upload(args) => upload::run(args).await,
        Command::Backup(args) => backup::run(&flags, args).await,
        Command::Restore(args) => restore::run(&flags, args).await,
        Command::Verify(args) => verify::run(&flags, args).await,
        Command::Completions(args) => completions::run(args, Cli::command()),
        Command::Check => check::run(&flags).await,
        Command::Passwd(password) => passwd::run(&flags, password).await,
    }
}
