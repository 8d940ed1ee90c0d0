//! Ways to finish what is being typed.

use picket_api::{
    finding::{Suggestion, SuggestionKind, as_term},
    timeline::Date,
};

use super::{
    Finder,
    typed::{MOST_BYTES, MOST_WORDS, as_date, as_text_term, is_exact, words},
};
use crate::{error::Result, library::query::begins_with_keyword};

const MOST_TAGS: usize = 6;
/// So many of the last words are tried as one tag.
const LONGEST_TAIL: usize = 3;

impl Finder<'_> {
    /// Each finds something.
    pub async fn suggest(self, text: &str) -> Result<Vec<Suggestion>> {
        let words = words(text);
        let Some((last, before)) =
            words.split_last().filter(|_| words.len() <= MOST_WORDS && text.len() <= MOST_BYTES)
        else {
            return Ok(Vec::new());
        };
        let mut ways = Vec::new();
        if is_exact(last) {
            self.finish_term(&self.search_for(before).await?, last, &mut ways).await?;
        }
        let loose = words.iter().rev().take_while(|word| !is_exact(word)).count();
        for length in (1..=loose.min(LONGEST_TAIL)).rev() {
            let (head, tail) = words.split_at(words.len() - length);
            self.finish_words(&self.search_for(head).await?, tail, &mut ways).await?;
        }
        ways.retain(|way| way.count > 0);
        ways.sort_by_key(|way| way.kind as u8);
        Ok(ways)
    }

    async fn finish_words(self, head: &str, tail: &[String], ways: &mut Vec<Suggestion>) -> Result<()> {
        let part = tail.join(" ");
        for tag in self.tags(head, &part, MOST_TAGS as u32).await? {
            if ways.len() < MOST_TAGS && !ways.iter().any(|way| way.label == tag.name) {
                let q = after(head, &as_term(&tag.name));
                ways.push(Suggestion { q, label: tag.name, kind: SuggestionKind::Tag, count: tag.count });
            }
        }
        let lacks = |ways: &[Suggestion], kind| !ways.iter().any(|way| way.kind == kind && way.count > 0);
        if let Some(date) = as_date(tail).filter(|_| lacks(ways, SuggestionKind::Date)) {
            let is_whole = matches!(date.len(), 7 | 10) && !date.contains('.');
            let label = if is_whole { Date::read(&date).in_words() } else { date.clone() };
            ways.push(self.way(after(head, &format!("taken:{date}")), label, SuggestionKind::Date).await?);
        }
        if part.chars().count() > 1 && lacks(ways, SuggestionKind::Text) {
            ways.push(self.way(after(head, &as_text_term(&part)), part, SuggestionKind::Text).await?);
        }
        Ok(())
    }

    /// A tag after `-`, `|` or a quote.
    async fn finish_term(self, head: &str, term: &str, ways: &mut Vec<Suggestion>) -> Result<()> {
        let last = term.rsplit('|').next().unwrap_or_default();
        let last = last.strip_prefix('-').unwrap_or(last);
        let (lead, part) = (&term[..term.len() - last.len()], last.trim_matches('"'));
        if part.is_empty() || begins_with_keyword(last) {
            return Ok(());
        }
        for tag in self.tags(head, part, MOST_TAGS as u32).await? {
            let q = after(head, &format!("{lead}{}", as_term(&tag.name)));
            ways.push(self.way(q, tag.name, SuggestionKind::Tag).await?);
        }
        Ok(())
    }

    async fn way(self, q: String, label: String, kind: SuggestionKind) -> Result<Suggestion> {
        Ok(Suggestion { count: self.count(&q).await?, q, label, kind })
    }
}

fn after(head: &str, term: &str) -> String {
    format!("{head} {term}").trim_start().to_owned()
}
