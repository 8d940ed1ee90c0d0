use std::hash::{DefaultHasher, Hash, Hasher};

use super::*;

const SHOWN: &str = r#"{"photoTakenTime": {"timestamp": "1"}}"#;
const LOCKED: &str = r#"{"photoTakenTime": {"timestamp": "2"}, "inLockedFolder": true}"#;
const HEADER: &str = "imgName,hidden,deleted,originalCreationDate\n";

/// Each file is its path and its text. An empty text stands for bytes that no other file has.
fn outcomes(files: &[(&str, &str)]) -> Vec<Outcome> {
    let split = |path| str::rsplit_once(path, '/').unwrap_or(("", path));
    let contents = files.iter().map(|(path, text)| Content::read(split(path).1, Some(text.as_bytes())));
    let contents = Vec::from_iter(contents);
    let entries = Vec::from_iter(files.iter().zip(&contents).map(|((path, text), content)| {
        let (folder, name) = split(path);
        Entry { folder, name, size: text.len() as u64, is_picture: SidecarKind::of(name).is_none(), content }
    }));
    let hash = |file: &usize| {
        let ((path, text), mut hasher) = (files[*file], DefaultHasher::new());
        if text.is_empty() { path } else { text }.hash(&mut hasher);
        (*file, Some(hasher.finish()))
    };
    let mut plan = Plan::new(&entries, str::to_lowercase);
    while let wanted @ [_, ..] = &plan.files_to_compare()[..] {
        plan.compare(&Vec::from_iter(wanted.iter().map(hash)));
    }
    plan.outcomes
}

/// Of the first name.
fn sidecars(names: &str) -> String {
    let files = Vec::from_iter(names.split('|').map(|name| (name, SHOWN)));
    Vec::from_iter(outcomes(&files)[0].sidecars.iter().map(|index| files[*index].0)).join("|")
}

/// Of the first file.
fn reason(files: &[(&str, &str)]) -> Option<Reason> {
    outcomes(files)[0].private
}

#[test]
fn lists_and_xmp_go_by_the_whole_name_or_its_stem_in_any_case() {
    assert_eq!(
        sidecars("Ä.jpg|ä.TXT|ä.JPG.tXt|Ä.xmp|Ä.jpg.XMP|ä.png.txt|äb.txt"),
        "ä.JPG.tXt|ä.TXT|Ä.jpg.XMP|Ä.xmp"
    );
    assert_eq!(sidecars("a.jpg|A.jpg|a.jpg.txt|A.jpg.txt"), "a.jpg.txt");
    assert_eq!(sidecars("no extension|no extension.txt"), "no extension.txt");
    assert_eq!(sidecars("a.txt|a.xmp"), "");
}

#[test]
fn takeouts_names_are_found_however_they_were_numbered_or_edited() {
    for (picture, sidecar) in [
        ("a.jpg", "a.jpg.json"),
        ("a.jpg", "a.json"),
        ("a.jpg", "a.supplemental-metadata.json"),
        ("a.JPG", "a.JPG.supplemental-metadata.json"),
        ("a(2).jpg", "a.jpg(2).json"),
        ("a(2).jpg", "a(2).jpg.json"),
        ("a(2).jpg", "a.supplemental-metadata(2).json"),
        ("a(2).jpg", "a.jpg(2).supplemental-metadata.json"),
        ("a-edited.jpg", "a.jpg.supplemental-metadata.json"),
        ("a-edited.jpg", "a.HEIC.supplemental-metadata.json"),
        ("a-编辑.jpg", "a.supplemental-metadata.json"),
        ("a-modifié(2).jpg", "a.jpg.supplemental-metadata(2).json"),
        ("a(2)-수정됨.jpg", "a.jpg.supplemental-metadata(2).json"),
    ] {
        assert_eq!(sidecars(&format!("{picture}|a.jpg(1).json|metadata.json|{sidecar}")), sidecar);
    }
    assert_eq!(sidecars("a(1).jpg|a.jpg|a.jpg.json"), "");
    assert_eq!(sidecars("a.jpg|a.json|a.jpg.json"), "a.jpg.json|a.json");
}

