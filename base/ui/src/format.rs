//! Formats numbers, durations and dates for display.

use wasm_bindgen::JsValue;

/// Formats a number with its noun, such as "1 second" or "5,000 seconds".
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Converts to lower case in the browser, because Rust's function would add its Unicode tables to the download.
pub fn lower_case(text: &str) -> String {
    js_sys::JsString::from(text).to_lower_case().into()
}

/// Formats a duration in its two largest units, such as "23 h 59 min".
pub fn duration(milliseconds: i64) -> String {
    let seconds = milliseconds.max(0) / 1000;
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match (days, hours, minutes) {
        (0, 0, 0) => format!("{seconds} s"),
        (0, 0, _) => format!("{minutes} min {} s", seconds % 60),
        (0, _, _) => format!("{hours} h {} min", minutes % 60),
        _ => format!("{days} d {} h", hours % 24),
    }
}

/// Formats a date such as "Jan 18, 2027", in the user's locale and time zone.
pub fn date(unix_milliseconds: i64) -> String {
    localised(unix_milliseconds, &[("dateStyle", "medium")])
}

pub fn date_and_time(unix_milliseconds: i64) -> String {
    localised(unix_milliseconds, &[("dateStyle", "medium"), ("timeStyle", "short")])
}

pub fn date_and_time_in_utc(unix_milliseconds: i64) -> String {
    localised(unix_milliseconds, &[("dateStyle", "medium"), ("timeStyle", "short"), ("timeZone", "UTC")])
}

pub fn last_used(unix_milliseconds: Option<i64>) -> String {
    unix_milliseconds.map_or("Never used".into(), |time| format!("Last used {}", date_and_time(time)))
}

/// A date without its year.
pub fn day(unix_milliseconds: i64) -> String {
    localised(unix_milliseconds, &[("month", "short"), ("day", "numeric")])
}

fn localised(unix_milliseconds: i64, style: &[(&str, &str)]) -> String {
    let options = js_sys::Object::new();
    for &(name, value) in style {
        _ = js_sys::Reflect::set(&options, &name.into(), &value.into());
    }
    let date = js_sys::Date::new(&JsValue::from_f64(unix_milliseconds as f64));
    date.to_locale_string("default", &options).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_plurals_and_groups() {
        assert_eq!([0, 1, 1_005_000].map(|n| count(n, "tag")), ["0 tags", "1 tag", "1,005,000 tags"]);
    }

    #[test]
    fn durations_show_two_units_and_never_go_negative() {
        let words = [-5000, 59_999, 61_000, 86_399_000, 604_800_000].map(duration);
        assert_eq!(words, ["0 s", "59 s", "1 min 1 s", "23 h 59 min", "7 d 0 h"]);
    }
}
