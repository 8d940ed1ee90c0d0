//! `picket passwd`

use anyhow::{bail, ensure};
use picket_api::{auth::Method, security::AuditEvent};

use super::prompt::NewPassword;
use crate::{
    auth::{
        Passwords, SecondFactors,
        audit::{Auditor, Party},
        new_token,
        providers::{access_key::Key, owner},
    },
    config::{
        self, Config, Flags, Origin, Reader,
        settings::{
            JWT_PREVIOUS_SECRET_KEY, JWT_SECRET_KEY, OWNER_PASSWORD, OWNER_PASSWORD_HASH, OWNER_USERNAME,
            Setting,
        },
    },
    db::Db,
};

pub async fn run(flags: &Flags, password: NewPassword) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags)?;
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
    let db = Db::open(&config.database).await?;
    let (audit, owner) =
        (Auditor::on_the_host(&db), Party { id: Method::Owner.name().to_owned(), name: username });

    if variable.is_none() {
        let chosen = password.choose()?;
        let hash = Passwords::new(config.password_rules).hash_new(&chosen.password, &[&owner.name]).await?;
        let (mut changes, secret) =
            (vec![(OWNER_PASSWORD, None), (OWNER_PASSWORD_HASH, Some(hash.expose()))], new_token());
        // Whoever took the password may have taken the secret too.
        if reader.origin(JWT_SECRET_KEY) == Some(Origin::File) {
            changes.extend([(JWT_SECRET_KEY, Some(secret.expose())), (JWT_PREVIOUS_SECRET_KEY, None)]);
        }
        config::file::update(&path, &changes)?;
        chosen.print_if_generated();
        audit.record_about(owner.clone(), AuditEvent::PasswordChanged, "").await;
    }
    owner::shut_out_until_restart(&db).await?;
    if SecondFactors(&db).remove(&owner.id).await? {
        println!("The authenticator app is turned off.");
        audit.record_about(owner, AuditEvent::FactorRemoved, "Authenticator app").await;
    }
    if let Some(why) = unchanged {
        println!("The password is not changed, since {why}.");
    }
    println!("The owner is signed out everywhere. Restart Picket to sign in again.");
    Ok(())
}

async fn reset_access_key(config: &Config, password: NewPassword) -> anyhow::Result<()> {
    let db = Db::open(&config.database).await?;
    let key = Key::new(db.clone(), config.redis.clone(), Passwords::new(config.password_rules));
    let chosen = password.choose()?;
    key.replace(&chosen.password, None).await?;
    chosen.print_if_generated();
    Auditor::on_the_host(&db).record(AuditEvent::PasswordChanged, "Access key").await;
    key.end_sessions(None).await?;
    println!("The access key is changed, and every device is signed out. No restart is needed.");
    Ok(())
}
