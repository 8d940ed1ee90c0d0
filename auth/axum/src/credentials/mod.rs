//! Passwords, tokens, JWTs and TOTP codes, and the identity that a valid credential stands for.

pub mod identity;
pub mod jwt;
pub mod jwt_backend;
pub mod password;
pub mod revocations;
pub mod token;
pub mod totp;
