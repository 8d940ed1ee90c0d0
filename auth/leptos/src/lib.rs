//! Sign-in for a Leptos app that renders in the browser: the client side of `picket-auth`. One build serves every
//! sign-in mode, because it asks the server which mode is on.
//!
//! ```no_run
//! use leptos::prelude::*;
//! use leptos_router::{components::*, path};
//! use picket_auth_leptos::{App, AuthProvider, AuthStyles, Guard, LoginPage};
//!
//! mount_to_body(|| view! {
//!     <AuthStyles />
//!     <Router>
//!         <AuthProvider app=App::new("Hello")>
//!             <Routes fallback=|| "Not found">
//!                 <Route path=path!("/login") view=LoginPage />
//!                 <Route path=path!("/") view=|| view! { <Guard>"Hello"</Guard> } />
//!             </Routes>
//!         </AuthProvider>
//!     </Router>
//! });
//! ```
//!
//! [`use_auth`] tells you who is signed in, and has everything that a custom login page needs. [`use_client`] makes
//! authenticated calls to your API.

#![deny(missing_docs)]

// The modules are layered. Each imports only those before it in this order: state, store, client, context, widgets,
// settings_page, pages.
mod client;
mod context;
mod pages;
mod provider;
mod settings_page;
mod state;
mod store;
mod webauthn;
mod widgets;

pub use picket_auth_types::{self as types, Admin, App, permissions};

pub use self::{
    client::{ApiError, ApiResult, Client, Reply, Request, use_client},
    context::{Auth, Login, use_auth},
    pages::{AccountPage, AdminPage, InvitePage, LoginPage, Occasion, RoleShift},
    provider::{AuthProvider, AuthStyles, STYLESHEET},
    state::{AuthError, Identity},
    widgets::{Guard, IdentityFacts, Needs, SessionBanner, SignOutButton},
};
