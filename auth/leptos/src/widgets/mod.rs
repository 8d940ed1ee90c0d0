//! Components that use the auth context, and from which the pages are built.

mod banner;
mod confirmation;
mod direct_login;
mod facts;
mod fields;
mod frame;
mod guard;
mod passkey;
mod sign_out;

pub use self::{
    banner::SessionBanner,
    confirmation::ConfirmationDialog,
    direct_login::DirectLogin,
    facts::{IdentityFacts, fact_rows},
    fields::{CodeField, NewPasswordField, RememberBox},
    frame::{Logo, logo, styled},
    guard::{Guard, Needs, Unreachable},
    passkey::PasskeyButton,
    sign_out::{SignOutButton, SignOutDialog, UNFINISHED_WORK},
};
