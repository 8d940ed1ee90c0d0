//! Formats counts, sizes, dates and names for display.

pub use picket_base_ui::format::*;

pub fn people(number: u64) -> String {
    match number {
        0 => "nobody yet".into(),
        1 => "1 person".into(),
        _ => format!("{} people", grouped(number)),
    }
}

/// Formats a count such as "3 pictures, 1 of them private".
pub fn pictures_and_private(number: u64, private: u64) -> String {
    let pictures = count(number, "picture");
    match (number, private) {
        (0, _) => "no pictures".into(),
        (1, 0) => pictures + ", which is not private",
        (1, _) => pictures + ", which is private",
        (_, 0) => pictures + ", none of them private",
        _ => format!("{pictures}, {} of them private", grouped(private)),
    }
}

/// Formats a phrase such as "gain 2 pictures and lose 1". At least one of the numbers must not be 0.
pub fn gain_and_loss(gained: u64, lost: u64) -> String {
    match (gained, lost) {
        (_, 0) => format!("gain {}", count(gained, "picture")),
        (0, _) => format!("lose {}", count(lost, "picture")),
        _ => format!("gain {} and lose {}", count(gained, "picture"), grouped(lost)),
    }
}

/// A share link's title, or else the search that it was made from.
pub fn link_name<'a>(title: Option<&'a str>, search: Option<&'a str>) -> &'a str {
    let search = search.map(|search| if search.is_empty() { "All pictures" } else { search });
    title.or(search).unwrap_or("Chosen pictures")
}

/// Splits a `takenAt` into its local time and its UTC offset, which may be empty.
pub fn clock_and_offset(taken_at: &str) -> (&str, &str) {
    taken_at.split_at_checked("2019-07-04T23:30:00".len()).unwrap_or((taken_at, ""))
}

/// Formats a `takenAt` by the camera's clock, whatever the user's time zone.
pub fn taken_at(taken_at: &str) -> String {
    let (clock, offset) = clock_and_offset(taken_at);
    let shown = date_and_time_in_utc(js_sys::Date::parse(&format!("{clock}Z")) as i64);
    if offset.is_empty() { shown } else { format!("{shown} (UTC{offset})") }
}

/// Joins a camera's make and model, unless the model already begins with the make.
pub fn camera(make: Option<String>, model: Option<String>) -> Option<String> {
    let (Some(make), Some(model)) = (&make, &model) else { return model.or(make) };
    let first_word = |name: &str| name.split(' ').next().unwrap_or_default().to_ascii_lowercase();
    Some(if first_word(make) == first_word(model) { model.clone() } else { format!("{make} {model}") })
}

pub fn bytes(size: u64) -> String {
    const KIB: u64 = 1024;
    const MIB: u64 = KIB * KIB;
    let (unit, name) = match size {
        0..KIB => return count(size, "byte"),
        KIB..MIB => (KIB, "KiB"),
        _ => (MIB, "MiB"),
    };
    match (size * 10 + unit / 2) / unit {
        tenths if tenths % 10 == 0 => format!("{} {name}", tenths / 10),
        tenths => format!("{}.{} {name}", tenths / 10, tenths % 10),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_rounded_to_a_tenth() {
        assert_eq!([1023, 1536, 50 << 20].map(bytes), ["1,023 bytes", "1.5 KiB", "50 MiB"]);
    }
}
