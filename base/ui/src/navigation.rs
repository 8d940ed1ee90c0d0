//! URLs and client-side navigation. An "app path", such as `/upload?tags=a`, never includes the sub-path that the
//! app is served under.

use std::{rc::Rc, time::Duration};

use leptos::{ev, prelude::*};
use leptos_router::{
    NavigateOptions,
    hooks::{use_location, use_navigate},
};
use web_sys::{Url, UrlSearchParams};

use super::events::on_window;

/// Returns the sub-path from the page's `<base href>`, such as `/pics`. It is empty at the root, or if there is no
/// such element.
pub fn base_path() -> String {
    let base = document().query_selector("base[href]").ok().flatten();
    let url = base.and_then(|base| Url::new(&base.base_uri().ok()??).ok());
    url.map(|url| url.pathname().trim_end_matches('/').to_owned()).unwrap_or_default()
}

/// Converts an app path to a link's `href`.
pub fn href(path: &str) -> String {
    base_path() + path
}

/// Converts an app path to an absolute URL, without any username and password that the page's own URL holds.
pub fn absolute_url(path: &str) -> String {
    location().origin().unwrap_or_default() + &href(path)
}

pub fn encode(text: &str) -> String {
    js_sys::encode_uri_component(text).into()
}

/// Adds to the query string of `path`, leaving out empty values.
pub fn with_query(path: &str, pairs: &[(&str, &str)]) -> String {
    pairs.iter().filter(|(_, value)| !value.is_empty()).fold(path.to_owned(), |url, (name, value)| {
        let separator = if url.contains('?') { '&' } else { '?' };
        format!("{url}{separator}{name}={}", encode(value))
    })
}

type Navigate = Rc<dyn Fn(&str, NavigateOptions)>;

/// The router, as a handle that can be copied into closures and that outlives any page.
#[derive(Clone, Copy)]
pub struct Navigator {
    navigate: StoredValue<Navigate, LocalStorage>,
    pathname: Memo<String>,
    search: Memo<String>,
    hash: Memo<String>,
}

/// Provides the [`Navigator`] as a context. A second call does nothing.
pub fn provide_navigator() {
    if use_context::<Navigator>().is_some() {
        return;
    }
    let location = use_location();
    let navigator = Navigator {
        navigate: StoredValue::new_local(Rc::new(use_navigate())),
        pathname: location.pathname,
        search: location.search,
        hash: location.hash,
    };
    provide_context(navigator);

    // The router keeps its own copy of the history, which is wrong after a `replace` and a Back. It would
    // then not record a second visit to the page just left. Telling it where we are puts that right.
    on_window(ev::popstate, move |_| {
        navigator
            .go(&navigator.here(), NavigateOptions { replace: true, scroll: false, ..Default::default() });
    });
}

pub fn use_navigator() -> Navigator {
    expect_context()
}

impl Navigator {
    /// The current app path, without query and fragment.
    pub fn path(self) -> String {
        let pathname = self.pathname.get();
        let path = pathname.strip_prefix(&base_path()).unwrap_or(&pathname);
        if path.is_empty() { "/" } else { path }.to_owned()
    }

    /// The current app path, query and fragment, exactly as they are spelled.
    pub fn here(self) -> String {
        let search = self.search.get();
        format!("{}{}{search}{}", self.path(), if search.is_empty() { "" } else { "?" }, self.hash.get())
    }

    /// Returns a query parameter, or an empty string. The router's own map decodes twice, and would turn a search
    /// for `%41` into `A`.
    pub fn query(self, name: &str) -> String {
        let pairs = UrlSearchParams::new_with_str(&self.search.read()).ok();
        pairs.and_then(|pairs| pairs.get(name)).unwrap_or_default()
    }

    pub fn fragment(self) -> String {
        self.hash.read().trim_start_matches('#').to_owned()
    }

    pub fn push(self, path: &str) {
        self.go(path, NavigateOptions::default());
    }

    /// Navigates without adding a history entry, so that Back skips the current page.
    pub fn replace(self, path: &str) {
        self.go(path, NavigateOptions { replace: true, ..Default::default() });
    }

    fn go(self, path: &str, options: NavigateOptions) {
        self.navigate.get_value()(&href(path), NavigateOptions { resolve: false, ..options });
    }
}

/// Redirects to an app path, without trapping the Back button.
#[component]
pub fn Redirect(to: String) -> impl IntoView {
    let navigator = use_navigator();
    // After a click, the router renders the page first and adds its history entry after. Replacing
    // at once would overwrite the entry of the page before.
    if let Ok(timer) = set_timeout_with_handle(move || navigator.replace(&to), Duration::ZERO) {
        on_cleanup(move || timer.clear());
    }
}
