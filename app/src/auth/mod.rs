//! Who is signed in. Nothing here knows of images.
//!
//! Read it in this order: [`state`] is a pure state machine; [`context`] puts it in a signal;
//! [`flows`] talks to the server and feeds the machine events; [`guard`] acts on the result.

mod context;
mod countdown;
mod error;
mod facts;
mod flows;
mod guard;
mod session;
mod state;
mod tabs;
mod token_store;

pub use context::{Auth, provide_auth, use_auth};
pub use error::AuthError;
pub use facts::IdentityFacts;
pub use flows::Login;
pub use guard::{Guard, Unreachable, login_path};
pub use session::Identity;
