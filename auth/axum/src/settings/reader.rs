//! Asks the app for each setting's text, and notes the faults, warnings and defaults that it meets.

use std::env;
use std::fmt::Display;

use picket_auth_types::auth::Secret;
use picket_base::settings::Read;
use picket_base::text::read_secret;

use crate::settings::table::BASIC_AUTH_TOKEN;
use crate::settings::table::JWT_PREVIOUS_SECRET_KEY;
use crate::settings::table::JWT_SECRET_KEY;
use crate::settings::table::SECRETS;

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
        // From a file with CRLF line ends. A signing key stays as it is, or the tokens made with it would end.
        let is_key = [JWT_SECRET_KEY, JWT_PREVIOUS_SECRET_KEY].contains(&name);
        let without_return =
            |text: String| if is_key { text } else { text.trim_end_matches('\r').to_owned() };
        (self.given)(name).map(without_return).filter(|text| !text.is_empty() || name == BASIC_AUTH_TOKEN)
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

    /// Pairs of a group and a role.
    pub fn group_roles(&mut self, name: &'static str) -> Vec<(String, String)> {
        // From the right, since a group from LDAP has `=` in its name.
        self.list(name, "pairs such as staff=admin,family=viewer", |pair| {
            let (group, role) = pair.rsplit_once('=')?;
            Some((group.trim().to_owned(), role.trim().to_lowercase()))
                .filter(|(group, role)| !group.is_empty() && !role.is_empty())
        })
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
