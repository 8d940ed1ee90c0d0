//! Turns settings' text into values, collecting every fault so that one run reports them all.

use std::{fmt::Display, ops::RangeInclusive, str::FromStr, time::Duration};

use super::setting::Setting;

pub const MIN_SECRET_LENGTH: usize = 32;
pub const MAKE_A_SECRET: &str = "Make one with: openssl rand -hex 32";

/// What a reader has found out so far.
#[derive(Clone, Default)]
pub struct Report {
    /// Each faulty setting's name, and the rest of a sentence that begins with it.
    pub problems: Vec<(&'static str, String)>,
    pub warnings: Vec<String>,
    /// The defaults that depend on other settings, by name.
    pub defaults: Vec<(&'static str, String)>,
}

/// Fails with all of `problems` in one message, if there are any.
pub fn ensure_no_problems(problems: impl IntoIterator<Item = String>) -> anyhow::Result<()> {
    let problems = Vec::from_iter(problems);
    anyhow::ensure!(problems.is_empty(), "the settings need mending:\n  - {}", problems.join("\n  - "));
    Ok(())
}

/// Reads typed settings. An implementor only says where their text comes from, and holds the [`Report`].
///
/// A getter returns a placeholder for a faulty value, so use no result unless the report has no problems.
pub trait Read {
    /// The setting's text, if the operator set it.
    fn given(&self, setting: &Setting) -> Option<String>;

    fn report(&self) -> &Report;

    fn report_mut(&mut self) -> &mut Report;

    /// The setting's text, or else its default.
    fn text(&self, setting: &Setting) -> Option<String> {
        self.given(setting).or_else(|| {
            let computed = self.report().defaults.iter().find(|(name, _)| *name == setting.name);
            setting.default.or(computed.map(|(_, text)| text.as_str())).map(str::to_owned)
        })
    }

    /// The setting's text, converted to a type such as `Secret`.
    fn secret<T: From<String>>(&self, setting: &Setting) -> Option<T> {
        self.text(setting).map(T::from)
    }

    /// Records a fault, as the rest of a sentence that begins with the setting's name.
    fn problem(&mut self, setting: &Setting, fault: impl Display) {
        self.report_mut().problems.push((setting.name, fault.to_string()));
    }

    /// Sets a default that depends on other settings.
    fn default_to(&mut self, setting: &Setting, default: impl Display) {
        self.report_mut().defaults.push((setting.name, default.to_string()));
    }

    fn number_or(&mut self, setting: &Setting, default: u32, max: u32) -> u32 {
        self.default_to(setting, default);
        self.number(setting, 1..=max)
    }

    fn flag_or(&mut self, setting: &Setting, default: bool) -> bool {
        self.default_to(setting, default);
        self.flag(setting)
    }

    fn required(&mut self, setting: &Setting, fix: &str) -> String {
        self.text(setting).unwrap_or_else(|| {
            self.problem(setting, format!("is not set. {fix}"));
            String::new()
        })
    }

    fn parse_with<T>(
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

    fn parse<T: FromStr>(&mut self, setting: &Setting, expected: &str) -> Option<T> {
        self.parse_with(setting, expected, |text| text.parse().ok())
    }

    fn number<T: FromStr + PartialOrd + Display + Copy>(
        &mut self,
        setting: &Setting,
        range: RangeInclusive<T>,
    ) -> T {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        let within =
            |text: &str| without_zero_fraction(text).parse().ok().filter(|number| range.contains(number));
        self.parse_with(setting, &expected, within).unwrap_or(*range.start())
    }

    /// Reads a number of seconds, which may have a fraction.
    fn seconds(&mut self, setting: &Setting, range: RangeInclusive<u32>) -> Duration {
        let (least, most) = (f64::from(*range.start()), f64::from(*range.end()));
        let within = |text: &str| text.parse().ok().filter(|seconds| (least..=most).contains(seconds));
        let seconds =
            self.parse_with(setting, &format!("a number of seconds from {least} to {most}"), within);
        Duration::from_secs_f64(seconds.unwrap_or(least))
    }

    fn flag(&mut self, setting: &Setting) -> bool {
        let parse = |text: &str| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        };
        self.parse_with(setting, "true or false", parse).unwrap_or_default()
    }

    /// Reads a token that is too long to guess, and fits in a header.
    fn bearer_token(&mut self, setting: &Setting) -> Option<String> {
        let expected =
            format!("{MIN_SECRET_LENGTH} or more ASCII characters, with no spaces. {MAKE_A_SECRET}");
        let usable = |token: &str| {
            token.len() >= MIN_SECRET_LENGTH && token.bytes().all(|byte| byte.is_ascii_graphic())
        };
        self.parse_with(setting, &expected, |token| usable(token).then(|| token.to_owned()))
    }

    /// Reads a comma-separated list.
    fn list<T>(&mut self, setting: &Setting, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Vec<T> {
        let parse_all =
            |text: &str| text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(parse).collect();
        self.parse_with(setting, expected, parse_all).unwrap_or_default()
    }
}

/// Tools that write settings often give 30 as `30.0`.
fn without_zero_fraction(number: &str) -> &str {
    number
        .split_once('.')
        .filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'))
        .map_or(number, |(whole, _)| whole)
}
