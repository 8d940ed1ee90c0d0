//! `picket backup` and `picket restore`.

use std::{
    fs,
    io::{Cursor, Write},
};

use image::ImageFormat;
use reqwest::Method;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    library::{
        calls::{IMAGES, start, stored_files, unzip, url},
        pictures::{self, named},
    },
    security::Authenticator,
    support::{Client, PASSWORD, Setup},
};

/// Every record and byte that the API gives an admin, the trash's included.
async fn everything(admin: &Client) -> (Vec<Value>, Vec<Vec<u8>>) {
    let mut records = Vec::new();
    for list in ["images", "trash", "tags", "admin/users", "admin/roles"] {
        records.push(admin.get(&format!("/api/v1/{list}")).await.ok());
    }
    let mut files = Vec::new();
    admin.bulk("restore", json!({"q": ""})).await.ok();
    for image in admin.get(IMAGES).await.ok()["items"].as_array().unwrap() {
        for form in ["original", "file", "thumbnail"] {
            files.push(admin.bytes(&format!("{IMAGES}/{}/{form}", image["id"].as_str().unwrap())).await);
        }
    }
    (records, files)
}

fn restore(from: &Setup, archive: &str, into: &Setup) -> String {
    into.run(&["restore", from.path(archive).to_str().unwrap()]).ok()
}

pub fn manifest_in(setup: &Setup, archive: &str) -> Value {
    let entries = unzip(&fs::read(setup.path(archive)).unwrap());
    serde_json::from_slice(&entries.iter().find(|(name, _)| name == "manifest.json").unwrap().1).unwrap()
}

#[tokio::test]
async fn a_round_trip_keeps_every_record_and_byte() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    admin.put_role("family", &["read", "edit"], "\"golden retriever\"|cat").await.ok();
    server.member(&admin, "Relative", &["family"]).await;
    let gone = server.member(&admin, "gone", &["viewer"]).await.admin_path().await;
    admin.send_json(Method::PATCH, &gone, json!({"disabled": true})).await.ok();
    let picture = pictures::quarters(48, 32);
    let photo = pictures::jpeg(&picture, |jpeg| jpeg.add_exif_metadata(&pictures::exif(6)).unwrap());
    admin.upload("Urząd, \"写真\" 100%.jpg", &photo, "Golden Retriever, ökonomie").await.expect(201);
    admin.add_file("scan.tif", &pictures::encode(picture, ImageFormat::Tiff)).await;
    let secret = admin.add("secret", "private, removed").await;
    admin.change_tags(&secret, json!({"remove": ["removed"]})).await.ok();
    admin
        .describe(&secret, json!({"caption": "Zwei\nZeilen", "takenAt": "1962-05-06T07:08:09-03:30"}))
        .await
        .ok();
    admin.delete_image(&admin.add("deleted", "cat").await).await.expect(204);

    assert!(server.setup.run(&["backup", "all.zip"]).ok().contains("4 images, 3 users and 1 role"));
    let elsewhere = Setup::accounts();
    restore(&server.setup, "all.zip", &elsewhere);
    assert_eq!(stored_files(&elsewhere).len(), stored_files(&server.setup).len());

    let restored = elsewhere.start().await;
    assert_eq!(restored.first_admin_token(), None);
    assert_eq!(restored.login("RELATIVE@example.org", PASSWORD).await.find("").await.len(), 1);
    let (before, after) =
        (everything(&admin).await, everything(&restored.login("admin", PASSWORD).await).await);
    assert_eq!(after.0, before.0);
    assert!(after.1 == before.1 && after.1.len() == 12);
}

