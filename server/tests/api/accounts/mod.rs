//! The `accounts` mode: users, roles, invitations and personal tokens.

mod admin;
mod command_line;
mod damaged;
mod presets;
mod sign_in;
mod stale_saves;
mod tokens;

pub const ACCEPT: &str = "/api/v1/auth/invitation/accept";
pub const INSPECT: &str = "/api/v1/auth/invitation/inspect";
pub const SESSIONS: &str = "/api/v1/account/sessions";
pub const TOKENS: &str = "/api/v1/account/tokens";
pub const USERS: &str = "/api/v1/admin/users";
pub const ROLES: &str = "/api/v1/admin/roles";

pub const NEW_PASSWORD: &str = "quite another passphrase";
