//! The HTTP client for an OIDC provider. Both the server and the command-line device flow use it.

pub mod certificates;
pub mod discovery;