/// Spelt out in full: whatever changes in the code, archives like this one must still open.
fn version_one() -> Value {
    let bytes = named("cat");
    json!({
        "format": "picket-backup", "version": 1, "createdAt": 1_700_000_000_000_i64,
        "images": [{
            "id": "00112233445566778899aabb", "path": "originals/00112233445566778899aabb.png",
            "filename": "cat.png", "mimeType": "image/png", "width": 3, "height": 1, "animated": false,
            "sizeBytes": bytes.len(), "sha256": hex::encode(Sha256::digest(&bytes)),
            "tags": ["cat", "red deer"], "createdAt": 1_600_000_000_000_i64, "deletedAt": null,
        }],
        "roles": [{"name": "cats", "permissions": ["read", "upload"], "scope": "cat"}],
        "users": [{
            "id": "an-id", "username": "someone", "email": "someone@example.org", "passwordHash": null,
            "issuer": "https://sso.example.org", "subject": "123", "groups": ["family"],
            "roles": ["cats"], "groupRoles": ["viewer"], "disabled": false, "createdAt": 1_500_000_000_000_i64,
        }],
        "rolesRequiringSecondFactor": ["admin", "cats"],
        "authenticators": [{"userId": "owner", "secret": "MFRGGZDF", "lastStep": 7, "recoveryCodeHashes": ["aa", "bb"]}],
        "passkeys": [{
            "id": "a-key", "userId": "an-id", "name": "Phone", "credentialId": "0102",
            "credential": {"cred": {"counter": 3}}, "createdAt": 1_500_000_000_000_i64, "lastUsedAt": null,
        }],
        "accessKeyHash": null,
    })
}

