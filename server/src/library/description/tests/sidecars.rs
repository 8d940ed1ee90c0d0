use super::{super::tags_as_typed, with_sidecar, xmp};

fn tags(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    with_sidecar(b"", "A.JPG.txt", bytes).map(|description| description.tag_list())
}

#[test]
fn every_way_of_saving_a_list_reads_the_same() {
    for text in [
        "Café\nred deer\n",
        "café, red deer",
        "café\tred deer",
        "café，red deer、",
        "\u{feff}café\r\n\r\n red  deer",
        "\"café\",\"red deer\",,\r",
    ] {
        let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [text.as_bytes(), &utf16] {
            assert_eq!(tags(bytes).unwrap(), "café+red deer", "{text:?}");
        }
    }
    assert!(tags(b"caf\xe9").unwrap_err().contains("legacy code page"));
}

#[test]
fn a_sidecars_ending_counts_in_any_letter_case() {
    for name in ["a.jpg.Txt", "A.JPG.TXT", "a.tXt"] {
        assert_eq!(with_sidecar(b"", name, "cat, private").unwrap().tag_list(), "cat+private", "{name}");
    }
}

#[test]
fn private_is_found_however_a_list_is_parted() {
    for (list, expected) in [
        ("long_hair blue_sky private", "blue_sky+long_hair+private"),
        ("beach Private", "beach private+private"),
        ("beach\u{3000}ｐｒｉｖａｔｅ", "beach ｐｒｉｖａｔｅ+private"),
        ("cat, beach|private", "beach|private+cat+private"),
        ("#cat, #private", "#cat+#private+private"),
        ("cat, private beach", "cat+private beach"),
        ("\"private beach\"\nsemi-private", "private beach+semi-private"),
    ] {
        assert_eq!(tags(list).unwrap(), expected);
    }
    assert_eq!(tags_as_typed("beach，private").unwrap().len(), 2);
    assert_eq!(tags_as_typed("beach\nprivate").unwrap().len(), 2);
    assert!(
        with_sidecar(b"", "a.json", r#"{"tags": "long_hair private"}"#)
            .unwrap()
            .tag_list()
            .ends_with("+private")
    );
    assert_eq!(tags_as_typed("private beach").unwrap().len(), 1);
}

#[test]
fn semicolons_are_refused_where_they_could_be_separators() {
    for list in ["cat; private\nbeach", "beach, cat;private", "\"a\";\"b\"", "cat；dog"] {
        assert!(tags(list).unwrap_err().contains("Use commas"));
    }
    for (list, expected) in
        [("\"steins;gate\"", "steins;gate"), (";)\ncat", ";)+cat"), ("c, \"a;b\"", "a;b+c"), ("\n", "")]
    {
        assert_eq!(tags(list).unwrap(), expected);
    }
}

#[test]
fn a_bad_tag_is_named_with_its_line_but_notes_beside_a_picture_fail_nothing() {
    let error = tags("cat\r\nd\x07g").unwrap_err();
    assert!(
        error.ends_with("line 2: \"d\\u{7}g\" cannot be a tag: a tag holds no control character"),
        "{error}"
    );
    for (ending, expected) in [("Lovely.", ""), ("Keep this private!", "private")] {
        let notes =
            with_sidecar(b"", "a.txt", format!("{} {ending}", "We walked on and on. ".repeat(4))).unwrap();
        assert!(notes.tag_list() == expected && notes.warnings[0].contains("not taken for tags"));
    }
}

#[test]
fn xmp_and_json_are_read_or_refused_by_name() {
    let text =
        xmp("><dc:subject><rdf:Bag><rdf:li>Łódź</rdf:li><rdf:li>private</rdf:li></rdf:Bag></dc:subject>");
    let utf16 = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes));
    for bytes in [text.as_bytes(), format!("\u{feff}{text}").as_bytes(), &utf16] {
        assert_eq!(with_sidecar(b"", "a.XMP", bytes).unwrap().tag_list(), "private+łódź");
    }
    let json = r#"{"title": "a.jpg", "description": "Home", "people": [{"name": "Gran"}], "inLockedFolder": true,
                   "photoTakenTime": {"timestamp": "0"}}"#;
    let found = with_sidecar(b"", "a.json", json).unwrap();
    assert_eq!([found.tag_list(), found.caption(), found.date()], ["gran+private", "Home", ""]);
    for (name, text) in [("a.xmp", &text[..60]), ("a.xmp", "private"), ("a.json", &json[..30]), ("a.doc", "")]
    {
        assert!(with_sidecar(b"", name, text).err().unwrap().contains(name));
    }
}
