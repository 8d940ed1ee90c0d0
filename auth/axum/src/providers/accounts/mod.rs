//! Named people with roles: their sessions, passwords, passkeys and personal tokens, and the admin routes.

mod admin;
mod members;
#[cfg(feature = "passkeys")]
mod passkeys;
mod password_sign_in;
mod personal_tokens;

pub use self::{members::Members, password_sign_in::PasswordSignIn, personal_tokens::PersonalTokens};
