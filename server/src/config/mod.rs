//! Settings, read once at start from flags, the environment and `config.toml`.

mod auth;
pub mod file;
mod modes;
mod oidc;
mod reader;
mod redis_url;
pub mod settings;
mod sources;
mod storage;

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
    time::Duration,
};

use picket_api::auth::Secret;
use tracing::level_filters::LevelFilter;

pub use self::{
    auth::{account_settings, auth_settings},
    modes::{active_modes, any_mode_is_configured},
    reader::Reader,
    sources::{Flags, Origin},
};
use crate::{
    auth::{PasswordRules, Redis},
    db::Location,
    library::BucketSettings,
    site::Site,
};

/// All but the sign-in settings, which only `serve` and `check` insist on.
pub struct Config {
    pub listen: SocketAddr,
    pub timeouts: Timeouts,
    pub site: Site,
    pub log_level: LevelFilter,
    pub log_as_json: bool,
    pub metrics_token: Option<Secret>,
    pub data_dir: PathBuf,
    pub database: Location,
    /// Without one, image files are in the data folder.
    pub bucket: Option<BucketSettings>,
    pub redis: Option<Redis>,
    pub max_upload_bytes: u64,
    pub max_pixels: u64,
    pub password_rules: PasswordRules,
}

#[derive(Clone, Copy)]
pub struct Timeouts {
    /// For a request's headers to arrive, and so also for an idle connection.
    pub headers: Duration,
    /// For each silence within a request's body.
    pub body: Duration,
    pub shutdown: Duration,
}

impl Config {
    pub fn load(flags: &Flags) -> anyhow::Result<Self> {
        let mut reader = Reader::new(flags)?;
        let config = Self::read(&mut reader);
        reader.finish()?;
        Ok(config)
    }

    pub fn read(reader: &mut Reader) -> Self {
        use settings::*;
        let data_dir = PathBuf::from(reader.text(DATA_DIR).unwrap_or_default());
        let address =
            reader.parse_with(BIND, "an IP address, such as 127.0.0.1 or 0.0.0.0", |text| match text {
                "localhost" => Some(Ipv4Addr::LOCALHOST.into()),
                _ => text.trim_matches(['[', ']']).parse().ok(),
            });
        Self {
            listen: SocketAddr::new(
                address.unwrap_or(Ipv4Addr::LOCALHOST.into()),
                reader.number(PORT, 0..=u16::MAX),
            ),
            timeouts: Timeouts {
                headers: Duration::from_secs(reader.number(HEADER_TIMEOUT, 1..=86_400)),
                body: Duration::from_secs(reader.number(BODY_TIMEOUT, 1..=86_400)),
                shutdown: Duration::from_secs(reader.number(SHUTDOWN_TIMEOUT, 0..=86_400)),
            },
            log_as_json: reader
                .parse_with(LOG_FORMAT, "text or json", |text| {
                    ["text", "json"].contains(&text).then_some(text == "json")
                })
                .unwrap_or_default(),
            metrics_token: auth::bearer_token(reader, METRICS_TOKEN),
            site: reader.parse(PUBLIC_URL, "a URL such as https://example.org/pics").unwrap_or_default(),
            log_level: reader.parse(LOG_LEVEL, "error, warn, info or debug").unwrap_or(LevelFilter::INFO),
            database: storage::database(reader, &data_dir),
            bucket: storage::bucket(reader),
            data_dir,
            redis: reader.parse_with(
                REDIS_URL,
                "a URL such as redis://:password@127.0.0.1:6379/0",
                redis_url::parse,
            ),
            max_upload_bytes: reader.number(MAX_UPLOAD_BYTES, 1..=1 << 40),
            max_pixels: reader.number(MAX_PIXELS, 1..=1 << 40),
            password_rules: password_rules(reader),
        }
    }
}

fn password_rules(reader: &mut Reader) -> PasswordRules {
    let min_length = reader.number(settings::MIN_PASSWORD_LENGTH, 1..=256);
    // A host who allows short passwords would otherwise find nearly all of them refused anyway.
    reader.default_to(settings::CHECK_PASSWORD_STRENGTH, min_length >= 8);
    PasswordRules { min_length, check_strength: reader.flag(settings::CHECK_PASSWORD_STRENGTH) }
}
