//! A picture's rows in the `Photo Details.csv` of an iCloud export.

use chrono::NaiveDateTime;
use picket_api::folders::icloud::details;

use super::said::{Rank, Said};
use crate::library::{taken::TakenAt, words::fold};

pub fn read(bytes: &[u8], filename: &str, said: &mut Said) -> Result<(), String> {
    let text = picket_base::text::decode(bytes).map_err(|cause| cause.to_string())?;
    let (mut rows, filename) = (details(&text)?, fold(filename));
    rows.retain(|row| fold(&row.name) == filename);
    if rows.is_empty() {
        return Err("it has no row for this picture".into());
    }
    rows.iter().for_each(|row| said.add_date(Rank::First, date(&row.created)));
    if rows.iter().any(|row| row.is_hidden) {
        said.hide("iCloud marks it as hidden or deleted, or its row does not say, so it is private");
    } else if let Some(row) = rows.first().filter(|row| !row.created.is_empty() && said.date().is_none()) {
        let start: String = row.created.chars().take(40).collect();
        said.warnings.push(format!("iCloud's date {start:?} cannot be read"));
    }
    Ok(())
}

/// As `Saturday March 3,2018 9:15 AM GMT`, or ISO 8601.
fn date(text: &str) -> Option<TakenAt> {
    let words =
        Vec::from_iter(text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()));
    let as_apple_writes = || {
        let clock = NaiveDateTime::parse_from_str(&words.get(1..6)?.join(" "), "%B %d %Y %I:%M %p").ok()?;
        TakenAt::new(clock, matches!(words[6..], ["GMT" | "UTC"]).then_some(0))
    };
    as_apple_writes().or_else(|| TakenAt::read(text))
}
