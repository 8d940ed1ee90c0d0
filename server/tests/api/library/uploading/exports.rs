//! What a Google Takeout, an iCloud export or ExifTool's JSON marks as hidden is private.

use picket_api::library::{Image, ImagePage};
use serde_json::json;

use super::{
    cli_upload::{library_of, remote_machine},
    folders::{only, start},
};
use crate::library::{media::cases::path, pictures::named};

const LOCKED: &str = r#"{"photoTakenTime": {"timestamp": "1200000000"}, "inLockedFolder": true}"#;
const SHOWN: &str = r#"{"photoTakenTime": {"timestamp": "1300000000"}}"#;

#[tokio::test]
async fn each_export_gives_its_dates_and_captions_and_hides_with_or_without_embedded_tags() {
    let parts: &[&str] =
        &["card.jpg|private|2017-01-02T03:04:05+00:00|", "ferry.jpg||2016-08-09T10:11:12+00:00|On the ferry"];
    let kites =
        ["kite-编辑.jpg|private|2015-05-06T07:08:09+00:00|", "kite.jpg|private|2015-05-06T07:08:09+00:00|"];
    let icloud = [
        "IMG_0001.PNG||2018-03-03T09:15:00+00:00|",
        "IMG_0002.JPG|private|2018-03-04T10:00:00|",
        "IMG_0003.JPG|private||",
    ];
    let emoji = "🌲🌳🌴🌵🌷🌸🌹🌺🌻🌼🌽🌾🌿🍀🍁🍂🍃🍄🍅🍆🍇🍈🍉🍊.jpg||2018-06-07T08:09:10+00:00|";
    for (folders, expected) in [
        (&["takeout-parts"][..], parts),
        (&["takeout-parts/Takeout 2", "takeout-parts/Takeout"], parts),
        (&["takeout-edited"], &kites),
        (&["takeout-archived"], &["receipt.jpg|private|2019-04-05T06:07:08+00:00|"]),
        (&["takeout-emoji-name"], &[emoji]),
        (&["icloud-export"], &icloud),
        (&["exiftool-json"], &["a.jpg|pond private|2009-07-08T09:10:11|By the pond"]),
    ] {
        let (server, client) = start().await;
        let paths = Vec::from_iter(folders.iter().map(|folder| path(folder)));
        let mut upload = vec!["upload", "--url", &server.url];
        upload.extend(paths.iter().map(|path| path.to_str().unwrap()));
        remote_machine().run(&upload).ok();
        let visible = expected.iter().filter(|line| !line.contains("private"));
        assert_eq!(
            server.visitor().find("").await,
            Vec::from_iter(visible.map(|line| line.split('|').next().unwrap()))
        );

        upload.push("--embedded-tags");
        remote_machine().run(&upload).ok();
        let line = |Image { filename, tags, taken_at, caption, .. }| {
            [filename, tags.join(" "), taken_at.unwrap_or_default(), caption.unwrap_or_default()].join("|")
        };
        let mut lines =
            Vec::from_iter(client.list(&[]).await.parsed::<ImagePage>(200).items.into_iter().map(line));
        lines.sort();
        assert_eq!(lines, expected);
    }
}

#[tokio::test]
async fn a_sidecar_that_cannot_be_paired_hides_unpaired_pictures_and_the_summary_says_so() {
    for stray in [LOCKED, &LOCKED[..20]] {
        let (server, _) = start().await;
        let remote_machine = remote_machine()
            .file("in/renamed.png", named("renamed"))
            .file("in/card.png.json", stray)
            .file("in/paired.png", named("paired"))
            .file("in/paired.png.json", SHOWN)
            .file("in/ordinary/plain.png", named("plain"));
        for (options, verb) in [(&["--dry-run"][..], "would be"), (&[], "is")] {
            let said = remote_machine.run(&[&["upload", "in", "--url", &server.url], options].concat()).ok();
            for words in [
                &*format!("1 picture {verb} private because it has no sidecar"),
                "1 sidecar that may hide a picture could not be paired",
                "warning \"in/card.png.json\"",
                "private \"in/renamed.png\"",
            ] {
                assert!(said.contains(words), "{words}: {said}");
            }
        }
        assert_eq!(server.visitor().find("").await, ["paired.png", "plain.png"]);
    }
}

#[tokio::test]
async fn a_part_sent_alone_is_private_until_someone_removes_the_tag() {
    let (server, client) = start().await;
    let remote_machine = remote_machine().file("Takeout/Google Photos/Rome/a.png", named("a"));
    let upload = ["upload", "Takeout/Google Photos/Rome", "--url", &server.url];
    assert!(remote_machine.run(&upload).ok().contains("Give all parts of the export at once"));
    assert!(server.visitor().find("").await.is_empty());

    client.change_tags(&only(&client, "private").await, json!({"tags": []})).await.ok();
    let said = remote_machine.run(&upload).ok();
    assert!(said.contains("stays removed") && !said.contains("is private"), "{said}");
    assert!(said.contains("1 picture would be private, but someone has removed that tag"), "{said}");
    assert_eq!(server.visitor().find("").await, ["a.png"]);
}

#[tokio::test]
async fn a_later_run_that_brings_the_sidecar_hides_the_picture() {
    let (server, client) = start().await;
    let remote_machine =
        remote_machine().file("one/Rome/a.png", named("a")).file("two/Rome/a.png.json", LOCKED);
    remote_machine.run(&["upload", "one", "--url", &server.url]).ok();
    assert!(
        remote_machine
            .run(&["upload", "two", "--url", &server.url])
            .failed()
            .contains("upload the two together")
    );
    assert_eq!(server.visitor().find("").await, ["a.png"]);
    remote_machine.run(&["upload", "one", "two", "--url", &server.url]).ok();
    assert_eq!(library_of(&client).await, ["a.png: private"]);
}

#[tokio::test]
async fn a_hiding_sidecar_that_is_named_without_its_picture_gives_a_warning() {
    let (server, _) = start().await;
    let remote_machine =
        remote_machine().file("a.png", named("a")).file("a.png.json", LOCKED).file("b.png", named("b"));
    let upload =
        |paths: &[&str]| remote_machine.run(&[&["upload", "--url", &server.url], paths].concat()).ok();
    assert!(upload(&["a.png.json", "b.png"]).contains("upload the two together"));
    assert!(!upload(&["b.png"]).contains("upload the two together"));
    assert_eq!(server.visitor().find("").await, ["b.png"]);
}

/// The hidden copy is made to fail, so the library is left as it would be between the two uploads.
#[tokio::test]
async fn a_copy_of_a_hidden_picture_is_private_without_waiting_for_the_hidden_one() {
    for (hidden, shown) in [("Album", "Year"), ("Year", "Album")] {
        let (server, client) = start().await;
        let remote_machine = remote_machine()
            .file(&format!("in/{hidden}/a.png"), named("a"))
            .file(&format!("in/{hidden}/a.png.json"), LOCKED)
            .file(&format!("in/{hidden}/a.png.txt"), "one; two")
            .file(&format!("in/{shown}/a.png"), named("a"))
            .file(&format!("in/{shown}/a.png.json"), SHOWN);
        let said = remote_machine.run(&["upload", "in", "--url", &server.url]).failed();
        assert!(said.contains("1 uploaded, 0 already there, 0 skipped, 1 failed"), "{said}");
        assert_eq!(library_of(&client).await, ["a.png: private"]);
    }
}
