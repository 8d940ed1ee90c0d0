//! Hands the sign-in settings to `picket-auth`, wherever each was given.

use std::net::SocketAddr;

use picket_auth::Settings;
use picket_base::settings::Read;

use super::{
    Reader,
    settings::{
        self, CHECK_PASSWORD_STRENGTH, MIN_PASSWORD_LENGTH, OWNER_PASSWORD, OWNER_PASSWORD_HASH, PUBLIC_URL,
        REDIS_URL, Setting,
    },
};
use crate::library;

/// Those that commands use too. The rest need be sound only for serving.
pub const ALWAYS_NEEDED: [&Setting; 4] =
    [PUBLIC_URL, REDIS_URL, MIN_PASSWORD_LENGTH, CHECK_PASSWORD_STRENGTH];

pub fn read(reader: &mut Reader, listen: SocketAddr) -> Settings {
    let given = |name| settings::named(name).filter(|setting| !is_overruled(reader, setting));
    let auth = Settings::read(picket_api::auth::app(), |name| reader.given(given(name)?));
    for (name, default) in auth.defaults() {
        settings::named(name).into_iter().for_each(|setting| reader.default_to(setting, default));
    }
    auth.listening_on(listen).scopes(library::check_scope)
}

pub fn report(reader: &mut Reader, auth: &Settings, is_needed: impl Fn(&Setting) -> bool) {
    for (name, fault) in auth.problems() {
        if let Some(setting) = settings::named(name).filter(|setting| is_needed(setting)) {
            reader.problem(setting, fault);
        }
    }
}

/// The owner's password and its hash are one setting in two forms, so the stronger source wins.
fn is_overruled(reader: &Reader, setting: &Setting) -> bool {
    let forms = [OWNER_PASSWORD, OWNER_PASSWORD_HASH];
    let strongest = forms.iter().filter_map(|form| reader.origin(form)).min();
    forms.contains(&setting) && reader.origin(setting) != strongest
}
