//! The auth context that an app uses. [`flows`] and [`login`] call the server, and send events to the state machine.

mod countdown;
mod flows;
mod handle;
mod login;
mod proxy;

pub use self::{
    countdown::{confirm_when_time_is_up, use_time_left},
    handle::{Auth, use_auth},
    login::Login,
    proxy::return_to_proxy_at_expiry,
};
