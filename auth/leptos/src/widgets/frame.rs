//! What the ready-made views have around and above them.

use leptos::prelude::*;
use picket_base_ui::components::Icon;

/// A context.
#[derive(Clone, Copy)]
pub struct Logo(pub Icon);

pub fn logo() -> impl IntoView {
    expect_context::<Logo>().0.view()
}

/// The stylesheet applies only within this class, so that it leaves the app's own pages alone.
pub fn styled(content: impl IntoView + 'static) -> AnyView {
    wrap(content.into_any())
}

fn wrap(content: AnyView) -> AnyView {
    view! { <div class="picket">{content}</div> }.into_any()
}
