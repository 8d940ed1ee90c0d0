//! Reads and checks the settings of the active sign-in mode.

use std::net::IpAddr;

use ipnet::IpNet;
use picket_api::auth::{Method, Secret};

use super::{Config, Reader, active_modes, oidc::oidc_settings, settings::*};
use crate::auth::{
    PasswordHash,
    audit::Retention,
    settings::{AccountSettings, AuthSettings, DEFAULT_ACCESS_KEY, Mode, OwnerPassword, OwnerSettings},
};

const MIN_SECRET_LENGTH: usize = 32;
const MAKE_A_SECRET: &str = "Make one with: openssl rand -hex 32";
const TEN_YEARS: u32 = 10 * 365 * 86_400;

pub fn auth_settings(reader: &mut Reader, config: &Config) -> AuthSettings {
    let modes = active_modes(reader);
    let mode = match modes.first() {
        Some(Method::Owner) => Mode::Owner(owner(reader)),
        Some(Method::Token) => Mode::Token,
        Some(Method::Basic) => basic(reader),
        Some(Method::AccessKey) => Mode::AccessKey {
            bootstrap: reader
                .secret(BOOTSTRAP_PASSWORD)
                .unwrap_or_else(|| DEFAULT_ACCESS_KEY.to_owned().into()),
            session_seconds: session_seconds(reader, 604_800),
        },
        Some(Method::Accounts | Method::Oidc) => Mode::Accounts(Box::new(accounts(reader, &modes))),
        Some(Method::Disabled) => Mode::Disabled,
        // A stand-in: the problem has been reported, and stops start-up.
        None => Mode::Token,
    };

    let reachable = !config.listen.ip().is_loopback() || config.site.url().is_some();
    let must_be_secure = !reader.flag(ALLOW_INSECURE) && reachable;
    if must_be_secure && matches!(mode, Mode::Disabled) {
        let fault = "is needed to run with no sign-in where others can reach Picket (BIND is not loopback, or \
                     PUBLIC_URL is set). Choose another AUTH_MODE, or set ALLOW_INSECURE=true.";
        reader.problem(ALLOW_INSECURE, fault);
    }
    let network = |text: &str| text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(IpNet::from));
    AuthSettings {
        api_token: api_token(reader, modes == [Method::Token]),
        public_read: public_read(reader, &mode),
        attempts_per_minute: reader.number(LOGIN_ATTEMPTS_PER_MINUTE, 1..=1_000_000),
        password_rules: config.password_rules,
        recent_sign_in_seconds: reader.number(RECENT_SIGN_IN_SECONDS, 1..=TEN_YEARS),
        audit: Retention {
            days: reader.number(AUDIT_DAYS, 1..=36_500),
            entries: reader.number(AUDIT_ENTRIES, 1..=u32::MAX),
        },
        trusted_proxies: reader.list(
            TRUSTED_PROXIES,
            "addresses or CIDR ranges, with commas between",
            network,
        ),
        site: config.site.clone(),
        redis: config.redis.clone(),
        must_be_secure,
        mode,
    }
}

/// `None` unless the settings are those of `accounts` or `oidc`, whole.
pub fn account_settings(mut reader: Reader) -> Option<AccountSettings> {
    let modes = active_modes(&mut reader);
    let settings =
        matches!(modes.first()?, Method::Accounts | Method::Oidc).then(|| accounts(&mut reader, &modes));
    reader.finish().ok().and(settings)
}

fn accounts(reader: &mut Reader, modes: &[Method]) -> AccountSettings {
    AccountSettings {
        passwords: modes.contains(&Method::Accounts),
        oidc: if modes.contains(&Method::Oidc) { oidc_settings(reader) } else { None },
        session_seconds: session_seconds(reader, 7200),
        check_scope: crate::library::check_scope,
    }
}

