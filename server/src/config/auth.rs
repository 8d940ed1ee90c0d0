//! Hands the sign-in settings to `picket-auth`, wherever each was given.

use std::net::SocketAddr;

use picket_auth::Settings;
use picket_base::settings::Read;
use picket_query::Query;

use super::{
    reader::Reader,
    settings::{self, OWNER_PASSWORD, OWNER_PASSWORD_HASH, Setting},
};
use crate::http::HttpError;

pub fn read(reader: &mut Reader, listen: SocketAddr) -> Settings {
    let given = |name| settings::named(name).filter(|setting| !is_overruled(reader, setting));
    let auth = Settings::read(picket_api::auth::app(), |name| reader.given(given(name)?));
    reader.report_mut().defaults.extend_from_slice(auth.defaults());
    auth.listening_on(listen).scopes(|scope| Query::parse(scope).map(drop).map_err(HttpError::from))
}

pub fn report(reader: &mut Reader, auth: &Settings, is_needed: impl Fn(&Setting) -> bool) {
    for (name, fault) in auth.problems() {
        if let Some(setting) = settings::named(name).filter(|setting| is_needed(setting)) {
            reader.problem(setting, fault);
        }
    }
}

/// The owner's password and its hash are one setting in two forms, so only the form from the higher-priority source
/// counts.
fn is_overruled(reader: &Reader, setting: &Setting) -> bool {
    let forms = [OWNER_PASSWORD, OWNER_PASSWORD_HASH];
    let strongest = forms.iter().filter_map(|form| reader.origin(form)).min();
    forms.contains(&setting) && reader.origin(setting) != strongest
}
