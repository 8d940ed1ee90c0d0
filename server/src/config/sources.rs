//! Finds each setting's value: a flag, else the environment, else the file.

use std::{
    collections::BTreeMap,
    env, fmt,
    path::{Path, PathBuf},
};

use picket_base::settings::{SourceError, environment_variable};

use super::{
    file,
    settings::{self, Setting},
};

/// Settings that can be given on the command line.
#[derive(clap::Args)]
#[command(next_help_heading = "Settings")]
pub struct Flags {
    /// The settings file [default: config.toml in the data folder]
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The folder for the database and the images [default: ./data]
    #[arg(long, global = true, value_name = "FOLDER")]
    data_dir: Option<String>,
    /// The address to listen on [default: 127.0.0.1]
    #[arg(long, global = true, value_name = "ADDRESS")]
    bind: Option<String>,
    /// The port to listen on; 0 picks a free one [default: 8321]
    #[arg(long, global = true)]
    port: Option<String>,
    /// The address that people type, when it is not where Picket listens
    #[arg(long, global = true, value_name = "URL")]
    public_url: Option<String>,
    /// owner, token, basic, access-key, accounts, oidc, "accounts,oidc", proxy or disabled
    #[arg(long, global = true, value_name = "MODE")]
    auth_mode: Option<String>,
}

impl Flags {
    pub fn config_path(&self) -> PathBuf {
        let from_environment = || env::var(settings::DATA_DIR.name).ok().filter(|folder| !folder.is_empty());
        let data_dir = self.data_dir.clone().or_else(from_environment);
        let data_dir = data_dir.as_deref().or(settings::DATA_DIR.default).unwrap_or_default();
        self.config.clone().unwrap_or_else(|| Path::new(data_dir).join("config.toml"))
    }

    fn get(&self, setting: &Setting) -> Option<String> {
        let flags = [
            (settings::DATA_DIR, &self.data_dir),
            (settings::BIND, &self.bind),
            (settings::PORT, &self.port),
            (settings::PUBLIC_URL, &self.public_url),
            (settings::AUTH_MODE, &self.auth_mode),
        ];
        flags.into_iter().find(|(flagged, _)| *flagged == setting)?.1.clone()
    }
}

/// Where a setting's value came from, in order of priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Flag,
    Environment,
    File,
    Default,
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Flag => "flag",
            Self::Environment => "environment",
            Self::File => "config file",
            Self::Default => "default",
        })
    }
}

#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub origin: Origin,
}

/// Returns the value of each setting that the operator has set, by name.
pub fn gather(flags: &Flags, problems: &mut Vec<String>) -> anyhow::Result<BTreeMap<&'static str, Value>> {
    let path = flags.config_path();
    let absent = flags.config.is_none() && matches!(path.try_exists(), Ok(false));
    let file = if absent { BTreeMap::new() } else { file::read(&path, problems)? };

    let mut values = BTreeMap::new();
    for setting in settings::ALL.iter() {
        match find(setting, flags, &file) {
            Ok(value) => values.extend(value.map(|value| (setting.name, value))),
            Err(problem) => problems.push(problem),
        }
    }
    Ok(values)
}

fn find(setting: &Setting, flags: &Flags, file: &BTreeMap<String, String>) -> Result<Option<Value>, String> {
    let found = |origin: Origin, text: String| Ok(Some(Value { text, origin }));
    if let Some(text) = flags.get(setting) {
        return found(Origin::Flag, text);
    }
    for name in [Some(setting.name), setting.alias].into_iter().flatten() {
        let text = setting.find(name, "_FILE", environment_variable);
        if let Some(text) = text.map_err(|error| describe(error, name, "_FILE"))? {
            return found(Origin::Environment, text);
        }
    }
    let text = setting.find(setting.key, "_file", |key| Ok(file.get(key).cloned()));
    let text = text.map_err(|error| describe(error, setting.key, "_file"))?;
    text.map_or(Ok(None), |text| found(Origin::File, text))
}

fn describe(error: SourceError, name: &str, suffix: &str) -> String {
    match error {
        SourceError::NotUtf8(variable) => format!("{variable} is not valid UTF-8."),
        SourceError::BothSet => format!("{name} and {name}{suffix} are both set. Keep one."),
        SourceError::UnusableFile(cause) => {
            format!("{name}{suffix} names a file that cannot be used: {cause}.")
        }
    }
}
