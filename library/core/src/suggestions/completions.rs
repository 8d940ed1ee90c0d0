//! Searches that complete what is being typed.

use picket_api::{
    suggestions::{Suggestion, SuggestionKind, as_term},
    timeline::Date,
};
use picket_query::begins_with_keyword;

use super::{
    suggester::Suggester,
    words::{MAX_BYTES, MAX_WORDS, as_date, as_text_term, is_exact, words},
};
use crate::error::Result;

const MAX_TAGS: usize = 6;
/// So many of the last words are tried as one tag.
const LONGEST_TAIL: usize = 3;

impl Suggester<'_> {
    /// Searches that complete `text`. Each of them finds something.
    pub async fn suggest(self, text: &str) -> Result<Vec<Suggestion>> {
        let words = words(text);
        let Some((last, before)) =
            words.split_last().filter(|_| words.len() <= MAX_WORDS && text.len() <= MAX_BYTES)
        else {
            return Ok(Vec::new());
        };
        let mut suggestions = Vec::new();
        if is_exact(last) {
            self.finish_term(&self.search_for(before).await?, last, &mut suggestions).await?;
        }
        let free_words = words.iter().rev().take_while(|word| !is_exact(word)).count();
        for length in (1..=free_words.min(LONGEST_TAIL)).rev() {
            let (head, tail) = words.split_at(words.len() - length);
            self.finish_words(&self.search_for(head).await?, tail, &mut suggestions).await?;
        }
        suggestions.retain(|one| one.count > 0);
        suggestions.sort_by_key(|one| one.kind as u8);
        Ok(suggestions)
    }

    async fn finish_words(
        self,
        head: &str,
        tail: &[String],
        suggestions: &mut Vec<Suggestion>,
    ) -> Result<()> {
        let part = tail.join(" ");
        for tag in self.tags(head, &part, MAX_TAGS as u32).await? {
            if suggestions.len() < MAX_TAGS && !suggestions.iter().any(|one| one.label == tag.name) {
                let q = after(head, &as_term(&tag.name));
                suggestions.push(Suggestion {
                    q,
                    label: tag.name,
                    kind: SuggestionKind::Tag,
                    count: tag.count,
                });
            }
        }
        let lacks = |suggestions: &[Suggestion], kind| {
            !suggestions.iter().any(|one| one.kind == kind && one.count > 0)
        };
        if let Some(date) = as_date(tail).filter(|_| lacks(suggestions, SuggestionKind::Date)) {
            let is_whole = matches!(date.len(), 7 | 10) && !date.contains('.');
            let label = if is_whole { Date::read(&date).in_words() } else { date.clone() };
            suggestions.push(
                self.suggestion(after(head, &format!("taken:{date}")), label, SuggestionKind::Date).await?,
            );
        }
        if part.chars().count() > 1 && lacks(suggestions, SuggestionKind::Text) {
            suggestions
                .push(self.suggestion(after(head, &as_text_term(&part)), part, SuggestionKind::Text).await?);
        }
        Ok(())
    }

    /// A tag after `-`, `|` or a quote.
    async fn finish_term(self, head: &str, term: &str, suggestions: &mut Vec<Suggestion>) -> Result<()> {
        let last = term.rsplit('|').next().unwrap_or_default();
        let last = last.strip_prefix('-').unwrap_or(last);
        let (lead, part) = (&term[..term.len() - last.len()], last.trim_matches('"'));
        if part.is_empty() || begins_with_keyword(last) {
            return Ok(());
        }
        for tag in self.tags(head, part, MAX_TAGS as u32).await? {
            let q = after(head, &format!("{lead}{}", as_term(&tag.name)));
            suggestions.push(self.suggestion(q, tag.name, SuggestionKind::Tag).await?);
        }
        Ok(())
    }

    async fn suggestion(self, q: String, label: String, kind: SuggestionKind) -> Result<Suggestion> {
        Ok(Suggestion { count: self.count(&q).await?, q, label, kind })
    }
}

fn after(head: &str, term: &str) -> String {
    format!("{head} {term}").trim_start().to_owned()
}
