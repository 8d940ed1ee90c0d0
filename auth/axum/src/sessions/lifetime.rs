//! How long a session lasts.

use picket_base::clock::DAY;
use picket_base::clock::MINUTE;
use picket_base::clock::SECOND;
use picket_base::clock::now_ms;
use picket_base::db::Db;

use crate::db::Values;
use crate::error::Result;

const LAST_TURNED_OFF: &str = "remembering_off_at";

/// In milliseconds. With the two equal, a session does not slide.
#[derive(Clone, Copy)]
pub struct Lifetime {
    pub since_last_use: i64,
    pub at_most: i64,
    /// A session from before this time has ended.
    pub valid_from: i64,
}

impl Lifetime {
    pub const LONGEST_SLIDE: i64 = 90 * DAY;

    pub fn fixed(seconds: u32) -> Self {
        let lifetime = i64::from(seconds) * SECOND;
        Self { since_last_use: lifetime, at_most: lifetime, valid_from: 0 }
    }

    pub fn sliding(seconds: u32) -> Self {
        Self { since_last_use: i64::from(seconds) * SECOND, at_most: Self::LONGEST_SLIDE, valid_from: 0 }
    }

    /// For those that ask to stay. What ended when the host turned that off does not come back with it.
    pub async fn remembered(seconds: Option<u32>, db: &Db) -> Result<Option<Self>> {
        match seconds {
            None => Ok(None),
            Some(0) => db.set_value(LAST_TURNED_OFF, &now_ms().to_string()).await.map(|()| None),
            Some(seconds) => {
                let valid_from = db.value(LAST_TURNED_OFF).await?.and_then(|time| time.parse().ok());
                Ok(Some(Self { valid_from: valid_from.unwrap_or_default(), ..Self::sliding(seconds) }))
            }
        }
    }

    pub(super) fn expiry(self, created_at: i64, now: i64) -> i64 {
        (now + self.since_last_use).min(created_at + self.at_most)
    }

    /// Use is noted only this often, so that a page of many requests is not as many writes.
    pub(super) fn granularity(self) -> i64 {
        (self.since_last_use / 100).min(MINUTE)
    }
}
