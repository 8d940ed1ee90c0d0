//! The auth context that an app uses. [`flows`] and [`login`] call the server, and send events to the state machine.

mod expiry;
mod flows;
mod handle;
mod login;

pub use self::{
    expiry::{refresh_at_expiry, return_to_proxy_at_expiry, use_time_left},
    handle::{Auth, use_auth},
    login::Login,
};
