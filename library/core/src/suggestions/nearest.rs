//! The search that comes nearest to some words and finds something.

use picket_api::suggestions::{Nearest, as_term};
use picket_query::fold_accents;

use super::{
    suggester::Suggester,
    words::{MAX_BYTES, MAX_WORDS, as_date, as_text_term, is_exact, words},
};
use crate::error::Result;

/// How many tags a year may bring along, such as `italy 2008`.
const TAGS_OF_A_YEAR: usize = 3;

/// Some of the words, and the term that asks for them.
struct Phrase {
    words: String,
    term: String,
}

impl Suggester<'_> {
    pub async fn nearest(self, text: &str) -> Result<Nearest> {
        let mut words = words(text);
        if let count @ 1.. = self.count(text).await? {
            return Ok(Nearest { q: Some(text.trim().to_owned()), count, faithful: true });
        }
        if text.len() > MAX_BYTES {
            return Ok(Nearest::default());
        }
        let faithful = words.len() <= MAX_WORDS;
        words.truncate(MAX_WORDS);
        let phrases = self.read(&words).await?;
        let as_text = |word: &String| if is_exact(word) { word.clone() } else { as_text_term(word) };
        let readings = [join(&phrases), Vec::from_iter(words.iter().map(as_text)).join(" ")];
        for q in readings.into_iter().filter(|q| !q.is_empty()) {
            if let count @ 1.. = self.count(&q).await? {
                return Ok(Nearest { q: Some(q), count, faithful });
            }
        }
        self.keep_what_finds(phrases).await
    }

    pub(crate) async fn search_for(self, words: &[String]) -> Result<String> {
        Ok(join(&self.read(words).await?))
    }

    /// The longest run of words that is a tag or a date goes first. Any other word is looked for in all texts.
    async fn read(self, mut words: &[String]) -> Result<Vec<Phrase>> {
        let spaced = format!(" {} ", fold_accents(&words.join(" ")));
        let tags = self.tags_where(move |name| spaced.contains(&format!(" {name} "))).await?;
        let mut phrases = Vec::new();
        while let [first, ..] = words {
            let mut read = (1, if is_exact(first) { first.clone() } else { as_text_term(first) });
            for length in (1..=words.iter().take_while(|word| !is_exact(word)).count()).rev() {
                let run = fold_accents(&words[..length].join(" "));
                let term = match tags.iter().find(|tag| fold_accents(tag) == run) {
                    Some(tag) => Some(as_term(tag)),
                    None => self.date_term(&words[..length]).await?,
                };
                if let Some(term) = term {
                    read = (length, term);
                    break;
                }
            }
            phrases.push(Phrase { words: words[..read.0].join(" "), term: read.1 });
            words = &words[read.0..];
        }
        Ok(phrases)
    }

    /// Scans have no date, but often a year in their tags.
    async fn date_term(self, words: &[String]) -> Result<Option<String>> {
        let Some(date) = as_date(words) else { return Ok(None) };
        let taken = format!("taken:{date}");
        if self.count(&taken).await? == 0 {
            return Ok(None);
        }
        let tags = self.tags_where(move |name| name.split([' ', '-', '_']).any(|word| word == date)).await?;
        Ok(Some(tags.iter().take(TAGS_OF_A_YEAR).fold(taken, |term, tag| term + "|" + &as_term(tag))))
    }

    /// Each phrase stays if something is still found with it, or with the tag that it may be a typo for.
    async fn keep_what_finds(self, phrases: Vec<Phrase>) -> Result<Nearest> {
        let mut nearest = Nearest::default();
        for Phrase { words, term } in phrases {
            let respelled = self.respell(&words).await?.map(|tag| as_term(&tag));
            for term in [Some(term), respelled].into_iter().flatten() {
                let q = nearest.q.as_ref().map_or(term.clone(), |kept| format!("{kept} {term}"));
                if let count @ 1.. = self.count(&q).await? {
                    nearest = Nearest { q: Some(q), count, faithful: false };
                    break;
                }
            }
        }
        Ok(nearest)
    }

    async fn respell(self, words: &str) -> Result<Option<String>> {
        let typed = fold_accents(words.trim_matches(['"', '*']));
        let typos = match typed.chars().count() {
            _ if words.starts_with('-') || !typed.contains(char::is_alphabetic) => return Ok(None),
            3..=6 => 1,
            7..=64 => 2,
            _ => return Ok(None),
        };
        let is_near = move |name: &str| {
            let mut parts =
                name.split(' ').chain([name]).filter(|part| part.len().abs_diff(typed.len()) <= 4 * typos);
            parts.any(|part| strsim::osa_distance(part, &typed) <= typos)
        };
        Ok(self.tags_where(is_near).await?.into_iter().next())
    }
}

fn join(phrases: &[Phrase]) -> String {
    Vec::from_iter(phrases.iter().map(|phrase| phrase.term.as_str())).join(" ")
}
