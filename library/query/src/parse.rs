//! Reads a query, or says where it cannot. It never guesses: a scope misread would show the wrong pictures.

use std::ops::Range;

use picket_api::suggestions::as_term;

use crate::{
    date::Day,
    error::{Error, Result},
    format::Format,
    normalize::{fold, fold_accents},
    query::{MAX_TERMS, Predicate, Query, Term},
    tag::Tag,
};

const MAX_PART_CHARACTERS: usize = 255;
const KEYWORDS: [&str; 7] = ["name:", "type:", "sha256:", "is:", "taken:", "text:", "by:"];
/// These keywords were added after the first release, so existing tags may start with them.
const KEYWORDS_THAT_MAY_BE_TAGS: [&str; 3] = ["taken:", "text:", "by:"];

/// Is told of each bare word that begins with a new keyword and could be a tag, and of where it is.
type IsATag<'a> = &'a mut dyn FnMut(&Tag, Range<usize>) -> bool;

impl Query {
    /// Parses a search or a scope. The result does not depend on which tags exist.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_typed(text, |_| false)
    }

    /// Parses a search in which a word such as `taken:2019` may be an older tag. `is_a_tag` decides for each such word.
    pub fn parse_typed(text: &str, mut is_a_tag: impl FnMut(&Tag) -> bool) -> Result<Self> {
        parse(text, &mut |tag, _| is_a_tag(tag))
    }
}

fn parse(text: &str, is_a_tag: IsATag) -> Result<Query> {
    Parser::new(text, is_a_tag).query()
}

/// The search `text` with `to` wherever it names the tag `from`, and otherwise as it was typed.
/// `None` if it does not name that tag, or cannot be read.
pub fn rename_tag(text: &str, from: &Tag, to: &Tag) -> Option<String> {
    let is_a_tag: IsATag = &mut |_, _| false;
    let mut parser = Parser::new(text, is_a_tag);
    parser.query().ok()?;
    let (mut renamed, mut done) = (String::new(), 0);
    for (_, place) in parser.tags.iter().filter(|(tag, _)| tag == from) {
        renamed.extend([&text[done..place.start], &as_term(to.as_str())]);
        done = place.end;
    }
    (done > 0).then(|| renamed + &text[done..])
}

pub fn begins_with_keyword(word: &str) -> bool {
    KEYWORDS
        .iter()
        .any(|keyword| word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword)))
}

/// Keeps the meaning of a scope that was written when there were no new keywords.
pub fn quote_new_keywords(scope: &str) -> String {
    let (mut quoted, mut done) = (String::new(), 0);
    // One that cannot be read stays so.
    let _ = parse(scope, &mut |_, word| {
        quoted.extend([&scope[done..word.start], "\"", &scope[word.clone()], "\""]);
        done = word.end;
        true
    });
    quoted + &scope[done..]
}

struct Parser<'a> {
    text: &'a str,
    /// What is still to be read. Any such tail of `text` also marks a place in it.
    rest: &'a str,
    terms: usize,
    is_a_tag: IsATag<'a>,
    /// Each tag that has been read, and where it stands in `text`, with any quotes.
    tags: Vec<(Tag, Range<usize>)>,
}

