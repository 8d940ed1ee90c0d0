//! Finds a date in a file's name, as phones, screenshots and chat apps write one.

use std::ops::RangeInclusive;

use chrono::{NaiveDate, NaiveTime};
use picket_query::TakenAt;

const YEARS: RangeInclusive<u32> = 1850..=2099;
/// The years of a date without separators. The range is narrower, since eight digits are often a serial
/// number.
const COMPACT_YEARS: RangeInclusive<u32> = 1970..=2049;

/// A run of digits, with the text since the previous run and all the text after it.
struct Run<'a> {
    before: &'a str,
    digits: &'a str,
    after: &'a str,
}

pub fn date_in(name: &str) -> Option<TakenAt> {
    let (mut runs, mut rest) = (Vec::new(), name);
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        let (before, tail) = rest.split_at(start);
        let (digits, after) = tail.split_at(tail.bytes().take_while(u8::is_ascii_digit).count());
        runs.push(Run { before, digits, after });
        rest = after;
    }
    (0..runs.len()).find_map(|first| date_at(&runs[first..], first == 0))
}

fn date_at(runs: &[Run], is_first: bool) -> Option<TakenAt> {
    let number = |digits: &str| digits.parse::<u32>().ok();
    let ([year, month, day], years, time) = match runs {
        [year, month, day, later @ ..] if [year, month, day].map(|run| run.digits.len()) == [4, 2, 2] => {
            let is_separated = matches!(
                (month.before, day.before),
                ("-", "-") | ("_", "_") | (".", ".") | (" ", " ") | ("年", "月")
            );
            is_separated.then_some(([year.digits, month.digits, day.digits], YEARS, time_in(later)))?
        }
        [run, later @ ..] if matches!(run.digits.len(), 8 | 14 | 17) => {
            let (date, time) = run.digits.split_at(8);
            let time = if time.is_empty() { time_in(later) } else { Some(compact_time(time)?) };
            // Digits amid letters are part of a hash, unless a prefix such as IMG is all that comes before.
            let is_amid_letters = (!is_first && run.before.ends_with(char::is_alphabetic))
                || (time.is_none() && run.after.starts_with(char::is_alphabetic));
            (!is_amid_letters).then_some(([&date[..4], &date[4..6], &date[6..]], COMPACT_YEARS, time))?
        }
        _ => return None,
    };
    let year = number(year).filter(|year| years.contains(year))?.cast_signed();
    TakenAt::new(
        NaiveDate::from_ymd_opt(year, number(month)?, number(day)?)?.and_time(time.unwrap_or_default()),
        None,
    )
}

fn time_in(runs: &[Run]) -> Option<NaiveTime> {
    // A time follows a gap such as `_`, `T` or ` at `, but not `-WA`, which begins WhatsApp's counter.
    let gap = runs.first()?.before;
    (gap.len() == 1 || gap.starts_with(' ')).then_some(())?;
    match runs {
        [run, ..] if matches!(run.digits.len(), 6 | 9) => compact_time(run.digits),
        [hour, minute, second, ..]
            if hour.digits.len() <= 2 && minute.digits.len() == 2 && second.digits.len() == 2 =>
        {
            let mut hour: u32 = hour.digits.parse().ok()?;
            match second.after.trim_start().get(..2).map(str::to_ascii_lowercase).as_deref() {
                Some("am") => hour %= 12,
                Some("pm") => hour = hour % 12 + 12,
                _ => {}
            }
            NaiveTime::from_hms_opt(hour, minute.digits.parse().ok()?, second.digits.parse().ok()?)
        }
        _ => None,
    }
}

fn compact_time(digits: &str) -> Option<NaiveTime> {
    let pair = |start: usize| digits.get(start..start + 2)?.parse().ok();
    NaiveTime::from_hms_opt(pair(0)?, pair(2)?, pair(4)?)
}
