//! Reads a query, or says where it cannot. It never guesses: a scope misread would show the wrong pictures.

use super::{MAX_TERMS, Query, Term, Test};
use crate::{
    error::{Error, Result},
    library::{
        picture::Format,
        tag::{Tag, fold},
    },
};

const MAX_NAME_CHARACTERS: usize = 255;

pub fn parse(text: &str) -> Result<Query> {
    let mut parser = Parser { text, rest: text.trim_start(), terms: 0 };
    let mut clauses = Vec::new();
    while !parser.rest.is_empty() {
        clauses.push(parser.clause()?);
    }
    Ok(Query { clauses })
}

struct Parser<'a> {
    text: &'a str,
    /// What is still to be read. Any such tail of `text` also marks a place in it.
    rest: &'a str,
    terms: usize,
}

/// What follows any `-` and keyword.
struct Word<'a> {
    text: &'a str,
    ends_with_star: bool,
}

impl<'a> Parser<'a> {
    fn clause(&mut self) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        loop {
            terms.push(self.term()?);
            self.rest = self.rest.trim_start();
            if !self.take("|") {
                return Ok(terms);
            }
            self.rest = self.rest.trim_start();
        }
    }

    fn term(&mut self) -> Result<Term> {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(self.fault(self.rest, &format!("a search can have at most {MAX_TERMS} terms")));
        }
        let negated = self.take("-");
        let keyword = ["name:", "type:", "sha256:", "is:"].into_iter().find(|keyword| self.take(keyword));
        let place = self.rest;
        let word = self.word()?;
        let test = match keyword {
            None => tag_test(&word),
            Some(_) if word.ends_with_star => Err("only a tag can end with *"),
            Some("name:") => name_test(word.text),
            Some("sha256:") => hash_test(word.text),
            Some("type:") => Format::from_extension(word.text)
                .map(Test::Type)
                .ok_or("the types are jpeg, png, gif, webp, bmp, tiff, heic and avif"),
            Some(_) if word.text.eq_ignore_ascii_case("untagged") => Ok(Test::Untagged),
            Some(_) => Err("only untagged can follow is:"),
        };
        Ok(Term { negated, test: test.map_err(|problem| self.fault(place, problem))? })
    }

    fn word(&mut self) -> Result<Word<'a>> {
        let start = self.rest;
        let text = match self.quoted()? {
            Some(text) => text,
            None => self.take_until(|c| ends_term(c) || c == '*' || c == '"'),
        };
        let star = self.rest;
        let ends_with_star = self.take("*");
        match self.rest.chars().next().filter(|next| !ends_term(*next)) {
            None if self.rest.len() == start.len() => Err(self.fault(start, "a word is missing")),
            None => Ok(Word { text, ends_with_star }),
            Some(_) if ends_with_star => {
                Err(self.fault(star, "* can only end a word; quote a tag that holds one"))
            }
            Some(_) => Err(self.fault(self.rest, "a space is missing")),
        }
    }

    fn quoted(&mut self) -> Result<Option<&'a str>> {
        let start = self.rest;
        // Phones turn typed quotes into curly ones.
        let closers: &[char] = if self.take("\"") {
            &['"']
        } else if self.take("“") || self.take("„") {
            &['"', '”', '“']
        } else {
            return Ok(None);
        };
        let (text, rest) =
            self.rest.split_once(closers).ok_or_else(|| self.fault(start, "this quote is never closed"))?;
        self.rest = rest;
        Ok(Some(text))
    }

    fn take(&mut self, expected: &str) -> bool {
        let found = self.rest.split_at_checked(expected.len());
        let found = found.filter(|(start, _)| start.eq_ignore_ascii_case(expected));
        self.rest = found.map_or(self.rest, |(_, rest)| rest);
        found.is_some()
    }

    fn take_until(&mut self, is_end: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(is_end).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn fault(&self, place: &str, problem: &str) -> Error {
        let position = self.text[..self.text.len() - place.len()].chars().count() + 1;
        Error::InvalidQuery(format!("The search cannot be read at character {position}: {problem}"))
    }
}

fn ends_term(character: char) -> bool {
    character.is_whitespace() || character == '|'
}

fn tag_test(word: &Word) -> Result<Test, &'static str> {
    match word {
        Word { text: "", ends_with_star: true } => Ok(Test::TagStartsWith(String::new())),
        Word { text, ends_with_star: true } => Ok(Test::TagStartsWith(Tag::check(text)?.as_str().to_owned())),
        Word { text, ends_with_star: false } => Tag::check(text).map(Test::Tag),
    }
}

fn name_test(text: &str) -> Result<Test, &'static str> {
    let part = fold(text);
    if (1..=MAX_NAME_CHARACTERS).contains(&part.chars().count()) && !part.contains(char::is_control) {
        Ok(Test::NameContains(part))
    } else {
        Err("a name has 1 to 255 characters, and no control character")
    }
}

fn hash_test(text: &str) -> Result<Test, &'static str> {
    let is_hash = text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hash.then(|| Test::Sha256(text.to_ascii_lowercase())).ok_or("a SHA-256 has 64 hex digits")
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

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
        fn every_tag_can_be_searched_for_in_quotes(text in r"(\PC|[-|*:“” ]){1,8}") {
            if let Ok(tag) = Tag::parse(&text) {
                let quoted = parse(&format!("\"{}\"", tag.as_str())).unwrap();
                prop_assert_eq!(quoted, Query::default().with_tags([tag]).unwrap());
            }
        }
    }
}
