//! Folders as people have them, sent by `picket upload`.

use picket_api::library::{Image, ImagePage};
use serde_json::json;

use super::cli_upload::{library_of, remote_machine};
use crate::{
    library::{
        media::cases::{case, path},
        pictures::named,
    },
    support::{API_TOKEN, Client, Server, Setup},
};

pub async fn start() -> (Server, Client) {
    let server = Setup::owner().env("API_BEARER_TOKEN", API_TOKEN).start().await;
    let client = server.bearer(API_TOKEN);
    (server, client)
}

pub async fn only(client: &Client, search: &str) -> Image {
    client.list(&[("q", search)]).await.parsed::<ImagePage>(200).items.pop().unwrap()
}

fn takeout() -> Setup {
    let json = |seconds: u32, caption: &str| {
        json!({"title": "x", "description": caption, "photoTakenTime": {"timestamp": seconds.to_string()}})
            .to_string()
    };
    remote_machine()
        .file("Trip/a.png", named("a"))
        .file("Trip/a-edited.png", named("edited"))
        .file("Trip/a.png.supplemental-metadata.json", json(1_200_000_000, "First"))
        .file("Trip/a(1).png", named("second"))
        .file("Trip/a.png.supplemental-met(1).json", json(1_300_000_000, "Second"))
        .file("Trip/A(1).TXT", "cat, dog")
        .file("Trip/keywords.jpg", case("keywords/a.jpg"))
        .file("Trip/clip.mp4", b"\0\0\0\x18ftypmp42\0\0\0\0mp42isom")
        .file("Trip/clip.mp4.json", json(1, ""))
        .file("Trip/$RECYCLE.BIN/gone.png", named("gone"))
}

#[tokio::test]
async fn private_is_honoured_wherever_it_is_and_other_keywords_on_request() {
    for (folder, unasked, asked) in [
        ("stem-sidecar", "a.jpg: beach, private", None),
        ("spaces-sidecar", "a.jpg: blue_sky, long_hair, private", None),
        ("wide-comma-sidecar", "a.jpg: beach, private", None),
        ("xmp-sidecar", "a.jpg: private", Some("a.jpg: beach, private")),
        ("keywords", "a.jpg: private", Some("a.jpg: beach, private")),
        ("recycle", "kept.jpg: ", None),
    ] {
        let (server, client) = start().await;
        let path = path(folder);
        let upload = ["upload", path.to_str().unwrap(), "--url", &server.url];
        let said = remote_machine().run(&upload).ok();
        assert!(said.contains("1 uploaded, 0 already there, 0 skipped"), "{said}");
        assert_eq!(
            said.contains("1 file had keywords or a caption. Add --embedded-tags"),
            asked.is_some(),
            "{said}"
        );
        assert_eq!(library_of(&client).await, [unasked]);
        remote_machine().run(&[&upload[..], &["--embedded-tags"]].concat()).ok();
        assert_eq!(library_of(&client).await, [asked.unwrap_or(unasked)]);
    }
}

#[tokio::test]
async fn a_picture_that_is_named_itself_still_brings_its_sidecars_or_is_not_sent() {
    let (server, client) = start().await;
    let remote_machine = remote_machine()
        .file("a.png", named("a"))
        .file("A.Xmp", case("xmp-sidecar/a.jpg.xmp"))
        .file("b.png", named("b"))
        .file("b.xmp", &case("xmp-sidecar/a.jpg.xmp")[..200]);
    let said = remote_machine.run(&["upload", "a.png", "A.Xmp", "b.png", "--url", &server.url]).failed();
    assert!(
        said.contains("\"b.xmp\" cannot be read")
            && said.contains("1 uploaded, 0 already there, 0 skipped, 1 failed"),
        "{said}"
    );
    assert_eq!(library_of(&client).await, ["a.png: private"]);
}

#[tokio::test]
async fn sending_again_fills_in_what_is_missing_and_undoes_no_edit() {
    let (server, client) = start().await;
    client.upload("a-edited.png", &named("edited"), "").await.expect(201);
    let (remote_machine, upload) =
        (takeout(), ["upload", "Trip", "--folder-tags", "--embedded-tags", "--url", &server.url]);
    assert!(remote_machine.run(&upload).ok().contains("3 uploaded, 1 already there, 1 skipped, 0 failed"));
    assert_eq!(client.find("taken:2008-01-10 text:first trip").await, ["a-edited.png", "a.png"]);

    let second = only(&client, "text:second taken:2011").await;
    client.describe(&second, json!({"caption": null, "takenAt": "1999-01-01"})).await.ok();
    client.change_tags(&second, json!({"tags": ["dog"]})).await.ok();
    client.rename_tag("beach", "shore").await.ok();
    // What was removed is part of a backup too.
    server.setup.run(&["backup", "all.zip"]).ok();
    let elsewhere = Setup::owner().env("API_BEARER_TOKEN", API_TOKEN);
    elsewhere.run(&["restore", server.setup.path("all.zip").to_str().unwrap()]).ok();

    let remote_machine = remote_machine.file("Trip/a(1).png.txt", "late");
    for server in [&server, &elsewhere.start().await] {
        let said = remote_machine.run(&[&upload[..5], &[&server.url]].concat()).ok();
        assert!(said.contains("\"cat\" was removed in the library, and stays removed"), "{said}");
        let client = server.bearer(API_TOKEN);
        let second = only(&client, "taken:1999").await;
        assert_eq!((second.tags.join(" "), second.caption), ("dog late".into(), None));
        assert_eq!(only(&client, "name:keywords").await.tags, ["private", "shore", "trip"]);
    }
    // A script that names a tag outright still gets it, as does anyone who types `private`.
    assert_eq!(client.upload("a", &named("second"), "cat").await.ok()["tags"], json!(["cat", "dog", "late"]));
    client.rename_tag("private", "shown").await.ok();
    remote_machine.run(&[&upload[..], &["--tags", "private"]].concat()).ok();
    assert!(server.visitor().find("").await.is_empty());
}

#[tokio::test]
async fn a_dry_run_says_what_a_folder_would_become_and_sends_nothing() {
    let (server, client) = start().await;
    client.upload("a.png", &named("a"), "").await.expect(201);
    let remote_machine = takeout().file("Trip/cut.jpg", &case("dates/a.jpg")[..800]);
    let dry_run = |url: &str| {
        remote_machine.run(&["upload", "Trip", "--dry-run", "--folder-tags", "--url", url]).failed()
    };
    let said = dry_run(&server.url);
    for words in [
        "4 pictures\n  3 with a date, from 2008-01-10 to 2011-03-13\n  3 with a caption\n",
        "4 tags: trip (4), cat (1), dog (1), private (1)\n  3 visible to visitors, 1 private\n",
        "3 to upload, 1 already there, 1 skipped, 1 would fail",
        "skipped \"Trip/clip.mp4\"",
        "passed over \"Trip/$RECYCLE.BIN\"",
        "cut.jpg\": This JPEG file cannot be read: it is cut off",
    ] {
        assert!(said.contains(words), "{words}: {said}");
    }
    assert_eq!(library_of(&client).await, ["a.png: "]);

    let url = server.url.clone();
    drop(server);
    assert!(dry_run(&url).contains("3 visible to visitors, if the library lets them browse"));
}
