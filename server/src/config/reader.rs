//! Reads Picket's settings, and remembers where each was given.

use std::collections::BTreeMap;

use picket_base::settings::{Read, Report, ensure_no_problems};

use super::{
    settings::{self, Setting},
    sources::{self, Flags, Origin, Value},
};

pub struct Reader {
    values: BTreeMap<&'static str, Value>,
    /// Faults in the sources themselves, such as an unknown key in the file, as whole sentences.
    source_problems: Vec<String>,
    report: Report,
}

impl Read for Reader {
    fn given(&self, setting: &Setting) -> Option<String> {
        self.values.get(setting.name).map(|value| value.text.clone())
    }

    fn report(&self) -> &Report {
        &self.report
    }

    fn report_mut(&mut self) -> &mut Report {
        &mut self.report
    }
}

impl Reader {
    /// Gathers the settings. It fails only if the file cannot be read, since any other complaint would then mislead.
    pub fn new(flags: &Flags) -> anyhow::Result<Self> {
        let mut source_problems = Vec::new();
        let values = sources::gather(flags, &mut source_problems)?;
        Ok(Self { values, source_problems, report: Report::default() })
    }

    /// Where the setting was given, if it was.
    pub fn origin(&self, setting: &Setting) -> Option<Origin> {
        self.values.get(setting.name).map(|value| value.origin)
    }

    /// Fails with every problem that was found. Use no value that was read unless this passes.
    pub fn finish(&self) -> anyhow::Result<()> {
        let problems = self.report.problems.iter().map(|(name, fault)| match settings::named(name) {
            Some(setting) if self.origin(setting) == Some(Origin::File) => {
                format!("{name} ({} in the config file) {fault}", setting.key)
            }
            _ => format!("{name} {fault}"),
        });
        ensure_no_problems(self.source_problems.iter().cloned().chain(problems))
    }

    /// Each setting that has a value or a default, with secrets hidden.
    pub fn in_force(&self) -> impl Iterator<Item = (&'static Setting, String, Origin)> {
        settings::ALL.iter().filter_map(|setting| {
            let text = self.text(setting)?;
            let hidden = setting.secret || text.contains('@') && text.contains("://");
            let shown = if hidden { "[hidden]".to_owned() } else { text };
            Some((*setting, shown, self.origin(setting).unwrap_or(Origin::Default)))
        })
    }
}
