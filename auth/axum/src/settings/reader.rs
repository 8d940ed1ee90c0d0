//! Where sign-in's settings come from: the app's look-up function, or the environment.

use picket_base::settings::{Read, Report, Setting, SourceError, environment_variable};

use super::table::*;

pub struct Reader<'a> {
    pub look_up: &'a dyn Fn(&'static str) -> Option<String>,
    pub report: Report,
}

impl Read for Reader<'_> {
    fn given(&self, setting: &Setting) -> Option<String> {
        // A file with CRLF line ends leaves a `\r`. A signing key keeps it, or the tokens made with it would end.
        let is_key = [JWT_SECRET_KEY, JWT_PREVIOUS_SECRET_KEY].contains(&setting);
        let without_return =
            |text: String| if is_key { text } else { text.trim_end_matches('\r').to_owned() };
        (self.look_up)(setting.name).map(without_return).filter(|text| setting.is_set_by(text))
    }

    fn report(&self) -> &Report {
        &self.report
    }

    fn report_mut(&mut self) -> &mut Report {
        &mut self.report
    }
}

impl Reader<'_> {
    /// Reads a list of `group=role` pairs.
    pub fn group_roles(&mut self, setting: &Setting) -> Vec<(String, String)> {
        // Split from the right, since a group from LDAP has `=` in its name.
        self.list(setting, "pairs such as staff=admin,family=viewer", |pair| {
            let (group, role) = pair.rsplit_once('=')?;
            Some((group.trim().to_owned(), role.trim().to_lowercase()))
                .filter(|(group, role)| !group.is_empty() && !role.is_empty())
        })
    }
}

/// Reads a setting from the environment. The error is the rest of a sentence that begins with the setting's name.
pub fn from_environment(prefix: &str, name: &str) -> Result<Option<String>, String> {
    let Some(setting) = TABLE.iter().find(|setting| setting.name == name) else { return Ok(None) };
    setting.find(&format!("{prefix}{name}"), "_FILE", environment_variable).map_err(|error| match error {
        SourceError::NotUtf8(_) => "is not valid UTF-8.".to_owned(),
        SourceError::BothSet => "and its _FILE form are both set. Keep one.".to_owned(),
        SourceError::UnusableFile(cause) => format!("has a _FILE that cannot be used: {cause}."),
    })
}
