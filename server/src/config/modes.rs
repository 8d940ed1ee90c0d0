//! Decides which sign-in modes are on.

use picket_api::auth::Method;

use super::{Reader, settings::*};

/// The settings whose presence shows that a mode is wanted.
const EVIDENCE: [(Method, &[&Setting]); 4] = [
    (Method::Owner, &[JWT_SECRET_KEY, OWNER_USERNAME, OWNER_PASSWORD, OWNER_PASSWORD_HASH]),
    (Method::Basic, &[BASIC_AUTH_TOKEN]),
    (Method::AccessKey, &[BOOTSTRAP_PASSWORD]),
    (Method::Oidc, &[OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET]),
];

pub fn any_mode_is_configured(reader: &Reader) -> bool {
    let evidence = EVIDENCE.iter().flat_map(|(_, settings)| *settings);
    evidence.chain([&API_BEARER_TOKEN]).any(|setting| reader.origin(setting).is_some())
}

/// One mode, or `accounts` and `oidc`. Empty when a problem has been reported.
pub fn active_modes(reader: &mut Reader) -> Vec<Method> {
    let modes = if reader.origin(AUTH_MODE).is_some() { named_modes(reader) } else { inferred_mode(reader) };
    if let [mode] = modes[..] {
        reader.default_to(AUTH_MODE, mode.name());
    }
    for setting in ALL {
        let used = setting.modes.is_empty() || setting.modes.iter().any(|mode| modes.contains(mode));
        if !used && !modes.is_empty() && has_text(reader, setting) {
            let warning =
                format!("{} is ignored: the {} mode is not active", setting.name, setting.modes[0].name());
            reader.warnings.push(warning);
        }
    }
    modes
}

fn named_modes(reader: &mut Reader) -> Vec<Method> {
    let expected =
        "one of owner, token, basic, access-key, accounts, oidc and disabled, or \"accounts,oidc\"";
    let named =
        |name: &str| Method::ALL.into_iter().find(|mode| mode.name().eq_ignore_ascii_case(name.trim()));
    let parse = |text: &str| match text.split(',').map(named).collect::<Option<Vec<_>>>()?[..] {
        [mode] => Some(vec![mode]),
        [Method::Accounts, Method::Oidc] | [Method::Oidc, Method::Accounts] => {
            Some(vec![Method::Accounts, Method::Oidc])
        }
        _ => None,
    };
    reader.parse_with(AUTH_MODE, expected, parse).unwrap_or_default()
}

fn inferred_mode(reader: &mut Reader) -> Vec<Method> {
    let present = |(mode, settings): &(Method, &[&Setting])| {
        settings.iter().find(|setting| has_text(reader, setting)).map(|setting| (*mode, setting.name))
    };
    match EVIDENCE.iter().filter_map(present).collect::<Vec<_>>()[..] {
        [(mode, _)] => vec![mode],
        [] if reader.origin(API_BEARER_TOKEN).is_some() => vec![Method::Token],
        // A blank Basic token asks for an open library, but never outvotes a real credential.
        [] if reader.origin(BASIC_AUTH_TOKEN).is_some() => vec![Method::Basic],
        [] => vec![Method::Owner],
        ref several => {
            let found: Vec<String> =
                several.iter().map(|(mode, name)| format!("{} ({name})", mode.name())).collect();
            let found = found.join(", ");
            reader.problem(
                AUTH_MODE,
                format!("is not set, and there are settings for {found}. Set it to the one you want."),
            );
            Vec::new()
        }
    }
}

fn has_text(reader: &Reader, setting: &Setting) -> bool {
    reader.origin(setting).is_some() && reader.text(setting).is_some_and(|text| !text.trim().is_empty())
}
