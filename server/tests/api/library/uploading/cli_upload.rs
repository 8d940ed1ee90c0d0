//! `picket upload`, against a running server.

use picket_api::library::ImagePage;

use crate::{
    library::{calls::url, pictures::named},
    support::{API_TOKEN, Client, Server, Setup},
};

async fn start() -> (Server, Client) {
    let server =
        Setup::owner().env("API_BEARER_TOKEN", API_TOKEN).env("MAX_UPLOAD_BYTES", 1000).start().await;
    let client = server.bearer(API_TOKEN);
    (server, client)
}

/// Sets up a client machine that has the API token.
pub fn remote_machine() -> Setup {
    Setup::bare().env("PICKET_TOKEN", API_TOKEN)
}

/// Lists the library's images, each as `name: tags`.
pub async fn library_of(client: &Client) -> Vec<String> {
    let page: ImagePage = client.list(&[("sort", "name")]).await.parsed(200);
    page.items.iter().map(|image| format!("{}: {}", image.filename, image.tags.join(", "))).collect()
}

#[tokio::test]
async fn walks_folders_and_takes_tags_from_flags_sidecars_and_folder_names() {
    let (server, client) = start().await;
    let utf16 = Vec::from_iter("\u{feff}Łódź\r\nprivate".encode_utf16().flat_map(u16::to_le_bytes));
    let remote_machine = remote_machine()
        .file("Trips/a.png", named("a"))
        .file("Trips/a.png.txt", "cat, Garden\n")
        .file("Trips/Rome, Italy/Urząd, \"写真\" 100%.PNG", named("b"))
        .file("Trips/Rome, Italy/Urząd, \"写真\" 100%.PNG.txt", utf16)
        .file("Trips/no extension", named("c"))
        .file("Trips/clip.mp4", b"\0\0\0\x18ftypmp42\0\0\0\0mp42isom")
        .file("Trips/._a.png", "left by a Mac")
        .file("Trips/@eaDir/small.png", named("d"));

    let said = remote_machine
        .run(&["upload", "Trips/", "--folder-tags", "--tags", "2020", "--url", &server.url])
        .ok();
    assert!(
        said.contains("3 uploaded, 0 already there, 1 skipped, 0 failed") && said.contains("clip.mp4"),
        "{said}"
    );
    assert_eq!(
        library_of(&client).await,
        [
            "a.png: 2020, cat, garden, trips",
            "no extension: 2020, trips",
            "Urząd, \"写真\" 100%.PNG: 2020, italy, private, rome, trips, łódź"
        ]
    );
}

#[tokio::test]
async fn running_it_again_sends_only_what_is_new() {
    let (server, client) = start().await;
    let remote_machine = remote_machine()
        .file("in/a.png", named("a"))
        .file("in/b.png", named("b"))
        .file("in/c.png", named("c"));
    let upload = ["upload", "in", "--url", &server.url];
    let count_posts = || server.log().lines().filter(|line| line.contains("POST")).count();
    remote_machine.run(&upload).ok();
    assert_eq!(count_posts(), 3);

    assert!(remote_machine.run(&upload).ok().contains("0 uploaded, 3 already there"));
    assert_eq!(count_posts(), 3);

    let remote_machine = remote_machine.file("in/a.png.txt", "late").file("in/d.png", named("d"));
    assert!(remote_machine.run(&upload).ok().contains("1 uploaded, 3 already there"));
    assert_eq!(count_posts(), 5);
    assert_eq!(library_of(&client).await, ["a.png: late", "b.png: ", "c.png: ", "d.png: "]);

    let image = &client.list(&[("q", "late")]).await.parsed::<ImagePage>(200).items[0];
    assert_eq!(client.bytes(&url(image, "/original")).await, named("a"));

    client.delete_image(image).await.expect(204);
    assert!(remote_machine.run(&upload).ok().contains("restored \"in/a.png\": it was in the trash"));
}

#[tokio::test]
async fn bad_files_are_named_and_the_rest_go_on() {
    let (server, client) = start().await;
    let remote_machine = remote_machine()
        .file("in/big.png", [0; 1001])
        .file("in/cut.png", &named("cut")[..40])
        .file("in/legacy.png", named("legacy"))
        .file("in/legacy.png.txt", b"private, caf\xe9")
        .file("in/sound.png", named("sound"))
        .file("logo.svg", "<svg/>");

    let said = remote_machine.run(&["upload", "in", "logo.svg", "absent", "--url", &server.url]).failed();
    for (file, cause) in [
        ("big.png", "1000 bytes"),
        ("cut.png", "cut off"),
        ("legacy.png.txt", "legacy code page"),
        ("logo.svg", "SVG"),
        ("absent", "No such file"),
    ] {
        assert!(said.lines().any(|line| line.contains(file) && line.contains(cause)), "{file}: {said}");
    }
    assert!(said.contains("1 uploaded, 0 already there, 0 skipped, 5 failed"), "{said}");
    assert_eq!(library_of(&client).await, ["sound.png: "]);

    remote_machine
        .run(&["upload", "in/legacy.png", "--sidecar-encoding", "windows-1252", "--url", &server.url])
        .ok();
    assert_eq!(library_of(&client).await[0], "legacy.png: café, private");
}

#[tokio::test]
async fn it_stops_at_once_when_no_file_could_succeed() {
    let (server, client) = start().await;
    let remote_machine = remote_machine().file("a.png", named("a")).file("texts/notes.md", "words");
    let upload = ["upload", "a.png", "--url", &server.url];
    for signed_out in [
        remote_machine.clone().without("PICKET_TOKEN"),
        remote_machine.clone().env("PICKET_TOKEN", "not-the-token"),
    ] {
        assert!(signed_out.run(&upload).failed().contains("picket login"));
    }
    assert!(remote_machine.run(&[&upload[..], &["--tags", "a\"b"]].concat()).failed().contains("--tags"));
    assert!(remote_machine.run(&["upload", "texts", "--url", &server.url]).failed().contains("no pictures"));
    assert!(library_of(&client).await.is_empty());
}

#[test]
fn help_has_examples_and_completions_know_every_command() {
    for command in ["upload", "backup", "restore", "verify", "completions"] {
        assert!(Setup::bare().run(&[command, "--help"]).ok().contains(&format!("\n  picket {command}")));
    }
    for shell in ["bash", "zsh", "fish"] {
        let script = Setup::bare().run(&["completions", shell]).ok();
        assert!(script.contains("restore") && script.contains("folder-tags"), "{shell}");
    }
}
