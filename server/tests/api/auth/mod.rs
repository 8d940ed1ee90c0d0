//! The sign-in modes without accounts, and the protections that all modes share.

mod access_key;
mod api_token;
mod basic;
mod csrf;
mod open;
mod owner;
mod passwords;
mod rate_limits;
mod redis;

pub const CONFIG: &str = "/api/v1/auth/config";
pub const WHOAMI: &str = "/api/v1/auth/whoami";
pub const STATUS: &str = "/api/v1/auth/status";
pub const TOKEN: &str = "/api/v1/auth/token";
pub const LOGIN: &str = "/api/v1/auth/login";
pub const LOGOUT: &str = "/api/v1/auth/logout";
pub const CHANGE_PASSWORD: &str = "/api/v1/auth/change-password";
