//! Editing, normalizing and renaming tags.

use serde_json::json;

use super::{calls::start, pictures};

#[tokio::test]
async fn tags_are_replaced_or_adjusted() {
    let (_server, owner) = start().await;
    let image = owner.add("a", "cat, dog").await;
    for (change, expected) in [
        (json!({"add": ["Bird", "cat"], "remove": ["DOG", "never there"]}), json!(["bird", "cat"])),
        (json!({"add": ["cat"], "remove": ["cat"]}), json!(["bird", "cat"])),
        (json!({}), json!(["bird", "cat"])),
        (json!({"tags": ["fish", " Fish "]}), json!(["fish"])),
        (json!({"tags": []}), json!([])),
    ] {
        assert_eq!(owner.change_tags(&image, change).await.ok()["tags"], expected);
        assert_eq!(json!(owner.tags_of(&image).await), expected);
    }
}

#[tokio::test]
async fn a_refused_change_changes_nothing() {
    let (_server, owner) = start().await;
    let full = Vec::from_iter((0..200).map(|number| format!("{number:03}")));
    let image = owner.add("a", &full.join(",")).await;
    for (change, code) in [
        (json!({"add": ["x", "y"], "remove": ["000"]}), "invalid_tag"),
        (json!({"tags": ["fine", ""]}), "invalid_tag"),
        (json!({"tags": ["a,b"]}), "invalid_tag"),
        (json!({"tags": ["x".repeat(65)]}), "invalid_tag"),
        (json!({"tags": [], "add": ["x"]}), "invalid_request"),
        (json!({"tag": ["x"]}), "invalid_request"),
    ] {
        owner.change_tags(&image, change).await.refused(422, code);
    }
    owner.upload("a", &pictures::named("a"), "x").await.refused(422, "invalid_tag");
    assert_eq!(owner.tags_of(&image).await, full);
}

#[tokio::test]
async fn spellings_of_a_word_are_one_tag() {
    let (_server, owner) = start().await;
    for spelling in ["Ökonomie", "ökonomie", "O\u{308}konomie"] {
        owner.add(spelling, spelling).await;
    }
    assert_eq!(owner.tag_counts("prefix=O%CC%88").await, ["ökonomie=3"]);
    assert_eq!(owner.find("O\u{308}KONOMIE").await.len(), 3);
}

#[tokio::test]
async fn awkward_tags_can_be_found_and_removed() {
    let (_server, owner) = start().await;
    let plain = ["1/2", "c++", "#1", "..", "100%", "%41", "a&b", "a_b", "it's", "back\\slash", "写真", "🐈"];
    let quoted = ["-x", "a|b", "ca*", "name:x", "is:untagged", "two words"];
    let image = owner.add("a", &[&plain[..], &quoted].concat().join(",")).await;
    owner.add("b", "a, axb, cat").await;
    let searches = plain.map(String::from).into_iter().chain(quoted.map(|tag| format!("\"{tag}\"")));
    for (tag, search) in plain.into_iter().chain(quoted).zip(searches) {
        assert_eq!(owner.find(&search).await, ["a"], "{search}");
        assert_eq!(owner.list(&[("tags", tag)]).await.ok()["total"], 1, "{tag}");
        owner.change_tags(&image, json!({"remove": [tag]})).await.ok();
        assert!(owner.find(&search).await.is_empty(), "{search}");
    }
}

#[tokio::test]
async fn the_most_used_come_first_and_the_trash_does_not_count() {
    let (_server, owner) = start().await;
    owner.add("a", "dog, cat, car").await;
    owner.add("b", "dog, cat").await;
    owner.add("c", "dog").await;
    owner.delete_image(&owner.add("d", "car, gone").await).await.expect(204);
    assert_eq!(owner.tag_counts("").await, ["dog=3", "cat=2", "car=1"]);
    assert_eq!(owner.tag_counts("prefix=CA&limit=1").await, ["cat=2"]);
    for prefix in ["%25", "_", "%00"] {
        assert!(owner.tag_counts(&format!("prefix={prefix}")).await.is_empty());
    }
}

#[tokio::test]
async fn renaming_merges_and_reaches_the_trash() {
    let (_server, owner) = start().await;
    let ids = [owner.add("a", "kitty").await.id, owner.add("b", "kitty, cat").await.id];
    owner.add("c", "cat").await;
    let deleted = owner.add("d", "kitty").await;
    owner.delete_image(&deleted).await.expect(204);

    assert_eq!(owner.rename_tag("Kitty", "Cat").await.ok(), json!({"count": 2, "ids": ids}));
    assert_eq!(owner.restore(&deleted).await.ok()["tags"], json!(["cat"]));
    assert_eq!(owner.rename_tag("cat", "CAT").await.ok()["count"], 4);
    owner.rename_tag("kitty", "cat").await.refused(404, "not_found");
    owner.rename_tag("cat", "a,b").await.refused(422, "invalid_tag");
    assert_eq!(owner.tag_counts("").await, ["cat=4"]);
}
