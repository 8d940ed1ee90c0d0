//! The banner that warns about the session on every page.

use leptos::prelude::*;
use picket_base_ui::{
    components::Icon,
    navigation::{href, use_navigator},
    reactive::{live, memo},
};

use super::frame::styled;
use crate::{context::use_auth, state::AuthError};

#[derive(Clone, Copy, PartialEq)]
enum Banner {
    Expired,
    DefaultKey,
    SecondFactor,
    NoCookies,
    NoRoles { sees_public: bool },
}

/// A banner for every page. It warns that the session has expired, the access key is the default, a second factor is
/// needed, the browser drops a cookie, or the user has no roles. Otherwise it renders nothing.
#[component]
pub fn SessionBanner() -> impl IntoView {
    let (auth, navigator) = (use_auth(), use_navigator());
    let (login_page, account_page, visitors_have) =
        (auth.app().login_page, auth.app().account_page, auth.0.visitors_permissions());
    let is_mere_visitor = move |held: &[String]| held.iter().all(|one| visitors_have.contains(&one.as_str()));
    let banner = memo(move || match auth.identity() {
        Some(identity) if identity.used_default_password => Some(Banner::DefaultKey),
        Some(identity) if identity.needs_second_factor => Some(Banner::SecondFactor),
        Some(_) if auth.0.drops_cookies.get() => Some(Banner::NoCookies),
        Some(identity) if identity.user.roles.is_empty() && is_mere_visitor(&identity.permissions) => {
            Some(Banner::NoRoles { sees_public: !identity.permissions.is_empty() })
        }
        // The login page says it beside the form.
        None if auth.error() == Some(AuthError::SessionExpired) && navigator.path() != login_page => {
            Some(Banner::Expired)
        }
        _ => None,
    });
    let message = move |banner| match banner {
        Banner::Expired => view! {
            <span>{AuthError::SessionExpired.to_string()}</span>
            " "
            <a href=move || href(&auth.login_path(&navigator.here()))>"Log in"</a>
        }
        .into_any(),
        Banner::DefaultKey => view! {
            "The access key is still the default one, which anybody can guess. "
            <a href=href(account_page)>"Change it now"</a>
        }
        .into_any(),
        Banner::SecondFactor => view! {
            "One of your roles needs a second factor. Sign in with a passkey, or "
            <a href=href(account_page)>"set one up"</a>
        }
        .into_any(),
        Banner::NoCookies => {
            "Your browser does not keep this site's cookie, so what is private will not load. Allow \
                              cookies for this site, and use its https address if it has one."
                .into_any()
        }
        Banner::NoRoles { sees_public: true } => {
            "You have no roles yet, so you see only what visitors see. Ask an admin for a role.".into_any()
        }
        Banner::NoRoles { sees_public: false } => {
            "You have no roles yet, and this site shows nothing to visitors. Ask an admin for a role."
                .into_any()
        }
    };
    live(move || {
        banner.get().map(|banner| {
            styled(view! {
                <div class="banner" role="alert">{Icon::ALERT.view()} <p>{message(banner)}</p></div>
            })
        })
    })
}
