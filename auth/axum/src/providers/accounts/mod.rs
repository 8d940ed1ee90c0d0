//! Named people with roles: their sessions, passwords, passkeys and personal tokens, and the admin routes.

mod admin;
mod members;
#[cfg(feature = "passkeys")]
mod passkeys;
mod password_sign_in;
mod personal_tokens;

pub use self::members::Members;
pub use self::password_sign_in::PasswordSignIn;
pub use self::personal_tokens::PersonalTokens;
