//! What the app's grid and the server's first rows must agree on: a picture's day, its shape and its placeholder.

use crate::library::Image;

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// As the number 20190704. Cut to 201907, it is a month.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Date(pub u32);

impl Date {
    /// Reads `2019-07`, or `2019-07-04` and whatever follows it.
    pub fn read(text: &str) -> Self {
        let digits = text.bytes().take(10).filter(u8::is_ascii_digit);
        Self(digits.fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
    }

    /// In UTC. By hand, since a calendar library would add much to the app's download.
    fn at(unix_milliseconds: i64) -> Self {
        let (mut days, mut year, mut month) = ((unix_milliseconds / 86_400_000).clamp(0, 2_900_000), 1970, 1);
        loop {
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            let length = match month {
                2 => 28 + i64::from(is_leap),
                4 | 6 | 9 | 11 => 30,
                _ => 31,
            };
            if days < length {
                return Self(year * 10_000 + month * 100 + days as u32 + 1);
            }
            (days, year, month) = (days - length, year + month / 12, month % 12 + 1);
        }
    }

    fn is_a_day(self) -> bool {
        self.0 > 999_999
    }

    pub fn month(self) -> Self {
        if self.is_a_day() { Self(self.0 / 100) } else { self }
    }

    pub fn year(self) -> u32 {
        self.month().0 / 100
    }

    /// "4 Jul 2019", or "July 2019".
    pub fn in_words(self) -> String {
        let (month, year) = (MONTHS[(self.month().0 as usize % 100 + 11) % 12], self.year());
        if self.is_a_day() {
            format!("{} {} {year}", self.0 % 100, &month[..3])
        } else {
            format!("{month} {year}")
        }
    }
}

impl Image {
    /// When it was taken, or else added: what `sort=taken` goes by.
    pub fn day(&self) -> Date {
        self.taken_at.as_deref().map_or_else(|| Date::at(self.created_at), Date::read)
    }

    /// Of its tile: the width in hundredths of the height. An extreme picture gets a margin, to stay large enough to press.
    pub fn tile_shape(&self) -> u32 {
        (u64::from(self.width) * 100 / u64::from(self.height.max(1))).clamp(40, 400) as u32
    }

    /// A CSS image.
    pub fn placeholder(&self) -> String {
        if self.colours.is_empty() {
            "none".into()
        } else {
            format!("linear-gradient({})", self.colours.join(","))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_falls_on_its_day() {
        let seconds = [0, 951_868_799, 951_868_800, 1_735_689_599, 4_107_542_400];
        let days = seconds.map(|seconds| Date::at(seconds * 1000).0);
        assert_eq!(days, [19700101, 20000229, 20000301, 20241231, 21000301]);
    }

    #[test]
    fn days_and_months_have_words() {
        let day = Date::read("2019-12-04T23:30:00+02:00");
        assert_eq!([day, day.month()].map(Date::in_words), ["4 Dec 2019", "December 2019"]);
        assert_eq!(Date::read("2019-12"), day.month());
    }
}
