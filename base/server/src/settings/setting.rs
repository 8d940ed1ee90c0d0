//! The declaration of one setting, and how its text is found in the environment or in a secret's file.

use std::{env, fmt};

use crate::text::read_secret;

#[derive(Debug, PartialEq)]
pub struct Setting {
    /// The environment variable, and the name that messages use.
    pub name: &'static str,
    /// The dotted key, for a program that reads a `config.toml`.
    pub key: &'static str,
    /// Another environment variable, for a program that reads it too.
    pub alias: Option<&'static str>,
    pub default: Option<&'static str>,
    /// Whether its value is never shown, and can be given as a file through `NAME_FILE`.
    pub secret: bool,
    /// Whether an empty value means something. Otherwise it counts as unset, as `NAME=` does in a compose file.
    may_be_empty: bool,
}

/// Declares a constant for each row `NAME = "key".options();`, and `TABLE`, which lists the rows in order.
/// A row that is only `NAME;` gives a place in the list to a setting that is declared elsewhere.
#[macro_export]
macro_rules! settings_table {
    ($($name:ident $(= $key:literal $(.$option:ident($($argument:expr)?))*)?;)*) => {
        $($(
            pub const $name: &$crate::settings::Setting =
                &$crate::settings::Setting::new(stringify!($name), $key)$(.$option($($argument)?))*;
        )?)*
        pub const TABLE: &[&$crate::settings::Setting] = &[$($name),*];
    };
}

/// Why a setting's text could not be found. Each program puts it in its own words.
pub enum SourceError {
    /// The environment variable of this name is not UTF-8.
    NotUtf8(String),
    /// A secret is set both directly and as a file.
    BothSet,
    UnusableFile(anyhow::Error),
}

impl Setting {
    pub const fn new(name: &'static str, key: &'static str) -> Self {
        Self { name, key, alias: None, default: None, secret: false, may_be_empty: false }
    }

    pub const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    pub const fn alias(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    pub const fn secret(self) -> Self {
        Self { secret: true, ..self }
    }

    pub const fn may_be_empty(self) -> Self {
        Self { may_be_empty: true, ..self }
    }

    /// Whether `text` counts as a value, and not as unset.
    pub fn is_set_by(&self, text: &str) -> bool {
        self.may_be_empty || !text.is_empty()
    }

    /// Looks up `name` in one source. A secret may instead be in the file that `name` plus `file_suffix` names.
    pub fn find(
        &self,
        name: &str,
        file_suffix: &str,
        look_up: impl Fn(&str) -> Result<Option<String>, SourceError>,
    ) -> Result<Option<String>, SourceError> {
        let path = if self.secret { look_up(&format!("{name}{file_suffix}"))? } else { None };
        match (look_up(name)?, path.filter(|path| !path.is_empty())) {
            (Some(text), Some(_)) if !text.is_empty() => Err(SourceError::BothSet),
            (_, Some(path)) => read_secret(&path).map(Some).map_err(SourceError::UnusableFile),
            (text, None) => Ok(text.filter(|text| self.is_set_by(text))),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name)
    }
}

pub fn environment_variable(name: &str) -> Result<Option<String>, SourceError> {
    let text = env::var_os(name).map(|value| value.into_string()).transpose();
    text.map_err(|_| SourceError::NotUtf8(name.to_owned()))
}
