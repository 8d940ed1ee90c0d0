//! Text that was typed and not yet sent. It is still there when its page comes back.

use leptos::prelude::*;
use picket_base_ui::reactive::effect;

#[derive(Clone, Copy, Default)]
pub struct Drafts {
    /// The drafts, as pairs of key and text.
    texts: StoredValue<Vec<(String, String)>>,
    /// Counts how often the drafts were cleared because the user changed.
    clearings: RwSignal<u32>,
}

impl Drafts {
    pub fn field(self, key: String) -> RwSignal<String> {
        self.field_over(key, String::new())
    }

    /// Returns a signal for a field that starts with the `saved` text, unless it has a draft.
    pub fn field_over(self, key: String, saved: String) -> RwSignal<String> {
        let text = RwSignal::new(self.get(&key).unwrap_or_else(|| saved.clone()));
        let mut clearings = self.clearings.get_untracked();
        effect(move || {
            // Reset a field that is still on the page, or the next user would see its text.
            if std::mem::replace(&mut clearings, self.clearings.get()) != clearings {
                text.set(saved.clone());
            }
            self.set(&key, Some(text.get()).filter(|text| *text != saved));
        });
        text
    }

    pub fn get(self, key: &str) -> Option<String> {
        self.texts.read_value().iter().find(|(own, _)| own == key).map(|(_, text)| text.clone())
    }

    pub fn set(self, key: &str, text: Option<String>) {
        let mut texts = self.texts.write_value();
        texts.retain(|(own, _)| own != key);
        texts.extend(text.map(|text| (key.to_owned(), text)));
    }

    pub(super) fn clear(self) {
        self.texts.write_value().clear();
        *self.clearings.write() += 1;
    }
}