fn owner(reader: &mut Reader) -> OwnerSettings {
    let secret = reader.required(JWT_SECRET_KEY, &format!("Run `picket init`, or set it. {MAKE_A_SECRET}"));
    for setting in [JWT_SECRET_KEY, JWT_PREVIOUS_SECRET_KEY] {
        if reader.text(setting).is_some_and(|secret| secret.len() < MIN_SECRET_LENGTH) {
            reader.problem(setting, format!("needs {MIN_SECRET_LENGTH} bytes or more. {MAKE_A_SECRET}"));
        }
    }
    let token_seconds = reader.number(JWT_EXPIRY_SECONDS, 1..=TEN_YEARS);
    let previous_secret = reader.secret(JWT_PREVIOUS_SECRET_KEY).map(|previous| {
        reader.default_to(JWT_PREVIOUS_SECRET_SECONDS, token_seconds);
        (previous, reader.number(JWT_PREVIOUS_SECRET_SECONDS, 1..=TEN_YEARS))
    });
    OwnerSettings {
        jwt_secret: secret.into(),
        previous_secret,
        token_seconds,
        username: reader
            .required(OWNER_USERNAME, "Run `picket init`, or set it to the name you will sign in with."),
        password: owner_password(reader),
    }
}

/// The password and its hash are one setting in two forms, so the stronger source wins.
fn owner_password(reader: &mut Reader) -> OwnerPassword {
    let (plain, hashed) = (reader.origin(OWNER_PASSWORD), reader.origin(OWNER_PASSWORD_HASH));
    if plain.is_some() && plain == hashed {
        reader.problem(OWNER_PASSWORD, "and OWNER_PASSWORD_HASH are both set. Keep one.");
    }
    if hashed.is_some() && (plain.is_none() || hashed < plain) {
        let expected = "a whole Argon2 or bcrypt hash. A shell or compose file may have eaten its `$` signs: \
                        put it in 'single quotes' (in compose, write `$$`), or use OWNER_PASSWORD_HASH_FILE";
        let hash = reader.parse_with(OWNER_PASSWORD_HASH, expected, PasswordHash::parse);
        return hash.map_or(OwnerPassword::Plain(Secret::default()), OwnerPassword::Hashed);
    }
    OwnerPassword::Plain(
        reader.required(OWNER_PASSWORD, "Run `picket init`, or set it or OWNER_PASSWORD_HASH.").into(),
    )
}

fn basic(reader: &mut Reader) -> Mode {
    let token = reader.required(BASIC_AUTH_TOKEN, "Set it to the password that people will type.");
    if token.trim().is_empty() { Mode::Disabled } else { Mode::Basic(token.into()) }
}

fn api_token(reader: &mut Reader, required: bool) -> Option<Secret> {
    if required {
        reader.required(API_BEARER_TOKEN, MAKE_A_SECRET);
    }
    bearer_token(reader, API_BEARER_TOKEN)
}

pub fn bearer_token(reader: &mut Reader, setting: &Setting) -> Option<Secret> {
    let expected = format!("{MIN_SECRET_LENGTH} or more ASCII characters, with no spaces. {MAKE_A_SECRET}");
    let usable =
        |token: &str| token.len() >= MIN_SECRET_LENGTH && token.bytes().all(|byte| byte.is_ascii_graphic());
    reader.parse_with(setting, &expected, |token| usable(token).then(|| token.to_owned().into()))
}

fn public_read(reader: &mut Reader, mode: &Mode) -> bool {
    reader.default_to(PUBLIC_READ, matches!(mode, Mode::Owner(_) | Mode::Token));
    let wanted = reader.flag(PUBLIC_READ);
    let behind_basic = matches!(mode, Mode::Basic(_));
    if wanted && behind_basic {
        reader.warnings.push("PUBLIC_READ is ignored: HTTP Basic covers every page".to_owned());
    }
    wanted && !behind_basic
}

fn session_seconds(reader: &mut Reader, default: u32) -> u32 {
    reader.default_to(SESSION_SECONDS, default);
    reader.number(SESSION_SECONDS, 1..=TEN_YEARS)
}
