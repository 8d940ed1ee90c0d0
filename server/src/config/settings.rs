//! The table of every setting. `docs/configuration.md` explains them, and a test keeps the two in step.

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
}

const fn setting(name: &'static str, key: &'static str) -> Setting {
    Setting { name, key, alias: None, default: None, secret: false }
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
    ALLOW_INSECURE = "server.allow_insecure";
    SHARE_LINKS = "server.share_links".or("true");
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
    MAX_PIXELS = "limits.max_pixels".or("210000000");

    // From here on, `picket-auth` has the defaults.
    AUTH_MODE = "auth.mode";
    PUBLIC_READ = "auth.public_read";
    LOGIN_ATTEMPTS_PER_MINUTE = "auth.login_attempts_per_minute";
    MIN_PASSWORD_LENGTH = "auth.min_password_length";
    CHECK_PASSWORD_STRENGTH = "auth.check_password_strength";
    RECENT_SIGN_IN_SECONDS = "auth.recent_sign_in_seconds";
    AUDIT_DAYS = "audit.days";
    AUDIT_ENTRIES = "audit.entries";
    SESSION_SECONDS = "auth.session_seconds";
    REMEMBER_SECONDS = "auth.remember_seconds";
    API_BEARER_TOKEN = "auth.api_bearer_token".secret();
    BASIC_AUTH_TOKEN = "server.auth_token".alias("VPO_AUTH_TOKEN").secret();
    BOOTSTRAP_PASSWORD = "auth.bootstrap_password".alias("SD_BOOTSTRAP_PASSWORD").secret();

    JWT_SECRET_KEY = "jwt.secret_key".secret();
    JWT_EXPIRY_SECONDS = "jwt.expiry_seconds";
    JWT_PREVIOUS_SECRET_KEY = "jwt.previous_secret_key".secret();
    JWT_PREVIOUS_SECRET_SECONDS = "jwt.previous_secret_seconds";
    OWNER_USERNAME = "owner.username";
    OWNER_PASSWORD = "owner.password".secret();
    OWNER_PASSWORD_HASH = "owner.password_hash".secret();

    OIDC_ISSUER = "oidc.issuer";
    OIDC_CLIENT_ID = "oidc.client_id";
    OIDC_CLIENT_SECRET = "oidc.client_secret".secret();
    OIDC_CLIENT_AUTH = "oidc.client_auth";
    OIDC_SCOPES = "oidc.scopes";
    OIDC_AUDIENCE = "oidc.audience";
    OIDC_EXTRA_AUDIENCES = "oidc.extra_audiences";
    OIDC_DEVICE_CLIENT_ID = "oidc.device_client_id";
    OIDC_CA_FILE = "oidc.ca_file";
    OIDC_GROUPS_CLAIM = "oidc.groups_claim";
    OIDC_GROUP_ROLES = "oidc.group_roles";
    OIDC_REQUIRE_ROLE = "oidc.require_role";
    OIDC_ACCEPT_UNTYPED_TOKENS = "oidc.accept_untyped_tokens";

    PROXY_USER_HEADER = "proxy.user_header";
    PROXY_EMAIL_HEADER = "proxy.email_header";
    PROXY_GROUPS_HEADER = "proxy.groups_header";
    PROXY_GROUPS_SEPARATOR = "proxy.groups_separator";
    PROXY_GROUP_ROLES = "proxy.group_roles";
    PROXY_REQUIRE_ROLE = "proxy.require_role";
    PROXY_LOGOUT_URL = "proxy.logout_url";
    PROXY_SECRET = "proxy.secret".secret();
}

pub fn named(name: &str) -> Option<&'static Setting> {
    ALL.iter().copied().find(|setting| setting.name == name)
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

    #[test]
    fn the_table_has_every_setting_that_sign_in_asks_for() {
        for mode in ["owner", "token", "basic", "access-key", "accounts,oidc", "proxy"] {
            picket_auth::Settings::read(picket_api::auth::app(), |name| {
                assert!(super::named(name).is_some(), "{name}");
                (name == "AUTH_MODE").then(|| mode.to_owned())
            });
        }
    }
}
