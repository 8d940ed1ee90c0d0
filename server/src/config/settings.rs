//! The table of Picket's settings. `docs/configuration.md` explains them, and a test keeps the two in step.

use std::sync::LazyLock;

pub use picket_auth::settings_table::*;
pub use picket_base::settings::Setting;

// A row with no key is declared by `picket-auth`, and is here only for its place in the order.
picket_base::settings_table! {
    BIND = "server.bind".or("127.0.0.1");
    PORT = "server.port".or("8321");
    SHUTDOWN_TIMEOUT = "server.shutdown_timeout".or("30");
    HEADER_TIMEOUT = "server.header_timeout".or("30");
    BODY_TIMEOUT = "server.body_timeout".or("60");
    PUBLIC_URL;
    TRUSTED_PROXIES;
    ALLOW_INSECURE;
    SHARE_LINKS = "server.share_links".or("true");
    LOG_LEVEL = "server.log_level".or("info");
    LOG_FORMAT = "server.log_format".or("text");
    METRICS_TOKEN = "server.metrics_token".secret();

    DATA_DIR = "storage.data_dir".or("./data");
    DATABASE_URL;
    REDIS_URL;
    STORAGE_URL = "storage.storage_url";
    AWS_ENDPOINT_URL = "s3.endpoint_url".alias("AWS_ENDPOINT");
    AWS_REGION = "s3.region".alias("AWS_DEFAULT_REGION");
    AWS_ACCESS_KEY_ID = "s3.access_key_id".secret();
    AWS_SECRET_ACCESS_KEY = "s3.secret_access_key".secret();
    AWS_SESSION_TOKEN = "s3.session_token".secret();
    MAX_UPLOAD_BYTES = "limits.max_upload_bytes".or("52428800");
    MAX_PIXELS = "limits.max_pixels".or("210000000");
}

/// Picket's own settings, followed by the rest of sign-in's.
pub static ALL: LazyLock<Vec<&Setting>> = LazyLock::new(|| {
    let sign_in = picket_auth::settings_table::TABLE.iter().filter(|setting| !TABLE.contains(setting));
    TABLE.iter().chain(sign_in).copied().collect()
});

pub fn named(name: &str) -> Option<&'static Setting> {
    ALL.iter().copied().find(|setting| setting.name == name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_a_row_for_every_setting() {
        let manual = include_str!("../../../docs/configuration.md");
        for setting in super::ALL.iter() {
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
