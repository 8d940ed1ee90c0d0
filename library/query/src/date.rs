//! When a picture was taken, by the camera's own clock. It is never moved into another zone.

use std::{fmt, ops::RangeInclusive};

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

const YEARS: RangeInclusive<i32> = 1000..=9999;
const MAX_OFFSET_MINUTES: i32 = 14 * 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TakenAt {
    pub clock: NaiveDateTime,
    /// East of Greenwich.
    pub offset_minutes: Option<i32>,
}

impl TakenAt {
    pub fn new(clock: NaiveDateTime, offset_minutes: Option<i32>) -> Option<Self> {
        let is_possible = YEARS.contains(&clock.year())
            && offset_minutes.is_none_or(|offset| offset.abs() <= MAX_OFFSET_MINUTES);
        is_possible.then_some(Self { clock, offset_minutes })
    }

    /// ISO 8601 or EXIF's form of it, from a year alone to a fraction of a second.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        let (date, rest) = text.split_once(['T', ' ']).unwrap_or((text, "00:00"));
        let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
        let (time, fraction) = time.trim().split_once('.').unwrap_or((time.trim(), "0"));
        let [year, month, day] = numbers(date.split(['-', ':', '/', '.']), 1)?;
        let [hour, minute, second] = numbers(time.split(':'), 0).filter(|_| is_digits(fraction))?;
        let offset_minutes = match zone.split_at_checked(1) {
            None => None,
            Some(("Z", rest)) => Some(rest.is_empty().then_some(0)?),
            Some((sign, digits)) => {
                let (hours, minutes) = digits.split_once(':').or_else(|| digits.split_at_checked(2))?;
                let [hours, minutes] =
                    numbers([hours, minutes].into_iter().filter(|part| !part.is_empty()), 0)?;
                let length = (minutes < 60).then_some(hours * 60 + minutes)?.cast_signed();
                Some(if sign == "-" { -length } else { length })
            }
        };
        let date = NaiveDate::from_ymd_opt(year.cast_signed(), month, day)?;
        Self::new(date.and_time(NaiveTime::from_hms_opt(hour, minute, second)?), offset_minutes)
    }

    pub fn shifted(self, seconds: i32) -> Option<Self> {
        Self::new(self.clock.checked_add_signed(TimeDelta::seconds(seconds.into()))?, self.offset_minutes)
    }

    /// The clock's reading as if it were UTC, which is what pictures are sorted and grouped by.
    pub fn milliseconds(self) -> i64 {
        self.clock.and_utc().timestamp_millis()
    }
}

impl fmt::Display for TakenAt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (date, time) = (self.clock.date(), self.clock.time());
        write!(formatter, "{date}T{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second())?;
        let Some(offset) = self.offset_minutes else { return Ok(()) };
        write!(
            formatter,
            "{}{:02}:{:02}",
            if offset < 0 { '-' } else { '+' },
            offset.abs() / 60,
            offset.abs() % 60
        )
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// At most `N` of at most four digits. `default` stands for those that are left off.
fn numbers<'a, const N: usize>(parts: impl Iterator<Item = &'a str>, default: u32) -> Option<[u32; N]> {
    let mut numbers = [default; N];
    for (index, part) in parts.enumerate() {
        *numbers.get_mut(index)? = part.parse().ok().filter(|_| is_digits(part) && part.len() <= 4)?;
    }
    Some(numbers)
}

/// A date as one small number that sorts as dates do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Day(u32);

impl Day {
    /// How many values [`Self::month`] can have.
    pub const MONTHS: usize = 10_000 * 12;

    pub fn at(milliseconds: i64) -> Self {
        let date = DateTime::from_timestamp_millis(milliseconds).unwrap_or_default();
        Self::new(date.year().clamp(0, 9999).cast_unsigned(), date.month(), date.day())
    }

    fn new(year: u32, month: u32, day: u32) -> Self {
        Self((year * 12 + month - 1) << 5 | day)
    }

    /// Counted from January of the year 0.
    pub fn month(self) -> usize {
        self.0 as usize >> 5
    }

    /// Reads `2019`, `2019-07`, `2019-07-04`, or two of those around `..`, of which one may be left out.
    pub fn parse_range(text: &str) -> Option<RangeInclusive<Self>> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let bound = |text: &str, [open_year, default_month, default_day]: [u32; 3]| {
            if text.is_empty() {
                return Some(Self::new(open_year, default_month, default_day));
            }
            let (parts, [year, month, day]) = (text.split('-').count(), numbers(text.split('-'), 1)?);
            NaiveDate::from_ymd_opt(year.cast_signed(), month, day)
                .filter(|date| YEARS.contains(&date.year()))?;
            Some(Self::new(
                year,
                if parts > 1 { month } else { default_month },
                if parts > 2 { day } else { default_day },
            ))
        };
        let range = bound(first, [0, 1, 1])?..=bound(last, [9999, 12, 31])?;
        (!range.is_empty() && !text.is_empty()).then_some(range)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_forms_that_files_and_people_write_and_keeps_the_clock() {
        for (text, read) in [
            ("2019:07:04 23:30:00", "2019-07-04T23:30:00"),
            ("2019-07-04T23:30:00.123+02:00", "2019-07-04T23:30:00+02:00"),
            ("2019-07-04T23:30-0330", "2019-07-04T23:30:00-03:30"),
            ("2019-07-04T23:30:00Z", "2019-07-04T23:30:00+00:00"),
            ("1890-07", "1890-07-01T00:00:00"),
        ] {
            assert_eq!(TakenAt::read(text).unwrap().to_string(), read);
        }
        let wrong = "|0000:00:00 00:00:00|    :  :     :  :  |2019-02-29|2019-07-04T24:00|2019-07-04T10:00+15:00|\
                     04.07.2019|2019-07-04T10:00Zulu|2019-+7-04|2019-07-04-01";
        wrong.split('|').for_each(|text| assert_eq!(TakenAt::read(text), None, "{text}"));
    }

    #[test]
    fn a_range_includes_both_ends() {
        let holds = |range, date| {
            Day::parse_range(range).unwrap().contains(&Day::at(TakenAt::read(date).unwrap().milliseconds()))
        };
        assert!(holds("2019", "2019-12-31T23:59:59-12:00") && !holds("2019", "2020-01-01T00:00:00+14:00"));
        assert!(
            holds("2019-02..2019-03-04", "2019-02-01") && holds("2019-02..2019-03-04", "2019-03-04T23:00")
        );
        assert!(
            holds("..1950", "1890")
                && holds("1950..", "2019")
                && !holds("1950..", "1949-12-31")
                && holds("..", "2019")
        );
        for wrong in ["", "19", "2019-13", "2019-02-30", "2021..2019", "2019...2020", "july"] {
            assert_eq!(Day::parse_range(wrong), None, "{wrong}");
        }
    }
}
