//! Fetches the autocomplete suggestions for a text box.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use picket_api::{
    finding::{Suggestion, SuggestionKind},
    library::TagCount,
};
use picket_base_ui::reactive::latest;

use crate::{
    client::{Client, use_client},
    library::Syntax,
};

const MOST_TAGS: usize = 8;
const TYPING_PAUSE_MILLISECONDS: u32 = 120;

#[derive(Clone, Copy)]
pub enum Hints {
    Tags(Syntax),
    /// Suggests tags, dates and words, each as a complete search.
    Searches,
}

#[derive(Clone, Copy, Default)]
pub struct Suggestions {
    pub is_wanted: RwSignal<bool>,
    /// The suggestions. The `q` of each is the text that the box would have if it were picked.
    pub all: RwSignal<Vec<Suggestion>>,
    pub highlighted: RwSignal<Option<usize>>,
}

pub fn use_suggestions(value: RwSignal<String>, hints: Hints) -> Suggestions {
    let (client, list) = (use_client(), Suggestions::default());
    latest(move || {
        let typed = value.get();
        list.highlighted.set(None);
        if typed.trim().is_empty() || !list.is_wanted.get() {
            list.all.set(Vec::new());
            return None;
        }
        Some(Box::pin(async move {
            TimeoutFuture::new(TYPING_PAUSE_MILLISECONDS).await;
            let all = match hints {
                Hints::Tags(syntax) => tags_for(client, &typed, syntax).await,
                Hints::Searches => client.suggestions(&typed).await.unwrap_or_default(),
            };
            list.highlighted.set(None);
            list.all.set(all);
        }))
    });
    list
}

async fn tags_for(client: Client, typed: &str, syntax: Syntax) -> Vec<Suggestion> {
    let part = syntax.unfinished(typed);
    let tags = if part.is_empty() {
        Vec::new()
    } else {
        client.tags(part, MOST_TAGS, false).await.unwrap_or_default()
    };
    // A list that only repeats what was typed would cover the form's button for nothing.
    let adds_something = tags.iter().any(|tag| tag.name != part);
    let suggestion = |TagCount { name, count, .. }| Suggestion {
        q: syntax.complete(typed, &name),
        label: name,
        kind: SuggestionKind::Tag,
        count,
    };
    tags.into_iter().filter(|_| adds_something).map(suggestion).collect()
}

impl Suggestions {
    pub fn is_open(self) -> bool {
        !self.all.read().is_empty()
    }

    pub fn close(self) {
        // Also called by the blur of an input that is being removed.
        self.is_wanted.try_set(false);
    }

    /// Moves the highlight, passing through "none" at either end.
    pub fn step(self, by: isize) {
        let stops = self.all.read().len() + 1;
        let current = self.highlighted.get().map_or(0, |index| index + 1);
        self.highlighted.set(((current + stops).saturating_add_signed(by) % stops).checked_sub(1));
    }
}