fn archive_of(manifest: &Value) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let original = ("originals/00112233445566778899aabb.png", named("cat"));
    for (name, content) in [("manifest.json", manifest.to_string().into_bytes()), original] {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(&content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn version_one_is_read_and_nothing_of_it_is_lost_in_version_two() {
    let setup = Setup::bare().file("old.zip", archive_of(&version_one()));
    setup.run(&["restore", "old.zip"]).ok();
    setup.run(&["backup", "new.zip"]).ok();
    let mut written = manifest_in(&setup, "new.zip");
    written["createdAt"] = version_one()["createdAt"].clone();
    assert_eq!(std::mem::replace(&mut written["version"], json!(1)), 2);
    assert_eq!(written, version_one());
}

#[test]
fn a_bad_archive_is_refused_whole_and_a_good_one_then_works() {
    let changed = |pointer: &str, value: Value| {
        let mut manifest = version_one();
        *manifest.pointer_mut(pointer).unwrap() = value;
        archive_of(&manifest)
    };
    let (good, image) = (archive_of(&version_one()), version_one()["images"][0].clone());
    let mut absent = image.clone();
    (absent["id"], absent["path"]) = (json!("f".repeat(24)), json!("originals/absent.png"));
    let mut setup = Setup::bare();
    for (archive, cause) in [
        (good[..good.len() / 2].to_vec(), "cut off"),
        (changed("/format", json!("other")), "format"),
        (changed("/version", json!(3)), "newer Picket"),
        (changed("/images/0/id", json!("../../../../../../escape")), "hex digits"),
        (changed("/images/0/tags", json!(["a,b"])), "comma"),
        (changed("/images/0/sha256", json!("0".repeat(64))), "SHA-256"),
        (changed("/images", json!([image, image])), "two images"),
        (changed("/images", json!([image, absent])), "absent.png"),
        (changed("/roles/0/scope", json!("cat|")), "character 5"),
        (changed("/users/0/roles", json!(["unheard-of"])), "unheard-of"),
    ] {
        setup = setup.file("backup.zip", archive);
        let said = setup.run(&["restore", "backup.zip"]).failed();
        assert!(said.contains(cause), "{said}");
        assert!(stored_files(&setup).is_empty(), "{said}");
    }
    setup.file("backup.zip", good).run(&["restore", "backup.zip"]).ok();
}

#[tokio::test]
async fn nothing_is_overwritten_unasked() {
    let (server, owner) = start().await;
    owner.delete_image(&owner.add("only in the trash", "").await).await.expect(204);
    let setup = server.setup.clone().file("other.zip", archive_of(&version_one()));
    assert!(setup.run(&["restore", "other.zip"]).failed().contains("has images already"));
    assert_eq!((owner.find("").await.len(), owner.trash().await.total), (0, 1));

    assert!(setup.run(&["backup", "other.zip"]).failed().contains("--force"));
    assert!(
        setup
            .clone()
            .on_local_backend()
            .run(&["backup", "--force", "other.zip", "--data-dir", "typo"])
            .failed()
            .contains("no library")
    );
    assert_eq!(manifest_in(&setup, "other.zip"), version_one());
    setup.run(&["backup", "--force", "other.zip"]).ok();
    assert_eq!(manifest_in(&setup, "other.zip")["images"][0]["filename"], "only in the trash");

    let peopled = Setup::accounts().file("other.zip", archive_of(&version_one())).start().await;
    peopled.first_admin().await;
    assert!(peopled.setup.run(&["restore", "other.zip"]).failed().contains("has users"));
}

#[tokio::test]
async fn a_damaged_original_is_named_and_spoils_neither_the_rest_nor_an_older_backup() {
    let (server, owner) = start().await;
    let (sound, altered) = (owner.add("sound", "").await, owner.add("altered", "").await);
    server.setup.run(&["backup", "old.zip"]).ok();
    let original = format!("originals/{}/{}.png", &altered.id[..2], altered.id);
    let (setup, elsewhere) = (&server.setup, Setup::owner());
    fs::write(setup.storage().join(original), vec![7; 200_000]).unwrap();

    assert!(setup.run(&["backup", "--force", "old.zip"]).failed().contains("not replaced"));
    assert_eq!(manifest_in(setup, "old.zip")["images"].as_array().unwrap().len(), 2);
    assert!(setup.run(&["backup", "new.zip"]).failed().contains("altered: originals/"));
    assert!(restore(setup, "new.zip", &elsewhere).contains("\"altered\" was damaged"));
    let restored = elsewhere.start().await;
    assert_eq!(restored.visitor().find("").await, ["sound"]);
    assert_eq!(restored.owner().await.bytes(&url(&sound, "/original")).await, named("sound"));
}

#[tokio::test]
async fn a_backup_made_while_images_come_and_go_restores() {
    let (server, owner) = start().await;
    for number in 0..20 {
        owner.add(&number.to_string(), "old").await;
    }
    let setup = server.setup.clone();
    let backup = tokio::task::spawn_blocking(move || setup.run(&["backup", "busy.zip"]));
    for number in (0..200).take_while(|_| !backup.is_finished()) {
        owner.add(&format!("new {number}"), "new").await;
        owner.bulk("delete", json!({"q": format!("name:{}", number + 10)})).await.ok();
        owner.call(Method::DELETE, "/api/v1/trash").await.expect(204);
    }
    backup.await.unwrap().ok();
    restore(&server.setup, "busy.zip", &Setup::bare());
    assert!(manifest_in(&server.setup, "busy.zip")["images"].as_array().unwrap().len() >= 10);
}

#[tokio::test]
async fn a_restored_library_keeps_its_access_key() {
    let server =
        Setup::bare().env("AUTH_MODE", "access-key").env("BOOTSTRAP_PASSWORD", PASSWORD).start().await;
    server.setup.run(&["backup", "all.zip"]).ok();
    let elsewhere = Setup::bare().env("AUTH_MODE", "access-key");
    restore(&server.setup, "all.zip", &elsewhere);

    let restored = elsewhere.start().await;
    restored.visitor().post("/api/v1/auth/login", json!({"password": "change-me"})).await.expect(401);
    restored.login("", PASSWORD).await;
}

#[tokio::test]
async fn a_restored_library_still_asks_for_the_second_factor() {
    let (server, owner) = start().await;
    let app = Authenticator::enrol(&owner).await;
    server.setup.run(&["backup", "all.zip"]).ok();
    let elsewhere = Setup::owner();
    restore(&server.setup, "all.zip", &elsewhere);

    let restored = elsewhere.start().await;
    for (otp, status) in [(Value::Null, 401), (app.code(1).into(), 200), (app.recovery_codes[0].clone(), 200)]
    {
        let credentials = json!({"username": "owner", "password": PASSWORD, "otp": otp});
        restored.visitor().post("/api/v1/auth/token", credentials).await.expect(status);
    }
}
