//! Turns settings' text into values, collecting every fault so that one run reports them all.

use std::{fmt::Display, ops::RangeInclusive, str::FromStr, time::Duration};

pub const MIN_SECRET_LENGTH: usize = 32;
pub const MAKE_A_SECRET: &str = "Make one with: openssl rand -hex 32";

/// Getters give stand-ins for faulty values, so nothing that they gave may be used if there was a problem.
pub trait Read {
    /// What names a setting.
    type Key: Copy;

    fn text(&self, setting: Self::Key) -> Option<String>;

    fn is_secret(&self, setting: Self::Key) -> bool;

    /// `fault` continues a sentence that begins with the setting's name.
    fn problem(&mut self, setting: Self::Key, fault: impl Display);

    fn required(&mut self, setting: Self::Key, fix: &str) -> String {
        self.text(setting).unwrap_or_else(|| {
            self.problem(setting, format!("is not set. {fix}"));
            String::new()
        })
    }

    fn parse_with<T>(
        &mut self,
        setting: Self::Key,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let text = self.text(setting)?;
        let parsed = parse(text.trim());
        if parsed.is_none() {
            // A URL with an `@` may hold a password.
            let shown = if self.is_secret(setting) || text.contains('@') {
                String::new()
            } else {
                format!(", not {text:?}")
            };
            self.problem(setting, format!("must be {expected}{shown}."));
        }
        parsed
    }

    fn parse<T: FromStr>(&mut self, setting: Self::Key, expected: &str) -> Option<T> {
        self.parse_with(setting, expected, |text| text.parse().ok())
    }

    fn number<T: FromStr + PartialOrd + Display + Copy>(
        &mut self,
        setting: Self::Key,
        range: RangeInclusive<T>,
    ) -> T {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        let within =
            |text: &str| without_zero_fraction(text).parse().ok().filter(|number| range.contains(number));
        self.parse_with(setting, &expected, within).unwrap_or(*range.start())
    }

    /// With a fraction, if it has one.
    fn seconds(&mut self, setting: Self::Key, range: RangeInclusive<u32>) -> Duration {
        let (least, most) = (f64::from(*range.start()), f64::from(*range.end()));
        let within = |text: &str| text.parse().ok().filter(|seconds| (least..=most).contains(seconds));
        let seconds =
            self.parse_with(setting, &format!("a number of seconds from {least} to {most}"), within);
        Duration::from_secs_f64(seconds.unwrap_or(least))
    }

    fn flag(&mut self, setting: Self::Key) -> bool {
        let parse = |text: &str| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        };
        self.parse_with(setting, "true or false", parse).unwrap_or_default()
    }

    /// One that is too long to guess, and fits in a header.
    fn bearer_token(&mut self, setting: Self::Key) -> Option<String> {
        let expected =
            format!("{MIN_SECRET_LENGTH} or more ASCII characters, with no spaces. {MAKE_A_SECRET}");
        let usable = |token: &str| {
            token.len() >= MIN_SECRET_LENGTH && token.bytes().all(|byte| byte.is_ascii_graphic())
        };
        self.parse_with(setting, &expected, |token| usable(token).then(|| token.to_owned()))
    }

    /// A comma-separated list.
    fn list<T>(&mut self, setting: Self::Key, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Vec<T> {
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
