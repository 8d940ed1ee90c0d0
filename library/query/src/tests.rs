use proptest::{prelude::*, test_runner::RngSeed};

use crate::{Error, Predicate, Query, Result, Tag, quote_new_keywords, rename_tag};

fn parse(text: &str) -> Result<Query> {
    Query::parse(text)
}

fn fault_in(text: &str) -> String {
    match parse(text) {
        Err(Error::InvalidQuery(words)) => words.replace("The search cannot be read at character ", ""),
        other => panic!("{text:?} gave {other:?}"),
    }
}

#[test]
fn spacing_case_and_the_style_of_quotes_do_not_matter() {
    for (plain, other) in [
        ("cat|dog bird", "  CAT |\tDog\u{3000}bird "),
        ("\"golden retriever\"", "“Golden  Retriever”"),
        ("\"golden retriever\"", "„golden retriever“"),
        ("-type:jpeg is:untagged name:a", "-TYPE:JPG Is:Untagged Name:\"A\""),
        ("\"c++\" \"100%\" \"a:b\" \"a-b\" -\"-x\"", "c++ 100% a:b a-b --x"),
    ] {
        assert_eq!(parse(other).unwrap(), parse(plain).unwrap(), "{other}");
    }
}

#[test]
fn says_where_it_cannot_read() {
    for (text, fault) in [
        ("写真 \"dog", "4: this quote is never closed"),
        ("cat|", "5: a word is missing"),
        ("|cat", "1: a word is missing"),
        ("cat - dog", "6: a word is missing"),
        ("name:", "6: a word is missing"),
        ("\"a\"b", "4: a space is missing"),
        ("a\"b\"", "2: a space is missing"),
        ("-*private", "2: * can only end a word; quote a tag that holds one"),
        ("name:a*", "6: only a tag can end with *"),
        ("sha256:abc", "8: a SHA-256 has 64 hex digits"),
        ("is:big", "4: only untagged can follow is:"),
        ("a type:svg", "8: the types are jpeg, png, gif, webp, bmp, tiff, heic and avif"),
        ("text:", "6: a word is missing"),
        (
            "taken:2021..2019",
            "7: a date is as 2019, 2019-07 or 2019-07-04, and a range as 2019..2021, earlier first",
        ),
        ("cat, dog", "1: a tag holds no comma or double quote"),
        ("a \"\"", "3: a tag has 1 to 64 characters"),
    ] {
        assert_eq!(fault_in(text), fault, "{text}");
    }
}

#[test]
fn takes_32_terms_and_no_more() {
    assert!(parse(&"a|b ".repeat(16)).is_ok());
    assert_eq!(fault_in(&("a|b ".repeat(16) + "c")), "65: a search can have at most 32 terms");
}

#[test]
fn an_old_scope_keeps_its_tags() {
    for (old, new) in [
        ("cat -taken:2019|Text:x  by:me", "cat -\"taken:2019\"|\"Text:x\"  \"by:me\""),
        ("taken:never text:", "\"taken:never\" \"text:\""),
        ("taken:20* \"a text:b\" name:text:c --taken:1", "taken:20* \"a text:b\" name:text:c --taken:1"),
    ] {
        assert_eq!(quote_new_keywords(old), new);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_text_is_read_or_refused_at_a_place_within_it(text in r#"(-|\||\*|"|“|”| |name:|is:|é|\x00|a){0,9}"#) {
        if parse(&text).is_err() {
            let position: usize = fault_in(&text).split(':').next().unwrap().parse().unwrap();
            prop_assert!((1..=text.chars().count() + 1).contains(&position));
        }
    }

    #[test]
    fn quoting_keeps_what_any_old_scope_meant(old in r#"(-|\||\*|"|“|”| |name:|taken:|TEXT:|2019|é){0,9}"#) {
        if let Ok(meant) = Query::parse_typed(&old, |_| true) {
            let quoted = quote_new_keywords(&old);
            prop_assert_eq!(parse(&quoted).unwrap(), meant);
            prop_assert_eq!(quote_new_keywords(&quoted), quoted);
        }
    }

    #[test]
    fn renaming_changes_that_tag_and_nothing_else(
        text in r#"(-|\||\*|"|“|”| | |name:|é|É|é|a){0,9}"#,
        to in r"(\PC|[-|*:“” ]|by:me){1,4}",
    ) {
        if let (Ok(query), Ok(to)) = (parse(&text), Tag::parse(&to)) {
            let from = Tag::parse("é").unwrap();
            let (old, new) = (Predicate::Tag(from.clone()), Predicate::Tag(to.clone()));
            let names_it = query.predicates().any(|test| *test == old);
            let expected = query.replacing(|test| if test == old { new.clone() } else { test });
            let renamed = rename_tag(&text, &from, &to).map(|text| parse(&text).unwrap());
            prop_assert_eq!(renamed, names_it.then_some(expected));
        }
    }

    #[test]
    fn every_tag_can_be_searched_for_in_quotes(text in r"(\PC|[-|*:“” ]){1,8}") {
        if let Ok(tag) = Tag::parse(&text) {
            let quoted = parse(&format!("\"{}\"", tag.as_str())).unwrap();
            prop_assert_eq!(quoted, Query::default().with_tags([tag]).unwrap());
        }
    }
}
