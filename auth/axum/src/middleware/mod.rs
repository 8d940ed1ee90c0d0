//! The middleware around an app's routes, and the extractors that identify a caller by asking the providers.

pub mod caller;
pub mod chain;
pub mod extractors;
pub mod layer;
pub mod provider;
