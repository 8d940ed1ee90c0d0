//! `picket check`

use anyhow::{anyhow, ensure};
use picket_library::{Orphan, check_bucket, db};

use crate::{
    config::{Config, Flags, Reader},
    startup,
};

pub async fn run(flags: &Flags) -> anyhow::Result<()> {
    let mut reader = Reader::new(flags)?;
    let config = Config::read(&mut reader, |_| true);
    print_settings(flags, &reader, &config);
    reader.finish()?;

    let mut outcomes =
        vec![("Database", try_database(&config).await), ("Data folder", try_data_dir(&config))];
    if let Some(bucket) = &config.library.bucket {
        outcomes.push(("Bucket", check_bucket(bucket).await));
    }
    if outcomes.iter().all(|(_, outcome)| outcome.is_ok()) {
        outcomes.push(("Pictures", compare_storage_with_database(&config).await));
    }
    for (service, outcome) in config.auth.try_services().await {
        outcomes.push((service, outcome.map_err(Into::into)));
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

fn print_settings(flags: &Flags, reader: &Reader, config: &Config) {
    let path = flags.config_path();
    println!("Config file: {}{}\n", path.display(), if path.exists() { "" } else { " (not there)" });
    for (setting, text, origin) in reader.in_force() {
        println!("{:<26} {origin:<12} {text}", setting.name);
    }
    for warning in config.auth.warnings() {
        println!("warning: {warning}");
    }
}

async fn try_database(config: &Config) -> anyhow::Result<()> {
    let db = db::open(&config.database).await?;
    config.user_manager_in(&db).await?;
    db.close().await;
    Ok(())
}

fn try_data_dir(config: &Config) -> anyhow::Result<()> {
    db::create_private_dir(&config.library.data_dir)?;
    Ok(tempfile::tempfile_in(&config.library.data_dir).map(drop)?)
}

async fn compare_storage_with_database(config: &Config) -> anyhow::Result<()> {
    let (db, library) = startup::open_or_create(config).await?;
    let orphans = library.maintenance.orphans().await?;
    db.close().await;
    Orphan::warning(&orphans).map_or(Ok(()), |warning| Err(anyhow!(warning)))
}
