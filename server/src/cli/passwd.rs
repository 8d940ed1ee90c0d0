//! `picket passwd`

use anyhow::{bail, ensure};
use picket_api::auth::Method;

use super::prompt::NewPassword;
use crate::{
    auth::{Passwords, Revocations, new_token, providers::access_key::Key, sessions::Redis},
    config::{
        self, Config, Flags, Origin, Reader,
        settings::{JWT_SECRET_KEY, OWNER_PASSWORD, OWNER_PASSWORD_HASH},
    },
    db::Db,
};

pub async fn run(flags: &Flags, password: NewPassword) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags);
    let config = Config::read(&mut reader);
    let modes = config::active_modes(&mut reader);
    reader.finish()?;
    match modes[..] {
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
    for setting in [OWNER_PASSWORD, OWNER_PASSWORD_HASH] {
        ensure!(
            reader.origin(setting) != Some(Origin::Environment),
            "the password comes from {} in the environment. Change it there, change JWT_SECRET_KEY too \
             to end the sessions, and restart Picket",
            setting.name
        );
    }
    let path = flags.config_path();
    ensure!(
        path.exists(),
        "there is no {}. Give the settings that the server has, such as --data-dir or --auth-mode, or run `picket init`",
        path.display()
    );
    let (chosen, passwords) = (password.choose()?, Passwords::new(config.min_password_length));
    passwords.check_new(&chosen.password)?;
    let (hash, secret) = (passwords.hash(&chosen.password).await?, new_token());
    let db = Db::open(&config.data_dir).await?;

    let mut changes = vec![(OWNER_PASSWORD, None), (OWNER_PASSWORD_HASH, Some(hash.expose()))];
    // A running server takes the old password until it restarts. A new secret ends those sign-ins too.
    if reader.origin(JWT_SECRET_KEY) == Some(Origin::File) {
        changes.push((JWT_SECRET_KEY, Some(secret.expose())));
    }
    config::file::update(&path, &changes)?;
    chosen.print_if_generated();
    Revocations::revoke_all(&db).await?;
    println!("The owner is signed out everywhere. Restart Picket for the new password to hold.");
    Ok(())
}

async fn reset_access_key(config: &Config, password: NewPassword) -> anyhow::Result<()> {
    let redis = config.redis.clone().map(Redis::new).transpose()?;
    let key = Key::new(Db::open(&config.data_dir).await?, redis, Passwords::new(config.min_password_length));
    let chosen = password.choose()?;
    key.replace(&chosen.password).await?;
    chosen.print_if_generated();
    key.end_sessions(None).await?;
    println!("The access key is changed, and every device is signed out. No restart is needed.");
    Ok(())
}
