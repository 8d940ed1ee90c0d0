//! The context provider and the stylesheet that an app puts around its routes.

use leptos::prelude::*;
use picket_auth_types::App;
use picket_base_ui::{
    components::{Icon, SiteName, ToastList, Toasts, provide_toasts},
    navigation::provide_navigator,
    reactive::effect,
};

use crate::{
    context::{refresh_at_expiry, return_to_proxy_at_expiry, use_auth},
    store::Store,
    widgets::{ConfirmationDialog, Logo, SignOutDialog, styled},
};

/// The CSS of the ready-made pages. Serve it as a file, in place of [`AuthStyles`], if your Content Security Policy
/// forbids inline styles.
pub const STYLESHEET: &str = picket_base_ui::STYLESHEET;

/// Adds the CSS of the ready-made pages, which affects nothing else. Restyle them by setting variables such as
/// `--picket-accent`.
#[component]
pub fn AuthStyles() -> impl IntoView {
    view! { <style>{STYLESHEET}</style> }
}

/// Provides the auth context, so that its children can call [`use_auth`] and [`use_client`](crate::use_client). Put
/// it inside the `<Router>`, once.
#[component]
pub fn AuthProvider(
    /// Your app's description. It must match the one that the server is given.
    app: App,
    /// The logo on the login page, as an SVG path on a 24-unit grid that is drawn as a line. The default is a lock.
    #[prop(optional)]
    icon: Option<&'static str>,
    children: Children,
) -> impl IntoView {
    provide_context(SiteName(app.name));
    provide_context(Logo(icon.map_or(Icon::LOCK, Icon)));
    provide_context(Store::new(app));
    provide_navigator();
    let lacks_toasts = use_context::<Toasts>().is_none();
    if lacks_toasts {
        provide_toasts();
    }
    // Effects run only in a browser, so nothing before this needs one.
    let auth = use_auth();
    effect(move || untrack(|| auth.start()));
    refresh_at_expiry(auth);
    return_to_proxy_at_expiry(auth);
    view! {
        {children()}
        {styled(view! { <ConfirmationDialog /> <SignOutDialog /> {lacks_toasts.then(ToastList)} })}
    }
}
