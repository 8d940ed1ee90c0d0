//! Buttons, and links that look like them.

use leptos::{prelude::*, task::spawn_local};

use super::icon::Icon;
use crate::{
    clipboard::copy_text,
    navigation::href,
    reactive::{Reloading, live},
};

#[derive(Clone, Copy, Default)]
pub enum Look {
    #[default]
    Plain,
    Primary,
    Danger,
    Quiet,
    /// Shows only the icon. The label remains as a tooltip and for screen readers.
    IconOnly,
}

impl Look {
    pub(super) fn class(self) -> &'static str {
        match self {
            Self::Plain => "button",
            Self::Primary => "button primary",
            Self::Danger => "button danger",
            Self::Quiet => "button quiet",
            Self::IconOnly => "button quiet icon-only",
        }
    }

    fn tooltip(self, label: &TextProp) -> Option<String> {
        matches!(self, Self::IconOnly).then(|| label.get().to_string())
    }
}

fn content(icon: Option<Icon>, label: TextProp) -> impl IntoView {
    view! {
        {icon.map(Icon::view)}
        <span class="label">{live(move || label.get().to_string())}</span>
    }
}

#[component]
pub fn Button(
    #[prop(into)] label: TextProp,
    #[prop(into)] on_press: Callback<()>,
    #[prop(optional)] icon: Option<Icon>,
    #[prop(optional)] look: Look,
    #[prop(optional, into)] disabled: Signal<bool>,
    /// Ignores presses while this is reloading. Unlike with `disabled`, the button can still get the focus back from
    /// a closing dialog.
    #[prop(optional)]
    waits_for: Reloading,
    /// Tells a screen reader which row's button this is.
    #[prop(optional, into)]
    about: Option<String>,
) -> impl IntoView {
    let tooltip = untrack(|| look.tooltip(&label));
    let on_click = move |_| {
        if !waits_for.get() {
            on_press.run(());
        }
    };
    view! {
        <button
            type="button"
            class=look.class()
            title=tooltip
            disabled=disabled
            aria-disabled=move || waits_for.get().then_some("true")
            on:click=on_click
        >
            {content(icon, label)}
            {about.map(|about| view! { <span class="visually-hidden">" " {about}</span> })}
        </button>
    }
}

#[component]
pub fn LinkButton(
    #[prop(into)] label: TextProp,
    /// An app path.
    #[prop(into)]
    to: TextProp,
    #[prop(optional)] icon: Option<Icon>,
    #[prop(optional)] look: Look,
) -> impl IntoView {
    let tooltip = untrack(|| look.tooltip(&label));
    view! {
        <a class=look.class() title=tooltip href=move || href(&to.get())>
            {content(icon, label)}
        </a>
    }
}

/// A button that copies text. It reports the result in its own label, because a toast would be behind the dialog.
#[component]
pub fn CopyButton(text: String, #[prop(default = "Copy")] label: &'static str) -> impl IntoView {
    let label = RwSignal::new(label);
    let copy = move || {
        let text = text.clone();
        spawn_local(async move {
            label.try_set(if copy_text(&text).await.is_ok() { "Copied" } else { "Copy it by hand" });
        });
    };
    view! { <Button label=move || label.get() icon=Icon::COPY look=Look::Primary on_press=copy /> }
}
