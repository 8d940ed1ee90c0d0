//! `picket check`

use anyhow::{anyhow, ensure};

use crate::{
    auth::{
        Redis,
        providers::oidc::discovery,
        settings::{Mode, OidcSettings},
    },
    config::{self, Config, Flags, Origin, Reader},
    db::{self, Db},
    library::{self, Stray},
};

pub async fn run(flags: &Flags) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags)?;
    let config = Config::read(&mut reader);
    let auth = config::auth_settings(&mut reader, &config);
    print_settings(flags, &reader);
    reader.finish()?;

    let mut outcomes =
        vec![("Database", try_database(&config).await), ("Data folder", try_data_dir(&config))];
    if let Some(bucket) = &config.bucket {
        outcomes.push(("Bucket", library::check_bucket(bucket).await));
    }
    if outcomes.iter().all(|(_, outcome)| outcome.is_ok()) {
        outcomes.push(("Pictures", compare_storage_with_database(&config).await));
    }
    if let Some(redis) = &config.redis {
        outcomes.push(("Redis", try_redis(redis).await));
    }
    if let Mode::Accounts(accounts) = &auth.mode
        && let Some(oidc) = &accounts.oidc
    {
        outcomes.push(("OIDC provider", try_provider(oidc).await));
    }
    println!();
    for (service, outcome) in &outcomes {
        println!(
            "{service}: {}",
            outcome.as_ref().map_or_else(|cause| format!("FAILED: {cause:#}"), |()| "ok".to_owned())
        );
    }
    ensure!(outcomes.iter().all(|(_, outcome)| outcome.is_ok()), "a service is not working");
    Ok(())
}

fn print_settings(flags: &Flags, reader: &Reader) {
    let path = flags.config_path();
    println!("Config file: {}{}\n", path.display(), if path.exists() { "" } else { " (not there)" });
    let mode = reader.text(config::settings::AUTH_MODE).unwrap_or_default();
    for (setting, text, origin) in reader.in_force() {
        let applies =
            setting.modes.is_empty() || setting.modes.iter().any(|used_in| mode.contains(used_in.name()));
        if applies || origin != Origin::Default {
            println!("{:<26} {origin:<12} {text}", setting.name);
        }
    }
    for warning in &reader.warnings {
        println!("warning: {warning}");
    }
}

async fn try_database(config: &Config) -> anyhow::Result<()> {
    Db::open(&config.database).await?.close().await;
    Ok(())
}

fn try_data_dir(config: &Config) -> anyhow::Result<()> {
    db::create_private_dir(&config.data_dir)?;
    Ok(tempfile::tempfile_in(&config.data_dir).map(drop)?)
}

async fn compare_storage_with_database(config: &Config) -> anyhow::Result<()> {
    let (db, library) = super::library::open(config).await?;
    let strays = library.strays().await?;
    db.close().await;
    Stray::warning(&strays).map_or(Ok(()), |warning| Err(anyhow!(warning)))
}

async fn try_redis(redis: &Redis) -> anyhow::Result<()> {
    Ok(redis.run(&redis::cmd("PING")).await?)
}

async fn try_provider(oidc: &OidcSettings) -> anyhow::Result<()> {
    discovery::discover(&oidc.issuer, &discovery::Http::new(oidc.extra_roots.clone())?).await.map(drop)
}
