//! A one-time link, at the moment when it is made.

use picket_auth_types::accounts::Invitation;
use picket_base_ui::{format, navigation::absolute_url};

use crate::settings::{Outcome, ShownOnce};

pub fn show_link(Invitation { user, token, expires_at, .. }: Invitation, page: &str) -> Outcome {
    let until = format::date_and_time(expires_at);
    Outcome::Secret(ShownOnce {
        title: "One-time link",
        advice: format!(
            "Send this to {} privately. It lets them choose a password, once, until {until}.",
            user.username
        ),
        text: absolute_url(&format!("{page}#{}", token.expose())),
    })
}
