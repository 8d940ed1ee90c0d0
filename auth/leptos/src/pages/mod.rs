//! The ready-made pages.

mod account;
mod admin;
mod invite;
mod login;

pub use self::{
    account::AccountPage,
    admin::{AdminPage, Occasion, RoleShift},
    invite::InvitePage,
    login::LoginPage,
};
