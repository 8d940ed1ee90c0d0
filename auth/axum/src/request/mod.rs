//! What a request carries: its `Authorization` header, cookies and client address. CSRF protection is here too.

pub mod authorization;
pub mod client;
pub mod cookies;
pub mod credentials;
pub mod csrf;
pub mod instance;
