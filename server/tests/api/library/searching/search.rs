//! The search language and paging.

use image::ImageFormat;
use picket_api::library::{Image, ImagePage};
use serde_json::json;

use crate::library::{
    calls::{start, url},
    pictures,
};

fn names(page: &ImagePage) -> Vec<&str> {
    page.items.iter().map(|image| image.filename.as_str()).collect()
}

#[tokio::test]
async fn each_part_of_the_grammar_finds_what_it_should() {
    let (_server, owner) = start().await;
    let cat = owner.add("a", "cat").await;
    owner.add("b", "cat, dog").await;
    owner.add("c BEACH", "golden retriever, dog").await;
    owner.add("d", "car").await;
    owner.add_file("e", &pictures::encode(pictures::quarters(4, 4), ImageFormat::Gif)).await;

    for (search, expected) in [
        ("", &["a", "b", "c BEACH", "d", "e"][..]),
        ("Cat DOG", &["b"]),
        ("cat|dog", &["a", "b", "c BEACH"]),
        ("cat -dog", &["a"]),
        ("ca*", &["a", "b", "d"]),
        ("\"golden retriever\"", &["c BEACH"]),
        ("golden", &[]),
        ("name:beach", &["c BEACH"]),
        ("type:gif", &["e"]),
        ("is:untagged|car", &["d", "e"]),
        (&format!("sha256:{}", cat.sha256), &["a"]),
        ("name:% ", &[]),
        ("';drop table images;--", &[]),
    ] {
        assert_eq!(owner.find(search).await, expected, "{search}");
    }
    assert_eq!(names(&owner.list(&[("tags", "Golden Retriever,dog")]).await.parsed(200)), ["c BEACH"]);
    assert_eq!(names(&owner.list(&[("tags", "dog"), ("q", "cat")]).await.parsed(200)), ["b"]);
    assert_eq!(owner.list(&[("tags", "ca*")]).await.ok()["total"], 0);
}

#[tokio::test]
async fn a_request_that_cannot_be_read_says_why() {
    let (_server, owner) = start().await;
    let detail = owner.list(&[("q", "cat \"dog")]).await.refused(422, "invalid_query");
    assert_eq!(detail, "The search cannot be read at character 5: this quote is never closed");
    assert!(
        owner
            .list(&[("q", &"a ".repeat(32)), ("tags", "b")])
            .await
            .refused(422, "invalid_query")
            .contains("32")
    );
    for parameter in [("limit", "0"), ("limit", "many"), ("sort", "best"), ("cursor", "junk")] {
        owner.list(&[parameter]).await.refused(422, "invalid_request");
    }
    for id in ["0123456789abcdef01234567", "1", "%00", "..%2F..%2Fpicket.db"] {
        owner.get(&format!("/api/v1/images/{id}")).await.refused(404, "not_found");
    }
}

#[tokio::test]
async fn pages_hold_fifty_and_at_most_a_hundred() {
    let (_server, owner) = start().await;
    for number in 0..101 {
        owner.add(&number.to_string(), "").await;
    }
    let first: ImagePage = owner.list(&[]).await.parsed(200);
    assert_eq!((first.items.len(), first.total, names(&first)[0]), (50, 101, "100"));
    let most: ImagePage = owner.list(&[("limit", "5000")]).await.parsed(200);
    let last: ImagePage = owner.list(&[("cursor", &most.next_cursor.unwrap())]).await.parsed(200);
    assert_eq!((names(&last), last.total, &last.next_cursor), (vec!["0"], 101, &None));
}

#[tokio::test]
async fn a_cursor_keeps_its_place_while_images_come_and_go() {
    let (_server, owner) = start().await;
    for name in ["a", "b", "c", "d"] {
        owner.add(name, "").await;
    }
    let first: ImagePage = owner.list(&[("limit", "2")]).await.parsed(200);
    owner.add("e", "").await;
    owner.delete_image(&first.items[1]).await.expect(204);

    let cursor = first.next_cursor.unwrap();
    assert_eq!(names(&owner.list(&[("cursor", &cursor)]).await.parsed(200)), ["b", "a"]);
    owner.list(&[("cursor", &cursor), ("sort", "oldest")]).await.refused(422, "invalid_request");
}

#[tokio::test]
async fn sorting_holds_for_lists_and_for_neighbours() {
    let (_server, owner) = start().await;
    let mut images: Vec<Image> = Vec::new();
    for (name, tags, length) in [("b", "cat", 900), ("C", "dog", 500), ("a", "cat", 700)] {
        let mut bytes = pictures::named(name);
        bytes.resize(length, 0);
        images.push(owner.upload(name, &bytes, tags).await.parsed(201));
    }
    for (sort, order) in [("newest", "aCb"), ("oldest", "bCa"), ("name", "abC"), ("largest", "baC")] {
        assert_eq!(names(&owner.list(&[("sort", sort)]).await.parsed(200)).concat(), order, "{sort}");
    }
    let [b, c, a] = &images[..] else { unreachable!() };
    assert_eq!(owner.get(&url(c, "/neighbours")).await.ok(), json!({"previous": a.id, "next": b.id}));
    assert_eq!(owner.get(&url(a, "/neighbours?q=cat")).await.ok(), json!({"previous": null, "next": b.id}));
    assert_eq!(
        owner.get(&url(c, "/neighbours?sort=name")).await.ok(),
        json!({"previous": b.id, "next": null})
    );
}
