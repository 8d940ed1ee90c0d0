//! Who is signed in. Nothing here knows of images.
//!
//! Read it in this order: [`state`] is a pure state machine; [`context`] puts it in a signal;
//! [`flows`] and [`login`] talk to the server and feed the machine events; [`guard`] acts on the result.

mod confirmation;
mod context;
mod countdown;
mod direct_login;
mod error;
mod facts;
mod flows;
mod guard;
mod login;
mod passkey;
mod session;
mod state;
mod tabs;
mod token_store;

pub use confirmation::ConfirmationDialog;
pub use context::{Auth, provide_auth, use_auth};
pub use direct_login::{CodeField, DirectLogin};
pub use error::AuthError;
pub use facts::IdentityFacts;
pub use guard::{Guard, Unreachable, login_path};
pub use login::Login;
pub use passkey::PasskeyButton;
pub use session::Identity;
