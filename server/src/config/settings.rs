//! The table of every setting. `docs/configuration.md` explains them, and a test keeps the two in step.

use picket_api::auth::Method::{self, AccessKey, Accounts, Basic, Oidc, Owner};

#[derive(Debug, PartialEq)]
pub struct Setting {
    /// The environment variable, and the name that messages use.
    pub name: &'static str,
    /// The dotted key in `config.toml`.
    pub key: &'static str,
    /// Another environment variable that is read too.
    pub alias: Option<&'static str>,
    pub default: Option<&'static str>,
    /// Never shown, and has a `_FILE` form.
    pub secret: bool,
    /// The modes that use it; none means all.
    pub modes: &'static [Method],
}

const fn setting(name: &'static str, key: &'static str) -> Setting {
    Setting { name, key, alias: None, default: None, secret: false, modes: &[] }
}

impl Setting {
    const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    const fn alias(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    const fn secret(self) -> Self {
        Self { secret: true, ..self }
    }

    const fn only(self, modes: &'static [Method]) -> Self {
        Self { modes, ..self }
    }
}

macro_rules! settings {
    ($($name:ident = $key:literal $(.$option:ident($($argument:expr)?))*;)*) => {
        $(pub const $name: &Setting = &setting(stringify!($name), $key)$(.$option($($argument)?))*;)*
        pub const ALL: &[&Setting] = &[$($name),*];
    };
}

settings! {
    BIND = "server.bind".or("127.0.0.1");
    PORT = "server.port".or("8321");
    SHUTDOWN_TIMEOUT = "server.shutdown_timeout".or("30");
    HEADER_TIMEOUT = "server.header_timeout".or("30");
    BODY_TIMEOUT = "server.body_timeout".or("60");
    PUBLIC_URL = "server.public_url";
    TRUSTED_PROXIES = "server.trusted_proxies";
    ALLOW_INSECURE = "server.allow_insecure".or("false");
    LOG_LEVEL = "server.log_level".or("info");
    LOG_FORMAT = "server.log_format".or("text");
    METRICS_TOKEN = "server.metrics_token".secret();

    DATA_DIR = "storage.data_dir".or("./data");
    DATABASE_URL = "storage.database_url".secret();
    REDIS_URL = "storage.redis_url".secret();
    STORAGE_URL = "storage.storage_url";
    AWS_ENDPOINT_URL = "s3.endpoint_url".alias("AWS_ENDPOINT");
    AWS_REGION = "s3.region".alias("AWS_DEFAULT_REGION");
    AWS_ACCESS_KEY_ID = "s3.access_key_id".secret();
    AWS_SECRET_ACCESS_KEY = "s3.secret_access_key".secret();
    AWS_SESSION_TOKEN = "s3.session_token".secret();
    MAX_UPLOAD_BYTES = "limits.max_upload_bytes".or("52428800");
    MAX_PIXELS = "limits.max_pixels".or("120000000");

    AUTH_MODE = "auth.mode";
    PUBLIC_READ = "auth.public_read";
    LOGIN_ATTEMPTS_PER_MINUTE = "auth.login_attempts_per_minute".or("5");
    MIN_PASSWORD_LENGTH = "auth.min_password_length".or("8");
    CHECK_PASSWORD_STRENGTH = "auth.check_password_strength";
    RECENT_SIGN_IN_SECONDS = "auth.recent_sign_in_seconds".or("600");
    AUDIT_DAYS = "audit.days".or("365");
    AUDIT_ENTRIES = "audit.entries".or("100000");
    SESSION_SECONDS = "auth.session_seconds".only(&[AccessKey, Accounts, Oidc]);
    API_BEARER_TOKEN = "auth.api_bearer_token".secret();
    BASIC_AUTH_TOKEN = "server.auth_token".alias("VPO_AUTH_TOKEN").secret().only(&[Basic]);
    BOOTSTRAP_PASSWORD = "auth.bootstrap_password".alias("SD_BOOTSTRAP_PASSWORD").secret().only(&[AccessKey]);

    JWT_SECRET_KEY = "jwt.secret_key".secret().only(&[Owner]);
    JWT_EXPIRY_SECONDS = "jwt.expiry_seconds".or("86400").only(&[Owner]);
    JWT_PREVIOUS_SECRET_KEY = "jwt.previous_secret_key".secret().only(&[Owner]);
    JWT_PREVIOUS_SECRET_SECONDS = "jwt.previous_secret_seconds".only(&[Owner]);
    OWNER_USERNAME = "owner.username".only(&[Owner]);
    OWNER_PASSWORD = "owner.password".secret().only(&[Owner]);
    OWNER_PASSWORD_HASH = "owner.password_hash".secret().only(&[Owner]);

    OIDC_ISSUER = "oidc.issuer".only(&[Oidc]);
    OIDC_CLIENT_ID = "oidc.client_id".only(&[Oidc]);
    OIDC_CLIENT_SECRET = "oidc.client_secret".secret().only(&[Oidc]);
    OIDC_CLIENT_AUTH = "oidc.client_auth".or("client_secret_basic").only(&[Oidc]);
    OIDC_SCOPES = "oidc.scopes".only(&[Oidc]);
    OIDC_AUDIENCE = "oidc.audience".only(&[Oidc]);
    OIDC_EXTRA_AUDIENCES = "oidc.extra_audiences".only(&[Oidc]);
    OIDC_DEVICE_CLIENT_ID = "oidc.device_client_id".only(&[Oidc]);
    OIDC_CA_FILE = "oidc.ca_file".only(&[Oidc]);
    OIDC_GROUPS_CLAIM = "oidc.groups_claim".or("groups").only(&[Oidc]);
    OIDC_GROUP_ROLES = "oidc.group_roles".only(&[Oidc]);
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_a_row_for_every_setting() {
        let manual = include_str!("../../../docs/configuration.md");
        for setting in super::ALL {
            let row = format!("| `{}` | `{}` |", setting.name, setting.key);
            assert!(manual.contains(&row), "docs/configuration.md lacks {row}");
        }
    }
}
