//! Dates and captions: giving them, correcting them, and finding pictures by them.

use picket_api::library::{Image, ImagePage};
use serde_json::{Value, json};

use super::{
    calls::{start, url},
    media::cases::case,
    pictures::named,
};
use crate::support::{Client, Setup, eventually};

async fn add(client: &Client, name: &str, fields: &[(&'static str, &str)]) -> Image {
    client.upload_with(name, &named(name), fields).await.parsed(201)
}

async fn details(client: &Client, image: &Image) -> Value {
    let record = client.get(&url(image, "")).await.ok();
    json!([record["takenAt"], record["caption"]])
}

#[tokio::test]
async fn they_can_be_corrected_and_removed_and_what_is_wrong_changes_nothing() {
    let (_server, owner) = start().await;
    let image =
        add(&owner, "a", &[("takenAt", "2019-07-04T23:30:00+02:00"), ("caption", " <b>'; --\r\nß ")]).await;
    assert_eq!(details(&owner, &image).await, json!(["2019-07-04T23:30:00+02:00", "<b>'; --\nß"]));
    for (wrong, words) in [
        (json!({"caption": "new", "takenAt": "2019-02-30"}), "is not a date"),
        (json!({"takenAt": "2019"}), "is not a date"),
        (json!({"caption": "x".repeat(2001)}), "2000 characters"),
        (json!({"caption": "a\u{0}b"}), "control character"),
        (json!({"title": "new"}), "title"),
    ] {
        assert!(
            owner.describe(&image, wrong).await.refused(422, "invalid_request").contains(words),
            "{words}"
        );
    }
    owner.describe(&image, json!({"takenAt": "1962-05-06"})).await.ok();
    assert_eq!(details(&owner, &image).await, json!(["1962-05-06T00:00:00", "<b>'; --\nß"]));
    owner.describe(&image, json!({"takenAt": null, "caption": ""})).await.ok();
    assert_eq!(details(&owner, &image).await, json!([null, null]));
    assert_eq!(owner.bytes(&url(&image, "/original")).await, named("a"));
    owner.upload_with("b", &named("b"), &[("embedded", "yes")]).await.refused(422, "invalid_request");
}

#[tokio::test]
async fn a_wrong_clock_is_shifted_for_many_at_once_and_that_can_be_undone() {
    let (_server, owner) = start().await;
    let late = add(&owner, "late", &[("takenAt", "2019-12-31T23:30:00+02:00")]).await;
    let undated = add(&owner, "undated", &[("caption", "old")]).await;
    let change = json!({"selection": {"q": ""}, "shiftSeconds": 2 * 3600, "caption": "Trip"});
    let done = owner.bulk("details?undoable=true", change).await.ok();
    assert_eq!(details(&owner, &late).await, json!(["2020-01-01T01:30:00+02:00", "Trip"]));
    assert_eq!(details(&owner, &undated).await, json!([null, "Trip"]));

    owner.describe(&undated, json!({"takenAt": "9999-12-31", "caption": "newer"})).await.ok();
    for wrong in [
        json!({"selection": {"q": ""}, "shiftSeconds": 86_400}),
        json!({"selection": {"q": ""}, "shiftSeconds": 1, "takenAt": null}),
    ] {
        owner.bulk("details", wrong).await.refused(422, "invalid_request");
    }
    owner.post("/api/v1/undo", json!({"undoId": done["undoId"]})).await.ok();
    assert_eq!(details(&owner, &late).await, json!(["2019-12-31T23:30:00+02:00", null]));
    assert_eq!(details(&owner, &undated).await, json!(["9999-12-31T00:00:00", "newer"]));
}

#[tokio::test]
async fn pictures_are_found_sorted_and_counted_by_the_cameras_own_clock() {
    let (server, owner) = start().await;
    add(&owner, "east", &[("takenAt", "2019-08-01T00:30:00+14:00"), ("caption", "Große Straße")]).await;
    add(&owner, "west", &[("takenAt", "2019-07-31T23:30:00-12:00"), ("tags", "Zürich")]).await;
    add(&owner, "hidden", &[("takenAt", "2008-01-01"), ("tags", "private"), ("caption", "strasse")]).await;
    let undated = add(&owner, "Café", &[]).await;
    let visitor = server.visitor();
    for (search, found) in [
        ("taken:2019-07", "west"),
        ("taken:2019-08-01..", "east"),
        ("-taken:..", "Café"),
        ("text:STRASSE", "east"),
        ("text:\"grosse str\"|text:zuri|text:cafe", "Café east west"),
    ] {
        assert_eq!(visitor.find(search).await.join(" "), found, "{search}");
    }
    for (sort, order) in [("taken", ["Café", "east", "west"]), ("taken-oldest", ["west", "east", "Café"])] {
        let page: ImagePage = visitor.list(&[("sort", sort)]).await.parsed(200);
        assert_eq!(Vec::from_iter(page.items.iter().map(|image| &image.filename)), order);
    }
    let months = json!([{"month": "2019-08", "count": 1}, {"month": "2019-07", "count": 1}]);
    assert_eq!(visitor.get("/api/v1/timeline?q=taken:..").await.ok()["items"], months);
    let added = chrono::DateTime::from_timestamp_millis(undated.created_at).unwrap().date_naive().to_string();
    assert_eq!(
        visitor.get("/api/v1/timeline").await.ok()["items"][0],
        json!({"month": added[..7], "count": 1})
    );
    assert!(visitor.list(&[("q", "taken:july")]).await.refused(422, "invalid_query").contains("2019-07"));
}

#[tokio::test]
async fn a_typed_word_stays_a_tag_for_those_who_see_that_tag_but_never_in_a_scope() {
    let server = Setup::accounts().env("PUBLIC_READ", true).start().await;
    let admin = server.first_admin().await;
    let dated = add(&admin, "dated", &[("takenAt", "2019-07-04")]).await;
    admin.add("tagged", "taken:2019, taken:never, private").await;
    assert_eq!(admin.find("Taken:2019 taken:never").await, ["tagged"]);
    assert_eq!(admin.find("taken:2019..2019").await, ["dated"]);
    assert_eq!(server.visitor().find("taken:2019").await, ["dated"]);

    admin.put_role("year", &["read", "edit"], "taken:2019").await.ok();
    let member = server.member(&admin, "member", &["year"]).await;
    assert!(
        member
            .describe(&dated, json!({"takenAt": "2020-01-01"}))
            .await
            .refused(403, "forbidden")
            .contains("taken:2019")
    );
    let change = json!({"selection": {"ids": [dated.id]}, "takenAt": "2020-01-01"});
    let shifts = json!([{"role": "year", "people": 1, "gained": 0, "lost": 1}]);
    assert_eq!(admin.bulk("details/preview", change.clone()).await.ok()["shifts"], shifts);
    admin.bulk("details", change).await.ok();
    assert_eq!(admin.get("/api/v1/admin/audit").await.ok()["items"][0]["event"], "details_changed");
}

#[tokio::test]
async fn pictures_from_before_gain_their_dates_and_nothing_else() {
    let (server, owner) = start().await;
    let mut images = Vec::new();
    for name in ["dates/a.jpg", "dates/b.jpg", "keywords/a.jpg"] {
        images.push(owner.add_file(name, &case(name)).await);
    }
    server.setup.execute("UPDATE images SET taken_at = NULL, camera = NULL; DELETE FROM image_tags").await;
    owner.describe(&images[1], json!({"takenAt": "1999-01-01"})).await.ok();

    let server = server.restart().await;
    let visitor = server.visitor();
    eventually("the date to be read", async || visitor.find("taken:2024-05-06").await.pop()).await;
    assert_eq!(details(&visitor, &images[1]).await[0], "1999-01-01T00:00:00");
    assert!(visitor.tags_of(&images[2]).await.is_empty());
}
