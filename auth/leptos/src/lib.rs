//! The browser's half of `picket-auth`, for a Leptos app that renders in the browser. One build serves every
//! sign-in mode: it asks the server which is on.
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
//! [`use_auth`] tells who is signed in, and is all that a login page of your own needs. [`use_client`] calls your API.

#![deny(missing_docs)]

// Each uses only those before it: state, store, client, context, widgets, settings, pages.
mod client;
mod context;
mod pages;
mod provider;
mod settings;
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
