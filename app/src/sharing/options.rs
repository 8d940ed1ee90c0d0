//! The fields for a link's options, when it is made and when it is changed.

use leptos::prelude::*;
use picket_api::sharing::{Share, ShareSettings};
use picket_base_ui::reactive::live;

use crate::{
    components::{Checkbox, Field, Select, TagField},
    library::split_tags,
};

const MIB: u64 = 1 << 20;
const UNCHANGED: (&str, &str) = ("", "As it does now");
/// The choices of lifetime, as a number of days and a label.
const LIFETIMES: [(&str, &str); 5] =
    [("1", "In a day"), ("7", "In a week"), ("30", "In 30 days"), ("365", "In a year"), ("never", "Never")];

#[derive(Clone, Copy)]
pub struct Options {
    is_new: bool,
    had_password: bool,
    title: RwSignal<String>,
    days: RwSignal<String>,
    has_password: RwSignal<bool>,
    password: RwSignal<String>,
    allows_download: RwSignal<bool>,
    takes_uploads: RwSignal<bool>,
    upload_tags: RwSignal<String>,
    uploads_are_private: RwSignal<bool>,
    max_uploads: RwSignal<String>,
    max_mebibytes: RwSignal<String>,
}

impl Options {
    pub fn new(share: Option<&Share>) -> Self {
        let text = |default: &str, of: fn(&Share) -> String| RwSignal::new(share.map_or(default.into(), of));
        let flag = |default, of: fn(&Share) -> bool| RwSignal::new(share.map_or(default, of));
        Self {
            is_new: share.is_none(),
            had_password: share.is_some_and(|share| share.has_password),
            title: text("", |share| share.title.clone().unwrap_or_default()),
            days: text("30", |_| String::new()),
            has_password: flag(false, |share| share.has_password),
            password: RwSignal::default(),
            allows_download: flag(true, |share| share.allow_download),
            takes_uploads: flag(false, |share| !share.upload_tags.is_empty()),
            upload_tags: text("from guests", |share| share.upload_tags.join(", ")),
            uploads_are_private: flag(true, |share| share.uploads_are_private),
            max_uploads: text("200", |share| share.max_uploads.to_string()),
            max_mebibytes: text("2048", |share| share.max_upload_bytes.div_ceil(MIB).to_string()),
        }
    }

    /// The settings that decide who sees guests' uploads.
    pub fn uploads(self) -> ShareSettings {
        ShareSettings {
            upload_tags: Some(self.takes_uploads.get().then(|| split_tags(&self.upload_tags.read()))),
            uploads_are_private: Some(self.uploads_are_private.get()),
            ..Default::default()
        }
    }

    /// Returns the settings that the fields describe, or a message about what is missing.
    pub fn read(self) -> Result<ShareSettings, &'static str> {
        let number = |text: RwSignal<String>| {
            text.read().trim().parse::<u32>().map_err(|_| "A limit is a whole number.")
        };
        let uploads = self.uploads();
        if uploads.upload_tags == Some(Some(Vec::new())) {
            return Err("Give guests’ pictures a tag, by which to find them.");
        }
        let password = match (self.has_password.get(), self.password.get()) {
            (false, _) => Some(None),
            (true, typed) if !typed.is_empty() => Some(Some(typed.into())),
            (true, _) if self.had_password => None,
            (true, _) => return Err("Type a password, or untick its box."),
        };
        Ok(ShareSettings {
            title: Some(Some(self.title.get())),
            // An empty value keeps the current expiry. "never" does not parse as a number, and so becomes null.
            expires_in_seconds: (!self.days.read().is_empty())
                .then(|| number(self.days).ok().map(|days| days * 86_400)),
            password,
            allow_download: Some(self.allows_download.get()),
            max_uploads: Some(number(self.max_uploads)?),
            max_upload_bytes: Some(u64::from(number(self.max_mebibytes)?) * MIB),
            ..uploads
        })
    }

    pub fn basics(self) -> AnyView {
        let options = (!self.is_new).then_some(UNCHANGED).into_iter().chain(LIFETIMES).collect();
        view! {
            <Field label="Title" value=self.title hint="Guests see it, and so do chat apps." />
            <Select label="Expires" options value=self.days />
        }
        .into_any()
    }

    pub fn others(self) -> AnyView {
        let hint = match self.had_password {
            true => "Leave it empty to keep the present one. A new one shuts out those who had that.",
            false => "Send it apart from the link.",
        };
        let password = move || view! { <Field label="Password" value=self.password hint /> }.into_any();
        let uploads = move || {
            view! {
                <TagField id="guest-tags" label="Tags for their pictures" value=self.upload_tags />
                <Checkbox label="Keep those private until I have looked" checked=self.uploads_are_private />
                <div class="side-by-side">
                    <Field label="Most pictures" kind="number" value=self.max_uploads />
                    <Field label="Most MiB" kind="number" value=self.max_mebibytes />
                </div>
            }
            .into_any()
        };
        view! {
            <Checkbox label="Guests may download" checked=self.allows_download />
            <Checkbox label="Ask for a password" checked=self.has_password />
            {live(move || self.has_password.get().then(password))}
            <Checkbox label="Guests may add pictures" checked=self.takes_uploads />
            {live(move || self.takes_uploads.get().then(uploads))}
        }
        .into_any()
    }
}
