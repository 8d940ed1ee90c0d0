//! Tests that start the real `picket` binary on a free port, and talk to it as a client would.

#![allow(clippy::unwrap_used)]

mod accounts;
mod auth;
mod library;
mod operating;
mod routes;
mod scaling;
mod security;
mod serving;
mod settings;
mod sharing;
mod support;
