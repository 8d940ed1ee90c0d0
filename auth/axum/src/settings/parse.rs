//! Reads and checks the settings of the active sign-in mode.

use std::net::IpAddr;

use ipnet::IpNet;
use picket_auth_types::{
    App,
    auth::{Method, Secret},
};
use picket_base::settings::{MAKE_A_SECRET, MIN_SECRET_LENGTH, Read};

use super::{
    reader::Reader,
    table::*,
    values::{AccountSettings, DEFAULT_ACCESS_KEY, Mode, OwnerPassword, OwnerSettings, Parsed},
};
use crate::{
    audit::Retention,
    credentials::password::{PasswordHash, PasswordRules},
    db::Redis,
    site::Site,
};

const TEN_YEARS: u32 = 10 * 365 * 86_400;

pub fn parse(reader: &mut Reader, app: &App, modes: &[Method]) -> Parsed {
    let mode = match modes.first() {
        Some(Method::Owner) => Mode::Owner(owner(reader, app)),
        Some(Method::Basic) => basic(reader),
        Some(Method::AccessKey) => Mode::AccessKey {
            bootstrap: reader
                .secret(BOOTSTRAP_PASSWORD)
                .unwrap_or_else(|| DEFAULT_ACCESS_KEY.to_owned().into()),
            session_seconds: reader.number_or(SESSION_SECONDS, 604_800, TEN_YEARS),
        },
        Some(Method::Accounts | Method::Oidc | Method::Proxy) => {
            Mode::Accounts(Box::new(accounts(reader, modes)))
        }
        Some(Method::Disabled) => Mode::Disabled,
        Some(Method::Custom) => Mode::Custom {
            name: reader.text(AUTH_MODE).unwrap_or_default().trim().to_lowercase(),
            session_seconds: reader.number_or(SESSION_SECONDS, 7200, TEN_YEARS),
        },
        // This is also the placeholder after a reported problem, which stops start-up anyway.
        _ => Mode::Token,
    };
    if modes == [Method::Token] {
        reader.required(API_BEARER_TOKEN, MAKE_A_SECRET);
    }
    let network = |text: &str| text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(IpNet::from));
    Parsed {
        site: reader
            .parse_with(PUBLIC_URL, "a URL such as https://example.org/app", Site::parse)
            .unwrap_or_default(),
        database_url: reader.secret(DATABASE_URL),
        redis: redis(reader),
        password_rules: password_rules(reader),
        allows_insecure: reader.flag_or(ALLOW_INSECURE, false),
        api_token: reader.bearer_token(API_BEARER_TOKEN).map(Secret::from),
        public_read: public_read(reader, &mode),
        attempts_per_minute: reader.number_or(LOGIN_ATTEMPTS_PER_MINUTE, 5, 1_000_000),
        recent_sign_in_seconds: reader.number_or(RECENT_SIGN_IN_SECONDS, 600, TEN_YEARS),
        remember_seconds: remember_seconds(reader, modes),
        audit: Retention {
            days: reader.number_or(AUDIT_DAYS, 365, 36_500),
            entries: reader.number_or(AUDIT_ENTRIES, 100_000, u32::MAX),
        },
        trusted_proxies: reader.list(
            TRUSTED_PROXIES,
            "addresses or CIDR ranges, with commas between",
            network,
        ),
        mode,
    }
}

/// Reads `REMEMBER_SECONDS` in the modes that take a password. A provider or a proxy decides for itself who stays
/// signed in.
fn remember_seconds(reader: &mut Reader, modes: &[Method]) -> Option<u32> {
    use Method::{AccessKey, Accounts, Custom, Owner};
    modes.iter().find(|mode| matches!(mode, Owner | AccessKey | Accounts | Custom))?;
    reader.default_to(REMEMBER_SECONDS, 30 * 86_400);
    Some(reader.number(REMEMBER_SECONDS, 0..=TEN_YEARS))
}

fn accounts(reader: &mut Reader, modes: &[Method]) -> AccountSettings {
    #[cfg(not(feature = "oidc"))]
    if modes.contains(&Method::Oidc) {
        reader.problem(AUTH_MODE, "oidc needs picket-auth's `oidc` feature, which this build lacks.");
    }
    AccountSettings {
        passwords: modes.contains(&Method::Accounts),
        #[cfg(feature = "oidc")]
        oidc: modes.contains(&Method::Oidc).then(|| super::oidc::oidc_settings(reader)).flatten(),
        proxy: modes.contains(&Method::Proxy).then(|| super::proxy::proxy_settings(reader)).flatten(),
        session_seconds: reader.number_or(SESSION_SECONDS, 7200, TEN_YEARS),
    }
}

