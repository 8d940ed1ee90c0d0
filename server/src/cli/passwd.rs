//! `picket passwd`

use anyhow::{bail, ensure};
use picket_api::auth::Method;
use picket_base::{random, settings::Read};
use picket_library::db;

use crate::cli::terminal::prompt::NewPassword;
use crate::config::{
    self, Config, Flags, Origin, Reader,
    settings::{
        AUTH_MODE, JWT_PREVIOUS_SECRET_KEY, JWT_SECRET_KEY, OWNER_PASSWORD, OWNER_PASSWORD_HASH,
        OWNER_USERNAME, Setting,
    },
};

pub async fn run(flags: &Flags, password: NewPassword) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags)?;
    let config = Config::read(&mut reader, |setting| setting == AUTH_MODE);
    reader.finish()?;
    match config.auth.methods() {
        [Method::Owner] => reset_owner(flags, &reader, &config, password).await,
        [Method::AccessKey] => reset_access_key(&config, password).await,
        [Method::Accounts, ..] => bail!("each account has its own password. Run `picket user passwd NAME`"),
        _ => bail!("this sign-in mode keeps no password. Change its setting, and restart Picket"),
    }
}

async fn reset_owner(
    flags: &Flags,
    reader: &Reader,
    config: &Config,
    password: NewPassword,
) -> anyhow::Result<()> {
    let (path, username) = (flags.config_path(), reader.text(OWNER_USERNAME).unwrap_or_default());
    let is_in_environment = |setting: &&Setting| reader.origin(setting) == Some(Origin::Environment);
    let variable = [OWNER_PASSWORD, OWNER_PASSWORD_HASH].into_iter().find(is_in_environment);
    let unchanged = variable.map(|setting| {
        format!("the password comes from {} in the environment: change it there", setting.name)
    });
    if let Some(why) = unchanged.as_ref().filter(|_| password.password_stdin) {
        bail!("{why}");
    }
    ensure!(
        variable.is_some() || path.exists(),
        "there is no {}. Give the settings that the server has, such as --data-dir or --auth-mode, or run `picket init`",
        path.display()
    );
    let users = config.user_manager_in(&db::open(&config.database).await?).await?;

    if variable.is_none() {
        let chosen = password.choose()?;
        let (hash, secret) = (config.auth.hash_password(&username, &chosen.password).await?, random::token());
        let mut changes = vec![(OWNER_PASSWORD, None), (OWNER_PASSWORD_HASH, Some(hash.expose()))];
        // Whoever took the password may have taken the secret too.
        if reader.origin(JWT_SECRET_KEY) == Some(Origin::File) {
            changes.extend([(JWT_SECRET_KEY, Some(secret.as_str())), (JWT_PREVIOUS_SECRET_KEY, None)]);
        }
        config::file::update(&path, &changes)?;
        chosen.print_if_generated();
    }
    if users.reset_owner(variable.is_none()).await? {
        println!("The authenticator app is turned off.");
    }
    if let Some(why) = unchanged {
        println!("The password is not changed, since {why}.");
    }
    println!("The owner is signed out everywhere. Restart Picket to sign in again.");
    Ok(())
}

async fn reset_access_key(config: &Config, password: NewPassword) -> anyhow::Result<()> {
    let users = config.user_manager_in(&db::open(&config.database).await?).await?;
    let chosen = password.choose()?;
    users.set_access_key(&chosen.password).await?;
    chosen.print_if_generated();
    println!("The access key is changed, and every device is signed out. No restart is needed.");
    Ok(())
}
