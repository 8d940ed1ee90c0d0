//! `picket init`

use anyhow::{Context, ensure};
use picket_auth::Settings;
use picket_base::random;
use toml_edit::Value;

use crate::cli::terminal::prompt::Chosen;
use crate::config::{self, Config, Flags, Reader};

#[derive(clap::Args)]
pub struct Args {
    /// The name that the owner signs in with
    #[arg(long, default_value = "owner", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    username: String,
    /// Do nothing if there is a config file, or the environment sets up a sign-in mode
    #[arg(long)]
    if_needed: bool,
}

pub async fn run(flags: &Flags, args: Args) -> anyhow::Result<()> {
    let path = flags.config_path();
    if args.if_needed && (path.exists() || is_set_up_elsewhere(flags)?) {
        return Ok(());
    }
    ensure!(
        !path.exists(),
        "{} exists already, and stays as it is. For a new password, run `picket passwd`",
        path.display()
    );

    let chosen = Chosen::random();
    let by_default = Settings::read(picket_api::auth::app(), |_| None);
    let hash = by_default.hash_password(&args.username, &chosen.password).await?;
    let text = format!(
        "# Picket's settings. Keep this file private. `picket check` shows what is in force.\n\
         \n\
         [server]\n\
         # To let other devices in:\n\
         # bind = \"0.0.0.0\"\n\
         # port = 8321\n\
         \n\
         [auth]\n\
         # To make visitors sign in before they see anything:\n\
         # public_read = false\n\
         \n\
         [jwt]\n\
         secret_key = {}\n\
         \n\
         [owner]\n\
         username = {}\n\
         # To change the password, run `picket passwd`.\n\
         password_hash = {}\n",
        Value::from(random::token()),
        Value::from(&args.username),
        Value::from(hash.expose()),
    );
    let draft = config::file::private_draft(&path, &text)?;
    draft.persist_noclobber(&path).with_context(|| format!("cannot write {}", path.display()))?;

    println!("Wrote {}. Note the password: it is shown only this once.\n", path.display());
    println!("Username: {}", args.username);
    chosen.print_if_generated();
    println!();
    Ok(())
}

fn is_set_up_elsewhere(flags: &Flags) -> anyhow::Result<bool> {
    Ok(Config::read(&mut Reader::new(flags)?, |_| false).auth.sets_up_a_mode())
}
