//! Who is signed in, as plain data and a state machine. Nothing here needs a browser.

mod error;
mod machine;
mod session;

pub use self::{
    error::AuthError,
    machine::{Access, AuthEvent, AuthState, Phase, RestoreFailure},
    session::{Identity, Session},
};
