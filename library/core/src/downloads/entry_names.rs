//! Names for the entries of a zip, such that it unpacks whole on Linux, macOS and Windows.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

/// A name can have 255 bytes, and on Windows a whole path 260 characters. This leaves room for a number,
/// an extension and a folder.
const MAX_STEM_BYTES: usize = 180;

#[derive(Default)]
pub struct EntryNames {
    used: HashSet<String>,
    /// The last number that was tried for each name, so that many equal names take linear time.
    numbers: HashMap<String, usize>,
}

impl EntryNames {
    /// `a.jpg`, then `a (2).jpg`. `wanted` ends with the extension of a format.
    pub fn next(&mut self, wanted: &str) -> String {
        let (stem, extension) = wanted.rsplit_once('.').unwrap_or((wanted, ""));
        let stem = portable(stem);
        let mut name = format!("{stem}.{extension}");
        let number = self.numbers.entry(as_disks_compare(&name)).or_insert(1);
        while !self.used.insert(as_disks_compare(&name)) {
            *number += 1;
            name = format!("{stem} ({number}).{extension}");
        }
        name
    }
}

fn portable(stem: &str) -> String {
    let mut stem = stem.replace(|c: char| c.is_control() || r#"<>:"/\|?*"#.contains(c), "_");
    // macOS stores a name decomposed, which can make it longer.
    let mut decomposed = 0;
    let too_long = stem.char_indices().find(|&(start, c)| {
        decomposed += c.nfd().map(char::len_utf16).sum::<usize>();
        decomposed.max(start + c.len_utf8()) > MAX_STEM_BYTES
    });
    stem.truncate(too_long.map_or(stem.len(), |(start, _)| start));
    // With a dot in front it would be hidden, and macOS takes `._a.jpg` for notes on `a.jpg`.
    if stem.is_empty() || stem.starts_with('.') || is_windows_device(&stem) {
        stem.insert(0, '_');
    }
    stem
}

/// Whatever follows a dot, and any spaces before it, make no difference.
fn is_windows_device(stem: &str) -> bool {
    let word = stem.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = word.strip_prefix("COM").or(word.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&word.as_str())
        || port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

/// Most disks ignore case, and a Mac's also how an accent is written.
fn as_disks_compare(name: &str) -> String {
    name.to_lowercase().to_uppercase().nfd().collect()
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn names_change_only_as_far_as_some_system_needs() {
        let mut names = EntryNames::default();
        for (wanted, given) in [
            ("Urząd 写真 100%.jpg", "Urząd 写真 100%.jpg"),
            ("what?.jpg", "what_.jpg"),
            ("what*.JPG", "what_ (2).JPG"),
            ("what_ (3).jpg", "what_ (3).jpg"),
            ("what:.jpg", "what_ (4).jpg"),
            ("CON.jpg", "_CON.jpg"),
            ("lpt² .old.png", "_lpt² .old.png"),
            ("com10.png", "com10.png"),
            ("._a.jpg", "_._a.jpg"),
            ("é.png", "é.png"),
            ("E\u{301}.png", "E\u{301} (2).png"),
            (&format!("{}.jpg", "写".repeat(100)), &format!("{}.jpg", "写".repeat(60))),
        ] {
            assert_eq!(names.next(wanted), given);
        }
    }

    #[test]
    fn counting_goes_on_where_it_left_off() {
        let mut names = EntryNames::default();
        (0..3).for_each(|_| drop(names.next("a.jpg")));
        names.used.remove("A (2).JPG");
        assert_eq!(names.next("a.jpg"), "a (4).jpg");
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_names_can_be_files_side_by_side(stems in vec(r"(\PC|[./\\ ᾂ한]){0,3}(写{90}|ᾂ{90}| \(2\))?", 1..20)) {
            let (folder, mut names) = (tempfile::tempdir().unwrap(), EntryNames::default());
            for stem in stems.iter().chain(&stems) {
                let name = names.next(&format!("{stem}.jpeg"));
                prop_assert!(name.nfd().map(char::len_utf16).sum::<usize>() <= 255);
                std::fs::File::create_new(folder.path().join(name)).unwrap();
            }
        }
    }
}
