//! Turns settings' text into values, collecting every fault so that one run reports them all.

use std::{collections::BTreeMap, fmt::Display, ops::RangeInclusive, str::FromStr};

use picket_api::auth::Secret;

use super::{
    settings::{self, Setting},
    sources::{self, Flags, Origin, Value},
};

pub struct Reader {
    values: BTreeMap<&'static str, Value>,
    problems: Vec<String>,
    pub warnings: Vec<String>,
}

impl Reader {
    /// Fails only on a file that cannot be read, after which every other complaint would mislead.
    pub fn new(flags: &Flags) -> anyhow::Result<Self> {
        let mut problems = Vec::new();
        let values = sources::gather(flags, &mut problems)?;
        Ok(Self { values, problems, warnings: Vec::new() })
    }

    pub fn text(&self, setting: &Setting) -> Option<String> {
        self.values.get(setting.name).map(|value| value.text.clone())
    }

    pub fn secret(&self, setting: &Setting) -> Option<Secret> {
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

    pub fn required(&mut self, setting: &Setting, fix: &str) -> String {
        self.text(setting).unwrap_or_else(|| {
            self.problem(setting, format!("is not set. {fix}"));
            String::new()
        })
    }

    pub fn parse_with<T>(
        &mut self,
        setting: &Setting,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let text = self.text(setting)?;
        let parsed = parse(text.trim());
        if parsed.is_none() {
            // A URL with an `@` may hold a password.
            let shown =
                if setting.secret || text.contains('@') { String::new() } else { format!(", not {text:?}") };
            self.problem(setting, format!("must be {expected}{shown}."));
        }
        parsed
    }

    pub fn parse<T: FromStr>(&mut self, setting: &Setting, expected: &str) -> Option<T> {
        self.parse_with(setting, expected, |text| text.parse().ok())
    }

    pub fn number<T: FromStr + PartialOrd + Display + Copy>(
        &mut self,
        setting: &Setting,
        range: RangeInclusive<T>,
    ) -> T {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        let within = |text: &str| text.parse().ok().filter(|number| range.contains(number));
        self.parse_with(setting, &expected, within).unwrap_or(*range.start())
    }

    pub fn flag(&mut self, setting: &Setting) -> bool {
        let parse = |text: &str| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        };
        self.parse_with(setting, "true or false", parse).unwrap_or_default()
    }

    /// A comma-separated list.
    pub fn list<T>(
        &mut self,
        setting: &Setting,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Vec<T> {
        let parse_all =
            |text: &str| text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(parse).collect();
        self.parse_with(setting, expected, parse_all).unwrap_or_default()
    }

    /// `fault` continues a sentence that begins with the setting's name.
    pub fn problem(&mut self, setting: &Setting, fault: impl Display) {
        let in_file = self.origin(setting) == Some(Origin::File);
        let place = if in_file { format!(" ({} in the config file)", setting.key) } else { String::new() };
        self.problems.push(format!("{}{place} {fault}", setting.name));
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