#[test]
fn a_name_is_found_wherever_46_utf16_units_cut_it() {
    for (start, letter) in [("", "x"), ("", "写"), ("", "🌲"), ("x", "🌲")] {
        for length in 1..60 {
            let stem = [start, &letter.repeat(length)].concat();
            let units = Vec::from_iter(format!("{stem}.jpg.supplemental-metadata").encode_utf16().take(46));
            let with_half_an_emoji = String::from_utf16_lossy(&units);
            for cut in [with_half_an_emoji.as_str(), with_half_an_emoji.trim_end_matches('\u{fffd}')] {
                for (edited, number) in [("", ""), ("", "(1)"), ("-edited", ""), ("-edited", "(1)")] {
                    let names = format!("{stem}{edited}{number}.jpg|{cut}.json|{cut}(1).json");
                    assert_eq!(sidecars(&names), format!("{cut}{number}.json"), "{names}");
                }
            }
        }
    }
}

#[test]
fn titles_tell_apart_sidecars_that_were_cut_to_one_name() {
    let cut = "x".repeat(46);
    let json = |title, is_trashed| format!(r#"{{"title": "{cut}{title}.jpg", "trashed": {is_trashed}}}"#);
    let names = ["a.jpg", "b.jpg", ".json", "(1).json"].map(|ending| [&cut, ending].concat());
    for texts in [[json("a", false), json("b", true)], [json("b", true), json("a", false)]] {
        let found =
            outcomes(&[(&names[0], ""), (&names[1], ""), (&names[2], &texts[0]), (&names[3], &texts[1])]);
        assert_eq!([found[0].private, found[1].private], [None, Some(Reason::Marked)]);
    }
    assert_eq!(
        reason(&[(&names[1], ""), (&names[2], SHOWN), (&names[3], LOCKED)]),
        Some(Reason::UnpairedSidecar)
    );
}

#[test]
fn sidecars_are_paired_across_parts_but_not_across_albums_or_exports() {
    for (picture, sidecar) in [
        ("Takeout/Google Photos/Rome", "Takeout 2/Google Photos/Rome"),
        ("one/Takeout/Google Fotos/Rome", "/two/Rome"),
        ("takeout-20240101T000000Z-001", "Takeout (1)"),
    ] {
        assert_eq!(
            sidecars(&format!("{picture}/a.jpg|{sidecar}/a.jpg.json")),
            format!("{sidecar}/a.jpg.json")
        );
    }
    assert_eq!(sidecars("Rome/a.jpg|Paris/a.jpg.json"), "");
    assert_eq!(sidecars("mine/Rome/a.jpg|yours/Rome/a.jpg|yours/Rome/a.jpg.json"), "");
    assert!(
        outcomes(&[("2019/Rome/a.jpg", ""), ("2020/Rome/a.json", r#"{"tags": ["cat"]}"#)])[0]
            .sidecars
            .is_empty()
    );
}

#[test]
fn a_sidecar_that_hides_and_is_not_paired_hides_the_pictures_that_have_none() {
    let xmp = "<rdf:RDF><rdf:li>private</rdf:li></rdf:RDF>";
    let table = format!("{HEADER}gone.jpg,yes,no,");
    for stray in [
        ("in/gone.jpg.json", LOCKED),
        ("in/gone.json", r#"{"title": "#),
        ("in/all.json", r#"[{"SourceFile": "a.jpg", "XMP:Subject": "private"}]"#),
        ("in/gone.xmp", xmp),
        ("in/gone.xmp", &xmp[..12]),
        ("in/gone.txt", "cat, Private"),
        ("in/gone.jpg.txt", "cat private"),
        ("in/Photo Details-1.csv", &table),
        ("in/Photo Details.csv", "imgName,hid"),
        ("part 2/in/gone.jpg.json", LOCKED),
    ] {
        assert_eq!(reason(&[("in/a.jpg", ""), stray]), Some(Reason::UnpairedSidecar), "{stray:?}");
        assert_eq!(reason(&[("in/a.jpg", ""), ("in/a.jpg.json", SHOWN), stray]), None, "{stray:?}");
    }
    for harmless in [
        ("in/gone.jpg.json", SHOWN),
        ("in/LICENSE.txt", "For private use only"),
        ("in/budget.csv", "item,hidden\n\"unclosed"),
        ("in/._a.jpg.json", "left by a Mac"),
        ("other/gone.jpg.json", LOCKED),
    ] {
        assert_eq!(reason(&[("in/a.jpg", ""), harmless]), None, "{harmless:?}");
    }
    assert_eq!(reason(&[("a.jpg", ""), ("clip.mp4", ""), ("clip.mp4.json", LOCKED)]), None);
    assert_eq!(reason(&[("one/a.jpg", ""), ("two/a.jpg.json", LOCKED)]), Some(Reason::UnpairedSidecar));
}

#[test]
fn folder_names_hide_within_an_export_and_ordinary_folders_stay_visible() {
    for folder in [
        "Locked Folder",
        "Locked Folder/2020",
        "Takeout/Google Fotos/Gesperrter Ordner/2020",
        "Recently Deleted",
        "Takeout/Google Fotos/Papierkorb",
        "Takeout 3/Google 相册/归档文件",
        "Takeout/Google Photos/Bin(1)",
        "iCloud Photos Part 1 of 2/Hidden",
    ] {
        assert_eq!(reason(&[(&format!("{folder}/a.jpg"), "")]), Some(Reason::Folder), "{folder}");
    }
    let table = format!("{HEADER}b.jpg,no,no,");
    assert_eq!(
        reason(&[("x/Hidden/a.jpg", ""), ("x/Photos/Photo Details.csv", &table)]),
        Some(Reason::Folder)
    );
    for folder in
        ["Archive", "x/Bin", "Hidden", "Takeout", "Takeout/Drive", "Google Photos/Rome", "Photos from 2016"]
    {
        assert_eq!(reason(&[(&format!("{folder}/a.jpg"), "")]), None, "{folder}");
    }
}

#[test]
fn a_picture_whose_sidecar_may_be_in_another_part_is_private() {
    let (year, album) = ("Takeout/Google Photos/Photos from 2016/a.jpg", "Takeout/Google Photos/Rome/a.jpg");
    for path in
        [year, album, "Google Photos/Photos from 2016/a.jpg", "iCloud Photos Part 2 of 2/Photos/a.jpg"]
    {
        assert_eq!(reason(&[(path, "")]), Some(Reason::MissingSidecar), "{path}");
    }
    let sidecar = format!("{year}.json");
    assert_eq!(reason(&[(album, "same"), (year, "same"), (&sidecar, SHOWN)]), None);
    assert_eq!(reason(&[(album, "else"), (year, "same"), (&sidecar, SHOWN)]), Some(Reason::MissingSidecar));
    let about_the_album = ("Takeout/Google Photos/Rome/metadata.json", r#"{"title": "Rome"}"#);
    assert_eq!(reason(&[(album, ""), about_the_album]), None);
    let about_the_account = ("Takeout/Google Photos/print-subscriptions.json", "[]");
    assert_eq!(reason(&[(album, ""), about_the_account]), Some(Reason::MissingSidecar));
    assert_eq!(
        reason(&[("Takeout 2/Google Photos/Rome/a.jpg", ""), about_the_album]),
        Some(Reason::MissingSidecar)
    );
}

#[test]
fn copies_and_edits_of_a_hidden_picture_are_private() {
    let copies = [
        ("Rome/a.jpg", "same"),
        ("Rome/a.jpg.json", SHOWN),
        ("2016/a.jpg", "same"),
        ("2016/a.jpg.json", LOCKED),
    ];
    assert_eq!(reason(&copies), Some(Reason::Copy));
    assert_eq!(reason(&[&[("Rome/a-edited.jpg", "")], &copies[..]].concat()), Some(Reason::Copy));
    assert_eq!(reason(&[("Rome/a.jpg", "else"), copies[1], copies[2], copies[3]]), None);
    assert_eq!(reason(&[("b.jpg", "same"), ("a.jpg", "same"), ("a.txt", "private")]), Some(Reason::Copy));
    assert_eq!(reason(&[("2016/a-wedi golygu.jpg", ""), copies[2], copies[3]]), Some(Reason::Copy));
    let unmarked = LOCKED.replace("true", "false");
    assert_eq!(reason(&[copies[0], ("Rome/a.jpg.json", &unmarked), copies[3]]), Some(Reason::Copy));
}

#[test]
fn an_icloud_row_is_for_the_picture_beside_it_before_any_other_of_that_name() {
    let [shown, hidden] = ["no", "yes"].map(|flag| format!("{HEADER}a.jpg,{flag},no,"));
    let files = [
        ("1/Photos/a.jpg", ""),
        ("1/Photos/Photo Details.csv", &shown),
        ("2/Photos/Photo Details-1.csv", &hidden),
        ("2/Photos/a.jpg", ""),
    ];
    assert_eq!([reason(&files), reason(&files[..3])], [None, Some(Reason::Marked)]);
    assert_eq!(
        reason(&[files[0], files[1], ("1/Albums/Hidden.csv", "imgName\na.jpg")]),
        Some(Reason::Marked)
    );
    assert_eq!(reason(&[files[0], files[1], ("1/Albums/Lakes.csv", "imgName\na.jpg")]), None);
    assert_eq!(reason(&[("1/Photos/b.jpg", ""), files[1]]), Some(Reason::MissingSidecar));
    assert_eq!(reason(&[files[0], ("1/Photos/Photo Details.csv", HEADER)]), Some(Reason::MissingSidecar));
}

#[test]
fn an_icloud_table_reads_the_same_however_it_was_saved() {
    let plain = "imgName,hidden,deleted\n\"é, 1.jpg\",no,no\nb.jpg,yes,no\n";
    for text in [
        plain,
        &plain.replace('\n', "\r\n"),
        &format!("\u{feff}{}", plain.replace('\n', "\r")),
        "sep=;\nimgName;hidden;deleted\né, 1.jpg;no;no\n;;\nb.jpg;yes;no",
        "My photos\n\nDeleted\tImg Name\tHidden\nFALSE\té, 1.jpg\t No \nTRUE\tb.jpg\tno",
        "imgName,hidden,deleted\n\"é, 1.jpg\",0,0\nb.jpg,n",
    ] {
        let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [text.as_bytes(), &utf16] {
            let rows = Content::read("Photo Details.csv", Some(bytes)).rows;
            let read = Vec::from_iter(rows.iter().map(|row| (row.name.as_str(), row.is_hidden)));
            assert_eq!(read, [("é, 1.jpg", false), ("b.jpg", true)], "{text:?}");
        }
    }
    for broken in ["", "imgName,deleted\na.jpg,no", "imgName,hidden,deleted\n\"a.jpg,no,no\nb.jpg,yes,no\n"] {
        assert!(Content::read("Photo Details.csv", Some(broken.as_bytes())).is_unreadable, "{broken:?}");
    }
}

#[test]
fn clutter_is_known_in_any_case_and_ordinary_names_are_not() {
    assert!(
        ["$Recycle.Bin", "#recycle", "@Recently-Snapshot", ".Trash-1000", "a Previews.lrdata"]
            .map(is_clutter)
            == [true; 5]
    );
    assert!(["Recycling", "#1", "@home", "a.jpg"].map(is_clutter) == [false; 4]);
}
