//! Search suggestions, and turning free text into a search.

use serde_json::{Value, json};

use crate::{
    library::{calls::start, pictures},
    support::{Client, Setup},
};

async fn ask(client: &Client, route: &str, words: &str) -> Value {
    client
        .send(client.request(reqwest::Method::GET, &format!("/api/v1/{route}")).query(&[("q", words)]))
        .await
        .ok()
}

async fn fill(owner: &Client) {
    for (name, tags) in [("a", "italy 2008, beach"), ("b", "Städtereise, c++"), ("c", "spain 2008, private")]
    {
        owner.add(name, tags).await;
    }
    let fields =
        [("tags", "beach"), ("caption", "A walk by the old lake"), ("takenAt", "2008-07-04T10:00:00")];
    owner.upload_with("d", &pictures::named("d"), &fields).await.expect(201);
}

#[tokio::test]
async fn remembered_words_become_a_search_that_the_strict_grammar_takes() {
    let (server, owner) = start().await;
    fill(&owner).await;
    let visitor = server.visitor();
    for (words, q, faithful, found) in [
        ("beach", "beach", true, &["a", "d"][..]),
        ("ITALY  2008", "\"italy 2008\"", true, &["a"]),
        ("italy", "text:italy", true, &["a"]),
        ("2008", "taken:2008|\"italy 2008\"", true, &["a", "d"]),
        ("stadtereise", "städtereise", true, &["b"]),
        ("lake, beach", "text:lake beach", true, &["d"]),
        ("jul 2008 -c++", "taken:2008-07 -c++", true, &["d"]),
        ("beech", "beach", false, &["a", "d"]),
        ("itlay", "\"italy 2008\"", false, &["a"]),
        ("beach c++ walk", "beach text:walk", false, &["d"]),
        ("\"beach", "beach", false, &["a", "d"]),
    ] {
        let expected = json!({"q": q, "faithful": faithful, "count": found.len()});
        assert_eq!(ask(&visitor, "suggestions/nearest", words).await, expected, "{words}");
        assert_eq!(visitor.find(q).await, found, "{q}");
    }
    assert_eq!(visitor.find("italy").await, [""; 0]);
    for words in
        ["spain", "spian", "-", "|", "\"", "\0", &"x ".repeat(500), &"é".repeat(500), "taken:x", "*a*"]
    {
        assert_eq!(ask(&visitor, "suggestions/nearest", words).await["q"], Value::Null, "{words}");
        assert_eq!(ask(&visitor, "suggestions", words).await["items"], json!([]), "{words}");
    }
}

#[tokio::test]
async fn each_suggestion_finds_what_it_says() {
    let (_server, owner) = start().await;
    fill(&owner).await;
    for (words, expected) in [
        ("tere", &["städtereise", "text:tere"][..]),
        ("italy 20", &["\"italy 2008\"", "text:\"italy 20\""]),
        ("beach 2008", &["beach \"italy 2008\"", "beach taken:2008", "beach text:2008"]),
        ("old la", &["text:\"old la\""]),
        ("beach -ita", &["beach -\"italy 2008\""]),
        ("c++|\"spain 2", &["c++|\"spain 2008\""]),
    ] {
        let items = ask(&owner, "suggestions", words).await["items"].as_array().unwrap().clone();
        assert_eq!(Vec::from_iter(items.iter().map(|item| item["q"].as_str().unwrap())), expected, "{words}");
        for item in items {
            assert_eq!(item["count"], owner.find(item["q"].as_str().unwrap()).await.len(), "{item}");
        }
    }
}

#[tokio::test]
async fn tags_are_found_by_any_part_and_have_covers_that_the_caller_can_see() {
    let (server, owner) = start().await;
    let open = owner.add("a", "old town, town, göttingen").await;
    let hidden = owner.add("b", "old town, private").await;
    assert_eq!(owner.tag_counts("contains=TOWN").await, ["town=1", "old town=2"]);
    assert_eq!(owner.tag_counts("contains=gott").await, ["göttingen=1"]);
    for (client, cover) in [(owner, hidden), (server.visitor(), open)] {
        let tags = client.get("/api/v1/tags?prefix=old&covers=true").await.ok();
        assert_eq!(tags["items"][0]["coverUrl"], cover.thumbnail_url);
    }
}

#[tokio::test]
async fn someone_with_a_scope_learns_what_an_upload_needs() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    for (name, scope, tags) in [
        ("kin", "family cat|dog -private", Some(json!(["family", "cat"]))),
        ("open", "-private", Some(json!([]))),
        ("own", "by:me", None),
    ] {
        admin.put_role(name, &["upload"], scope).await.expect(200);
        let limits = server.member(&admin, name, &[name]).await.get("/api/v1/limits").await.ok();
        assert_eq!(limits["uploadScopes"], json!(tags.map(|tags| [json!({"scope": scope, "tags": tags})])));
    }
}

#[tokio::test]
async fn a_text_too_long_to_have_been_typed_gets_no_help() {
    let (_server, owner) = start().await;
    fill(&owner).await;
    let nearest =
        async |length| ask(&owner, "suggestions/nearest", &format!("beach {}", "x".repeat(length))).await;
    assert_eq!((&nearest(400).await["q"], &nearest(600).await["q"]), (&json!("beach"), &Value::Null));
}
