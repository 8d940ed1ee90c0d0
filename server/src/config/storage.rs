//! Where records and image files are kept.

use std::path::Path;

use picket_base::settings::Read;
use picket_library::{BucketSettings, db::Location};
use url::Url;

use super::{
    reader::Reader,
    settings::{
        AWS_ACCESS_KEY_ID, AWS_ENDPOINT_URL, AWS_REGION, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN,
        DATABASE_URL, STORAGE_URL,
    },
};

pub fn database(reader: &mut Reader, data_dir: &Path) -> Location {
    let expected = "a URL such as postgres://user:password@127.0.0.1/picket, with any / ? or # in the password \
                    percent-encoded";
    let url = reader.parse_with(DATABASE_URL, expected, |text| {
        let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "postgres" | "postgresql"))?;
        // A password that was cut short by its own punctuation would show up in errors, as a host or a name.
        let is_cut = !url.authority().contains('@') && text.contains('@');
        (!is_cut && !url.path().contains('@') && url.fragment().is_none()).then(|| text.to_owned().into())
    });
    url.map_or_else(|| Location::Sqlite(data_dir.to_owned()), Location::Postgres)
}

pub fn bucket(reader: &mut Reader) -> Option<BucketSettings> {
    let (name, prefix) = reader.parse_with(STORAGE_URL, "a URL such as s3://bucket/prefix", |text| {
        let place = text.strip_prefix("s3://")?;
        let (name, prefix) = place.split_once('/').unwrap_or((place, ""));
        let is_name =
            !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || ".-_".contains(c));
        is_name.then(|| (name.to_owned(), prefix.trim_matches('/').to_owned()))
    })?;
    let endpoint = reader.parse_with(AWS_ENDPOINT_URL, "a URL such as https://s3.example.org", |text| {
        Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https") && !text.contains('@'))
    });
    let fix = "STORAGE_URL needs it: Picket asks no metadata service for keys.";
    Some(BucketSettings {
        name,
        prefix,
        endpoint,
        region: reader.text(AWS_REGION).unwrap_or_else(|| "us-east-1".to_owned()),
        key_id: reader.required(AWS_ACCESS_KEY_ID, fix),
        secret_key: reader.required(AWS_SECRET_ACCESS_KEY, fix).into(),
        session_token: reader.secret(AWS_SESSION_TOKEN),
    })
}
