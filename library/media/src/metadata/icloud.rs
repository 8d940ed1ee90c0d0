//! Reads a picture's rows in the `Photo Details.csv` of an iCloud export.

use chrono::NaiveDateTime;
use picket_api::folders::icloud::details;
use picket_query::{TakenAt, fold};

use super::candidates::{Candidates, Rank};

pub fn read(bytes: &[u8], filename: &str, candidates: &mut Candidates) -> Result<(), String> {
    let text = picket_base_text::decode(bytes).map_err(|cause| cause.to_string())?;
    let (mut rows, filename) = (details(&text)?, fold(filename));
    rows.retain(|row| fold(&row.name) == filename);
    if rows.is_empty() {
        return Err("it has no row for this picture".into());
    }
    rows.iter().for_each(|row| candidates.add_date(Rank::Preferred, parse_date(&row.created)));
    if rows.iter().any(|row| row.is_hidden) {
        candidates
            .mark_private("iCloud marks it as hidden or deleted, or its row does not say, so it is private");
    } else if let Some(row) =
        rows.first().filter(|row| !row.created.is_empty() && candidates.date().is_none())
    {
        let start: String = row.created.chars().take(40).collect();
        candidates.warnings.push(format!("iCloud's date {start:?} cannot be read"));
    }
    Ok(())
}

/// Parses a date such as `Saturday March 3,2018 9:15 AM GMT`, or one in ISO 8601.
fn parse_date(text: &str) -> Option<TakenAt> {
    let words =
        Vec::from_iter(text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()));
    let in_apple_format = || {
        let clock = NaiveDateTime::parse_from_str(&words.get(1..6)?.join(" "), "%B %d %Y %I:%M %p").ok()?;
        TakenAt::new(clock, matches!(words[6..], ["GMT" | "UTC"]).then_some(0))
    };
    in_apple_format().or_else(|| TakenAt::read(text))
}