#[cfg(feature = "redis")]
fn redis(reader: &mut Reader) -> Option<Redis> {
    reader.parse_with(
        REDIS_URL,
        "a URL such as redis://:password@127.0.0.1:6379/0, or rediss:// for TLS",
        Redis::open,
    )
}

#[cfg(not(feature = "redis"))]
fn redis(reader: &mut Reader) -> Option<Redis> {
    reader.text(REDIS_URL)?;
    reader.problem(REDIS_URL, "needs picket-auth's `redis` feature, which this build lacks.");
    None
}

fn password_rules(reader: &mut Reader) -> PasswordRules {
    let min_length = reader.number_or(MIN_PASSWORD_LENGTH, 8, 256) as usize;
    // An operator who allows short passwords would otherwise find nearly all of them refused anyway.
    PasswordRules { min_length, check_strength: reader.flag_or(CHECK_PASSWORD_STRENGTH, min_length >= 8) }
}

fn owner(reader: &mut Reader, app: &App) -> OwnerSettings {
    let set_it =
        app.commands.set_up.map_or("Set it".to_owned(), |command| format!("Run `{command}`, or set it"));
    let secret = reader.required(JWT_SECRET_KEY, &format!("{set_it}. {MAKE_A_SECRET}"));
    for setting in [JWT_SECRET_KEY, JWT_PREVIOUS_SECRET_KEY] {
        if reader.text(setting).is_some_and(|secret| secret.len() < MIN_SECRET_LENGTH) {
            reader.problem(setting, format!("needs {MIN_SECRET_LENGTH} bytes or more. {MAKE_A_SECRET}"));
        }
    }
    let token_seconds = reader.number_or(JWT_EXPIRY_SECONDS, 86_400, TEN_YEARS);
    let previous_secret = reader.secret(JWT_PREVIOUS_SECRET_KEY);
    OwnerSettings {
        jwt_secret: secret.into(),
        previous_secret: previous_secret.map(|previous| {
            (previous, reader.number_or(JWT_PREVIOUS_SECRET_SECONDS, token_seconds, TEN_YEARS))
        }),
        token_seconds,
        username: reader.required(OWNER_USERNAME, &format!("{set_it} to the name you will sign in with.")),
        password: owner_password(reader, &set_it),
    }
}

fn owner_password(reader: &mut Reader, set_it: &str) -> OwnerPassword {
    match (reader.given(OWNER_PASSWORD), reader.given(OWNER_PASSWORD_HASH)) {
        (None, Some(_)) => {
            let expected = "a whole Argon2 or bcrypt hash. A shell or compose file may have eaten its `$` signs: \
                            put it in 'single quotes' (in compose, write `$$`), or use OWNER_PASSWORD_HASH_FILE";
            let hash = reader.parse_with(OWNER_PASSWORD_HASH, expected, PasswordHash::parse);
            return hash.map_or(OwnerPassword::Plain(Secret::default()), OwnerPassword::Hashed);
        }
        (Some(_), Some(_)) => {
            reader.problem(OWNER_PASSWORD, "and OWNER_PASSWORD_HASH are both set. Keep one.")
        }
        (_, None) => {}
    }
    OwnerPassword::Plain(reader.required(OWNER_PASSWORD, &format!("{set_it} or OWNER_PASSWORD_HASH.")).into())
}

fn basic(reader: &mut Reader) -> Mode {
    let token = reader.required(BASIC_AUTH_TOKEN, "Set it to the password that people will type.");
    if token.trim().is_empty() && reader.given(BASIC_AUTH_TOKEN).is_some() {
        Mode::Disabled
    } else {
        Mode::Basic(token.into())
    }
}

fn public_read(reader: &mut Reader, mode: &Mode) -> bool {
    let wanted = reader.flag_or(PUBLIC_READ, matches!(mode, Mode::Owner(_) | Mode::Token));
    let behind_basic = matches!(mode, Mode::Basic(_));
    if wanted && behind_basic {
        reader.report.warnings.push("PUBLIC_READ is ignored: HTTP Basic covers every page".to_owned());
    }
    wanted && !behind_basic
}
