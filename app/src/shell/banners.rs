//! Things about the session that a person should know on every page.

use leptos::prelude::*;
use picket_api::auth::Permission;

use crate::{
    auth::{AuthError, login_path, use_auth},
    browser::navigation::{href, use_navigator},
    components::Icon,
};

#[derive(Clone, Copy, PartialEq)]
enum Banner {
    Expired,
    DefaultKey,
    SecondFactor,
    NoRoles { sees_public: bool },
}

#[component]
pub fn Banners() -> impl IntoView {
    let (auth, navigator) = (use_auth(), use_navigator());
    let banner = Memo::new(move |_| match auth.identity() {
        Some(identity) if identity.used_default_password => Some(Banner::DefaultKey),
        Some(identity) if identity.needs_second_factor => Some(Banner::SecondFactor),
        Some(identity) if identity.user.roles.is_empty() && !auth.can(Permission::Upload) => {
            Some(Banner::NoRoles { sees_public: auth.can(Permission::Read) })
        }
        // The login page says it beside the form.
        None if auth.error() == Some(AuthError::SessionExpired) && navigator.path() != "/login" => {
            Some(Banner::Expired)
        }
        _ => None,
    });
    let words = move |banner| match banner {
        Banner::Expired => view! {
            <span>{AuthError::SessionExpired.to_string()}</span>
            " "
            <a href=move || href(&login_path(&navigator.here()))>"Log in"</a>
        }
        .into_any(),
        Banner::DefaultKey => view! {
            "The access key is still the default one, which anybody can guess. "
            <a href=href("/account")>"Change it now"</a>
        }
        .into_any(),
        Banner::SecondFactor => view! {
            "One of your roles needs a second factor. Sign in with a passkey, or "
            <a href=href("/account")>"set one up"</a>
        }
        .into_any(),
        Banner::NoRoles { sees_public: true } => {
            "You have no roles yet, so you see only what visitors see. Ask an admin for a role.".into_any()
        }
        Banner::NoRoles { sees_public: false } => {
            "You have no roles yet, and this library shows nothing to visitors. Ask an admin for a role."
                .into_any()
        }
    };
    move || {
        banner.get().map(|banner| {
            view! {
                <div class="banner" role="alert">{Icon::ALERT.view()} <p>{words(banner)}</p></div>
            }
        })
    }
}
