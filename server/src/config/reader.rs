//! Picket's own settings, each with where it was given, and the faults found in them.

use std::{collections::BTreeMap, fmt::Display};

use picket_api::auth::Secret;
use picket_base::settings::Read;

use super::{
    settings::{self, Setting},
    sources::{self, Flags, Origin, Value},
};

pub struct Reader {
    values: BTreeMap<&'static str, Value>,
    problems: Vec<String>,
}

impl Read for Reader {
    type Key = &'static Setting;

    fn text(&self, setting: Self::Key) -> Option<String> {
        self.values.get(setting.name).map(|value| value.text.clone())
    }

    fn is_secret(&self, setting: Self::Key) -> bool {
        setting.secret
    }

    fn problem(&mut self, setting: Self::Key, fault: impl Display) {
        let in_file = self.origin(setting) == Some(Origin::File);
        let place = if in_file { format!(" ({} in the config file)", setting.key) } else { String::new() };
        self.problems.push(format!("{}{place} {fault}", setting.name));
    }
}

impl Reader {
    /// Fails only on a file that cannot be read, after which every other complaint would mislead.
    pub fn new(flags: &Flags) -> anyhow::Result<Self> {
        let mut problems = Vec::new();
        let values = sources::gather(flags, &mut problems)?;
        Ok(Self { values, problems })
    }

    /// Its text, unless that is a default.
    pub fn given(&self, setting: &'static Setting) -> Option<String> {
        self.origin(setting).and(self.text(setting))
    }

    pub fn secret(&self, setting: &'static Setting) -> Option<Secret> {
        self.text(setting).map(Secret::from)
    }

    /// Where the setting was given, if it was.
    pub fn origin(&self, setting: &Setting) -> Option<Origin> {
        self.values.get(setting.name).map(|value| value.origin).filter(|origin| *origin != Origin::Default)
    }

    /// For a default that depends on other settings.
    pub fn default_to(&mut self, setting: &Setting, text: impl Display) {
        self.values.entry(setting.name).or_insert(Value { text: text.to_string(), origin: Origin::Default });
    }

    /// Readers return stand-ins for faulty values, so nothing they gave may be used unless this passes.
    pub fn finish(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            self.problems.is_empty(),
            "the settings need mending:\n  - {}",
            self.problems.join("\n  - ")
        );
        Ok(())
    }

    /// Each setting that has a value, with secrets hidden.
    pub fn in_force(&self) -> impl Iterator<Item = (&'static Setting, &str, Origin)> {
        settings::ALL.iter().filter_map(|setting| {
            let value = self.values.get(setting.name)?;
            let hidden = setting.secret || value.text.contains('@') && value.text.contains("://");
            Some((*setting, if hidden { "[hidden]" } else { value.text.as_str() }, value.origin))
        })
    }
}
