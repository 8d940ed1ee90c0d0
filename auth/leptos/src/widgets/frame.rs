//! The logo of the ready-made views, and the wrapper element that applies their styles.

use leptos::prelude::*;
use picket_base_ui::components::Icon;

/// The app's logo, provided as a context.
#[derive(Clone, Copy)]
pub struct Logo(pub Icon);

pub fn logo() -> impl IntoView {
    expect_context::<Logo>().0.view()
}

/// Wraps a view in the class to which the stylesheet is scoped, so that the app's own pages are not restyled.
pub fn styled(content: impl IntoView + 'static) -> AnyView {
    wrap(content.into_any())
}

fn wrap(content: AnyView) -> AnyView {
    view! { <div class="picket">{content}</div> }.into_any()
}
