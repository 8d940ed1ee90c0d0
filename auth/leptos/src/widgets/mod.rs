//! Components that use the auth context, and from which the pages are built.

mod banner;
mod confirmation;
mod direct_login;
mod fields;
mod frame;
mod guard;
mod identity;
mod passkey;
mod sign_out;

pub use self::{
    banner::SessionBanner,
    confirmation::ConfirmationDialog,
    direct_login::DirectLogin,
    fields::{CodeField, NewPasswordField, RememberBox},
    frame::{Logo, logo, styled},
    guard::{Guard, Needs, Unreachable},
    identity::{IdentityFacts, fact_rows},
    passkey::PasskeyButton,
    sign_out::{SignOutButton, SignOutDialog, UNFINISHED_WORK},
};