/// What follows any `-` and keyword.
struct Word<'a> {
    text: &'a str,
    ends_with_star: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, is_a_tag: IsATag<'a>) -> Self {
        Self { text, rest: text.trim_start(), terms: 0, is_a_tag, tags: Vec::new() }
    }

    fn query(&mut self) -> Result<Query> {
        let mut clauses = Vec::new();
        while !self.rest.is_empty() {
            clauses.push(self.clause()?);
        }
        Ok(Query { clauses })
    }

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
            return Err(self.error_at(self.rest, &format!("a search can have at most {MAX_TERMS} terms")));
        }
        let negated = self.take("-");
        let keyword =
            if self.is_at_an_old_tag() { None } else { KEYWORDS.into_iter().find(|word| self.take(word)) };
        let place = self.rest;
        let word = self.word()?;
        let predicate = match keyword {
            None => tag_predicate(&word),
            Some(_) if word.ends_with_star => Err("only a tag can end with *"),
            Some("name:") => part(word.text, fold).map(Predicate::NameContains),
            Some("text:") => part(word.text, fold_accents).map(Predicate::Text),
            // In quotes, it is someone of that name.
            Some("by:") if word.text.eq_ignore_ascii_case("me") && place.starts_with(word.text) => {
                Ok(Predicate::ByMe)
            }
            Some("by:") => part(word.text, fold).map(Predicate::ByName),
            Some("taken:") => Day::parse_range(word.text)
                .map(Predicate::Taken)
                .ok_or("a date is as 2019, 2019-07 or 2019-07-04, and a range as 2019..2021, earlier first"),
            Some("sha256:") => hash_predicate(word.text),
            Some("type:") => Format::from_extension(word.text)
                .map(Predicate::Type)
                .ok_or("the types are jpeg, png, gif, webp, bmp, tiff, heic and avif"),
            Some(_) if word.text.eq_ignore_ascii_case("untagged") => Ok(Predicate::Untagged),
            Some(_) => Err("only untagged can follow is:"),
        };
        if let Ok(Predicate::Tag(tag)) = &predicate {
            self.tags.push((tag.clone(), self.text.len() - place.len()..self.text.len() - self.rest.len()));
        }
        Ok(Term { negated, predicate: predicate.map_err(|problem| self.error_at(place, problem))? })
    }

    /// Only a tag can end with a star, so `taken:20*` is still the start of one.
    fn is_at_an_old_tag(&mut self) -> bool {
        let start = self.rest;
        let has_keyword = KEYWORDS_THAT_MAY_BE_TAGS.into_iter().any(|keyword| self.take(keyword));
        self.take_until(ends_bare_word);
        let (word, next) = (&start[..start.len() - self.rest.len()], self.rest.chars().next());
        self.rest = start;
        let place = self.text.len() - start.len();
        match next {
            _ if !has_keyword => false,
            Some('*') => true,
            Some('"') => false,
            _ => Tag::check(word).is_ok_and(|tag| (self.is_a_tag)(&tag, place..place + word.len())),
        }
    }

    fn word(&mut self) -> Result<Word<'a>> {
        let start = self.rest;
        let text = match self.quoted()? {
            Some(text) => text,
            None => self.take_until(ends_bare_word),
        };
        let star = self.rest;
        let ends_with_star = self.take("*");
        match self.rest.chars().next().filter(|next| !ends_term(*next)) {
            None if self.rest.len() == start.len() => Err(self.error_at(start, "a word is missing")),
            None => Ok(Word { text, ends_with_star }),
            Some(_) if ends_with_star => {
                Err(self.error_at(star, "* can only end a word; quote a tag that holds one"))
            }
            Some(_) => Err(self.error_at(self.rest, "a space is missing")),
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
        let (text, rest) = self
            .rest
            .split_once(closers)
            .ok_or_else(|| self.error_at(start, "this quote is never closed"))?;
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

    fn error_at(&self, place: &str, problem: &str) -> Error {
        let position = self.text[..self.text.len() - place.len()].chars().count() + 1;
        Error::InvalidQuery(format!("The search cannot be read at character {position}: {problem}"))
    }
}

fn ends_term(character: char) -> bool {
    character.is_whitespace() || character == '|'
}

fn ends_bare_word(character: char) -> bool {
    ends_term(character) || character == '*' || character == '"'
}

fn tag_predicate(word: &Word) -> Result<Predicate, &'static str> {
    match word {
        Word { text: "", ends_with_star: true } => Ok(Predicate::TagStartsWith(String::new())),
        Word { text, ends_with_star: true } => {
            Ok(Predicate::TagStartsWith(Tag::check(text)?.as_str().to_owned()))
        }
        Word { text, ends_with_star: false } => Tag::check(text).map(Predicate::Tag),
    }
}

fn part(text: &str, make_comparable: fn(&str) -> String) -> Result<String, &'static str> {
    let part = make_comparable(text);
    if (1..=MAX_PART_CHARACTERS).contains(&part.chars().count()) && !part.contains(char::is_control) {
        Ok(part)
    } else {
        Err("a name or a text has 1 to 255 characters, and no control character")
    }
}

fn hash_predicate(text: &str) -> Result<Predicate, &'static str> {
    let is_hash = text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hash.then(|| Predicate::Sha256(text.to_ascii_lowercase())).ok_or("a SHA-256 has 64 hex digits")
}
