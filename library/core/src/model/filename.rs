//! The names that people gave their files. They are shown and offered for downloads, and are never part of a path.

use picket_query::Format;

const MAX_CHARACTERS: usize = 255;

/// The name to keep for a file that was sent as `given`.
pub fn clean_filename(given: &str, format: Format) -> String {
    let last_part = given.rsplit(['/', '\\']).next().unwrap_or_default();
    let name: String = last_part.chars().filter(|c| !c.is_control()).take(MAX_CHARACTERS).collect();
    match name.trim() {
        "" | "." | ".." => format!("image.{}", format.extension()),
        name => name.to_owned(),
    }
}

/// `name`, ending as a file of `format` should, so that a download opens as the picture that it is.
pub fn download_name(name: &str, format: Format) -> String {
    let known = name.rsplit_once('.').and_then(|(stem, end)| Some((stem, Format::from_extension(end)?)));
    match known {
        Some((_, named)) if named == format => name.to_owned(),
        Some((stem, _)) => format!("{stem}.{}", format.extension()),
        None => format!("{name}.{}", format.extension()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_name_and_drops_the_path() {
        for (given, kept) in [
            ("Urząd, \"写真\" 100%.jpg", "Urząd, \"写真\" 100%.jpg"),
            ("../../etc/passwd", "passwd"),
            ("C:\\Users\\me\\cat.png", "cat.png"),
            ("two\r\nlines\0.png", "twolines.png"),
            ("folder/..", "image.png"),
            (" ", "image.png"),
        ] {
            assert_eq!(clean_filename(given, Format::Png), kept);
        }
    }

    #[test]
    fn a_download_ends_as_its_format_does() {
        for (name, offered) in
            [("a.JPEG", "a.JPEG"), ("a.heic", "a.jpg"), ("a.html", "a.html.jpg"), ("a", "a.jpg")]
        {
            assert_eq!(download_name(name, Format::Jpeg), offered);
        }
    }
}
