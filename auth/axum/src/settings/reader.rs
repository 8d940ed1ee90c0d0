//! Asks the app for each setting's text, and notes the faults, warnings and defaults that it meets.

use std::{env, fmt::Display};

use picket_auth_types::auth::Secret;
use picket_base::{settings::Read, text::read_secret};

use super::names::{BASIC_AUTH_TOKEN, SECRETS};

#[derive(Clone, Default)]
pub struct Notes {
    pub problems: Vec<(&'static str, String)>,
    pub warnings: Vec<String>,
    pub defaults: Vec<(&'static str, String)>,
}

pub struct Reader<'a> {
    pub given: &'a dyn Fn(&'static str) -> Option<String>,
    pub notes: Notes,
}

impl Read for Reader<'_> {
    type Key = &'static str;

    fn text(&self, name: &'static str) -> Option<String> {
        let default = || self.notes.defaults.iter().find(|(of, _)| *of == name).map(|(_, text)| text.clone());
        self.given(name).or_else(default)
    }

    fn is_secret(&self, name: &'static str) -> bool {
        SECRETS.contains(&name)
    }

    fn problem(&mut self, name: &'static str, fault: impl Display) {
        self.notes.problems.push((name, fault.to_string()));
    }
}

impl Reader<'_> {
    /// `NAME=` in a compose file means unset. Only for the Basic token does blank say something: open.
    pub fn given(&self, name: &'static str) -> Option<String> {
        (self.given)(name).filter(|text| !text.is_empty() || name == BASIC_AUTH_TOKEN)
    }

    pub fn secret(&self, name: &'static str) -> Option<Secret> {
        self.text(name).map(Secret::from)
    }

    pub fn default_to(&mut self, name: &'static str, default: impl Display) {
        self.notes.defaults.push((name, default.to_string()));
    }

    pub fn number_or(&mut self, name: &'static str, default: u32, most: u32) -> u32 {
        self.default_to(name, default);
        self.number(name, 1..=most)
    }

    pub fn flag_or(&mut self, name: &'static str, default: bool) -> bool {
        self.default_to(name, default);
        self.flag(name)
    }
}

/// A variable's text, or for a secret that of the file which `NAME_FILE` names. The error is a setting's fault.
pub fn from_environment(prefix: &str, name: &str) -> Result<Option<String>, String> {
    let variable = |suffix: &str| {
        let text =
            env::var_os(format!("{prefix}{name}{suffix}")).map(|value| value.into_string()).transpose();
        text.map_err(|_| "is not valid UTF-8.".to_owned())
    };
    let file =
        if SECRETS.contains(&name) { variable("_FILE")?.filter(|path| !path.is_empty()) } else { None };
    match (variable("")?, file) {
        (Some(text), Some(_)) if !text.is_empty() => {
            Err("and its _FILE form are both set. Keep one.".to_owned())
        }
        (_, Some(path)) => {
            read_secret(&path).map(Some).map_err(|cause| format!("has a _FILE that cannot be used: {cause}."))
        }
        (text, None) => Ok(text),
    }
}
