//! How long a session lasts.

use picket_base::clock::{DAY, MINUTE, SECOND};

/// In milliseconds. With the two equal, a session does not slide.
#[derive(Clone, Copy)]
pub struct Lifetime {
    pub since_last_use: i64,
    pub at_most: i64,
}

impl Lifetime {
    pub const LONGEST_SLIDE: i64 = 90 * DAY;

    pub fn fixed(seconds: u32) -> Self {
        let lifetime = i64::from(seconds) * SECOND;
        Self { since_last_use: lifetime, at_most: lifetime }
    }

    pub fn sliding(seconds: u32) -> Self {
        Self { since_last_use: i64::from(seconds) * SECOND, at_most: Self::LONGEST_SLIDE }
    }

    pub(super) fn expiry(self, created_at: i64, now: i64) -> i64 {
        (now + self.since_last_use).min(created_at + self.at_most)
    }

    /// Use is noted only this often, so that a page of many requests is not as many writes.
    pub(super) fn granularity(self) -> i64 {
        (self.since_last_use / 100).min(MINUTE)
    }
}
