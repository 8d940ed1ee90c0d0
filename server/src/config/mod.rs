//! Settings, read once at start from flags, the environment and `config.toml`.

mod auth;
pub mod file;
mod reader;
pub mod settings;
mod sources;
mod storage;

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
};

use picket_api::library::Limits;
use picket_auth::{Database, UserManager};
use picket_base::settings::Read;
use picket_library::db::{Db, Location};
use tracing::level_filters::LevelFilter;

use self::settings::Setting;
pub use self::{
    reader::Reader,
    sources::{Flags, Origin},
};
use crate::http::{self, connections::Timeouts};

/// The settings of each part of the server.
pub struct Config {
    pub listen: SocketAddr,
    pub log_level: LevelFilter,
    pub log_as_json: bool,
    pub database: Location,
    pub http: http::Settings,
    pub library: picket_library::Settings,
    pub auth: picket_auth::Settings,
}

impl Config {
    /// Loads the settings for a command, which works even where a sign-in mode lacks its own settings.
    pub fn load(flags: &Flags) -> anyhow::Result<Self> {
        let mut reader = Reader::new(flags)?;
        let config = Self::read(&mut reader, |_| false);
        reader.finish()?;
        Ok(config)
    }

    /// Reads the settings. Faults in sign-in's are reported only for those that commands need, or that `is_required`
    /// picks.
    pub fn read(reader: &mut Reader, is_required: impl Fn(&Setting) -> bool) -> Self {
        use settings::*;
        let data_dir = PathBuf::from(reader.text(DATA_DIR).unwrap_or_default());
        let listen = listening_address(reader);
        let auth = auth::read(reader, listen);
        let is_json = |text: &str| ["text", "json"].contains(&text).then_some(text == "json");
        let config = Self {
            listen,
            log_level: reader.parse(LOG_LEVEL, "error, warn, info or debug").unwrap_or(LevelFilter::INFO),
            log_as_json: reader.parse_with(LOG_FORMAT, "text or json", is_json).unwrap_or_default(),
            database: storage::database(reader, &data_dir),
            http: http::Settings {
                site: auth.site().clone(),
                timeouts: Timeouts {
                    headers: reader.seconds(HEADER_TIMEOUT, 1..=86_400),
                    body: reader.seconds(BODY_TIMEOUT, 1..=86_400),
                    shutdown: reader.seconds(SHUTDOWN_TIMEOUT, 0..=86_400),
                },
                metrics_token: reader.bearer_token(METRICS_TOKEN).map(Into::into),
                has_links: reader.flag(SHARE_LINKS),
            },
            library: picket_library::Settings {
                data_dir,
                bucket: storage::bucket(reader),
                limits: Limits {
                    upload_scopes: Vec::new(),
                    max_upload_bytes: reader.number(MAX_UPLOAD_BYTES, 1..=1 << 40),
                    max_pixels: reader.number(MAX_PIXELS, 1..=1 << 40),
                },
            },
            auth,
        };
        auth::report(reader, &config.auth, |setting| FOR_COMMANDS.contains(&setting) || is_required(setting));
        config
    }

    /// Returns the sign-in settings, set to share the library's database connections.
    pub async fn auth_in(&self, db: &Db) -> anyhow::Result<picket_auth::Settings> {
        Ok(self.auth.clone().database(Database::from_pools(db.reader().clone(), db.writer().clone()).await?))
    }

    pub async fn user_manager_in(&self, db: &Db) -> anyhow::Result<UserManager> {
        Ok(self.auth_in(db).await?.user_manager().await?)
    }
}

fn listening_address(reader: &mut Reader) -> SocketAddr {
    let expected = "an IP address, such as 127.0.0.1 or 0.0.0.0";
    let address = reader.parse_with(settings::BIND, expected, |text| match text {
        "localhost" => Some(Ipv4Addr::LOCALHOST.into()),
        _ => text.trim_matches(['[', ']']).parse().ok(),
    });
    SocketAddr::new(
        address.unwrap_or(Ipv4Addr::LOCALHOST.into()),
        reader.number(settings::PORT, 0..=u16::MAX),
    )
}
