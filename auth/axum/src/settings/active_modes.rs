//! Decides which sign-in modes are on.

use picket_auth_types::auth::Method::{self, AccessKey, Accounts, Basic, Custom, Oidc, Owner, Proxy, Token};
use picket_base::settings::{Read, Setting};

use super::{reader::Reader, table::*};

/// The settings whose presence shows that a mode is wanted.
const IMPLYING_SETTINGS: [(Method, &[&Setting]); 4] = [
    (Owner, &[JWT_SECRET_KEY, OWNER_USERNAME, OWNER_PASSWORD, OWNER_PASSWORD_HASH]),
    (Basic, &[BASIC_AUTH_TOKEN]),
    (AccessKey, &[BOOTSTRAP_PASSWORD]),
    (Oidc, &[OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET]),
];

/// The other settings that only some modes use.
const MODE_SETTINGS: [(&[Method], &[&Setting]); 5] = [
    (&[Accounts, Owner, AccessKey, Custom], &[REMEMBER_SECONDS]),
    (&[AccessKey, Accounts, Oidc, Custom], &[SESSION_SECONDS]),
    (&[Owner], &[JWT_EXPIRY_SECONDS, JWT_PREVIOUS_SECRET_KEY, JWT_PREVIOUS_SECRET_SECONDS]),
    (
        &[Oidc],
        &[
            OIDC_CLIENT_AUTH,
            OIDC_SCOPES,
            OIDC_AUDIENCE,
            OIDC_EXTRA_AUDIENCES,
            OIDC_DEVICE_CLIENT_ID,
            OIDC_CA_FILE,
            OIDC_GROUPS_CLAIM,
            OIDC_GROUP_ROLES,
            OIDC_REQUIRE_ROLE,
            OIDC_ACCEPT_UNTYPED_TOKENS,
        ],
    ),
    // The proxy mode trusts headers, so it is never turned on by inference.
    (
        &[Proxy],
        &[
            PROXY_USER_HEADER,
            PROXY_EMAIL_HEADER,
            PROXY_GROUPS_HEADER,
            PROXY_GROUPS_SEPARATOR,
            PROXY_GROUP_ROLES,
            PROXY_REQUIRE_ROLE,
            PROXY_LOGOUT_URL,
            PROXY_SECRET,
        ],
    ),
];

pub fn sets_up_a_mode(reader: &Reader) -> bool {
    let mut implying =
        IMPLYING_SETTINGS.iter().flat_map(|(_, settings)| *settings).chain([&API_BEARER_TOKEN]);
    implying.any(|name| reader.given(name).is_some())
        || reader.given(AUTH_MODE).is_some_and(|mode| mode.trim() != Owner.name())
}

/// Returns one mode, or `accounts` and `oidc`. Any other name is `Custom` until it is known whether the app has it. The
/// list is empty if a problem was reported.
pub fn active_modes(reader: &mut Reader) -> Vec<Method> {
    let modes = reader.given(AUTH_MODE).map_or_else(|| inferred_mode(reader), |text| named_modes(&text));
    if let [mode] = modes[..] {
        reader.default_to(AUTH_MODE, mode.name());
    }
    let implying = IMPLYING_SETTINGS.iter().map(|(mode, settings)| (std::slice::from_ref(mode), *settings));
    for (used_by, settings) in implying.chain(MODE_SETTINGS).filter(|_| !modes.is_empty()) {
        for name in settings.iter().filter(|_| !used_by.iter().any(|mode| modes.contains(mode))) {
            if has_text(reader, name) {
                reader
                    .report
                    .warnings
                    .push(format!("{name} is ignored: the {} mode is not active", used_by[0].name()));
            }
        }
    }
    modes
}

fn named_modes(text: &str) -> Vec<Method> {
    let named =
        |name: &str| Method::ALL.iter().copied().find(|mode| mode.name().eq_ignore_ascii_case(name.trim()));
    match text.split(',').map(named).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[mode]) => vec![mode],
        Some([Accounts, Oidc] | [Oidc, Accounts]) => vec![Accounts, Oidc],
        _ => vec![Custom],
    }
}

fn inferred_mode(reader: &mut Reader) -> Vec<Method> {
    let present = |(mode, settings): &(Method, &[&'static Setting])| {
        Some((*mode, *settings.iter().find(|name| has_text(reader, name))?))
    };
    match IMPLYING_SETTINGS.iter().filter_map(present).collect::<Vec<_>>()[..] {
        [(mode, _)] => vec![mode],
        [] if reader.given(API_BEARER_TOKEN).is_some() => vec![Token],
        // A blank Basic token turns sign-in off, but only if no other mode has settings.
        [] if reader.given(BASIC_AUTH_TOKEN).is_some() => vec![Basic],
        [] => vec![Owner],
        ref several => {
            let found =
                Vec::from_iter(several.iter().map(|(mode, name)| format!("{} ({name})", mode.name())))
                    .join(", ");
            reader.problem(
                AUTH_MODE,
                format!("is not set, and there are settings for {found}. Set it to the one you want."),
            );
            Vec::new()
        }
    }
}

fn has_text(reader: &Reader, setting: &Setting) -> bool {
    reader.given(setting).is_some_and(|text| !text.trim().is_empty())
}
