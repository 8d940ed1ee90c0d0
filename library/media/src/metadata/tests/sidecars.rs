use picket_api::folders::Content;

use super::{
    super::{Sidecar, parse_typed_tags, read_metadata},
    with_sidecar, xmp,
};

fn tags(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    with_sidecar(b"", "A.JPG.txt", bytes).map(|metadata| metadata.tag_list())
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
    assert_eq!(parse_typed_tags("beach，private").unwrap().len(), 2);
    assert_eq!(parse_typed_tags("beach\nprivate").unwrap().len(), 2);
    assert!(
        with_sidecar(b"", "a.json", r#"{"tags": "long_hair private"}"#)
            .unwrap()
            .tag_list()
            .ends_with("+private")
    );
    assert_eq!(parse_typed_tags("private beach").unwrap().len(), 1);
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

/// The uploader's `Content::read` decides whether a picture's other copies are hidden, so it must not miss
/// what the server finds.
#[test]
fn what_hides_a_picture_does_so_unasked_and_in_the_first_reading_too() {
    let tree = |entry| {
        xmp(&format!(
            "><mwg-kw:Keywords rdf:parseType='Resource'><mwg-kw:Hierarchy><rdf:Bag>{entry}</rdf:Bag>\
             </mwg-kw:Hierarchy></mwg-kw:Keywords>"
        ))
    };
    let as_element =
        "<rdf:li><mwg-kw:Keyword>WORD</mwg-kw:Keyword><mwg-kw:Applied>True</mwg-kw:Applied></rdf:li>";
    let as_child = "<rdf:li><rdf:Description mwg-kw:Keyword='home'><mwg-kw:Children><rdf:Bag>\
                    <rdf:li mwg-kw:Keyword='WORD'/></rdf:Bag></mwg-kw:Children></rdf:Description></rdf:li>";
    assert_eq!(with_sidecar(b"", "a.xmp", tree(as_element)).unwrap().tag_list(), "word");
    for (name, text) in [
        ("a.xmp", &*tree(as_element)),
        ("a.xmp", &tree(as_child)),
        ("a.xmp", &xmp("acdsee:Categories='&lt;Category&gt;WORD&lt;/Category&gt;'>")),
        ("a.txt", "beach WORD"),
        ("a.txt", "#cat，#WORD"),
        ("a.json", r#"{"visibility": "WORD"}"#),
        ("a.json", r#"[{"SourceFile": "a.jpg", "Keywords": "WORD"}]"#),
        ("a.json", r#"[{"XMP": {"HierarchicalSubject": [2019, "home|WORD"]}}]"#),
        ("a.json", r#"[{"IFD0:XPKeywords": {"desc": "XP Keywords", "val": "home;WORD"}}]"#),
        ("a.json", r#"[{"XMP-mwg-kw:HierarchicalKeywords2": "WORD"}]"#),
        (
            "a.json",
            r#"[{"KeywordInfo": {"Hierarchy": [{"Keyword": "home", "Children": [{"Keyword": "WORD"}]}]}}]"#,
        ),
        ("a.json", r#"{"archived": FLAG}"#),
        ("a.json", r#"{"trashed": "FLAG"}"#),
    ] {
        for (word, flag, hides) in [("Private", "true", true), ("public", "false", false)] {
            let bytes = text.replace("WORD", word).replace("FLAG", flag).into_bytes();
            assert_eq!(Content::read(name, Some(&bytes)).hides(), hides, "{text}");
            let found = read_metadata(b"", "a.jpg", &[Sidecar { name: name.into(), bytes }], false).unwrap();
            assert_eq!(found.tags.contains("private"), hides, "{text}");
        }
    }
}

#[test]
fn icloud_gives_the_date_and_the_flags_of_the_pictures_own_row() {
    let read = |row: &str| {
        let table = format!("imgName,hidden,deleted,originalCreationDate\nb.jpg,yes,no,\n{row}");
        with_sidecar(b"", "Photo Details.csv", table).map(|found| [found.tag_list(), found.date()])
    };
    assert_eq!(
        read("A.JPG,no,no,\"Sunday March 4,2018 12:05 AM GMT\"").unwrap(),
        ["", "2018-03-04T00:05:00+00:00"]
    );
    assert_eq!(
        read("a.jpg,no,yes,\"Sunday March 4, 2018 1:05\u{202f}PM\"").unwrap(),
        ["private", "2018-03-04T13:05:00"]
    );
    assert_eq!(read("a.jpg,no").unwrap(), ["private", ""]);
    assert!(read("c.jpg,no,no,").unwrap_err().contains("no row for this picture"));
}
