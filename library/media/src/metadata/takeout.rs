//! The date and the caption in Google Takeout's JSON.

use chrono::{DateTime, TimeDelta};
use serde_json::Value;

use super::said::{Rank, Said};
use crate::library::taken::TakenAt;

/// Every zone is a whole number of these from UTC.
const ZONE_STEP_SECONDS: i64 = 15 * 60;
/// A phone notes the moment once for the file and once for its upload.
const LEEWAY_SECONDS: i64 = 5;

pub fn read(json: &Value, said: &mut Said) {
    let stamp = &json["photoTakenTime"]["timestamp"];
    let seconds = stamp.as_i64().or_else(|| stamp.as_str()?.parse().ok());
    let moment = seconds.and_then(|seconds| DateTime::from_timestamp(seconds, 0));
    said.add_date(Rank::First, moment.and_then(|moment| TakenAt::new(moment.naive_utc(), Some(0))));
    if json.get("photoTakenTime").or(json.get("creationTime")).or(json.get("title")).is_some() {
        said.add_caption(Rank::First, json["description"].as_str().unwrap_or_default());
    }
}

/// Takeout gives a moment in UTC. Where the picture's `own` date is that moment in some zone, it is the
/// camera's clock, and stays. Otherwise someone has corrected the date.
pub fn on_the_cameras_clock(moment: TakenAt, own: Option<TakenAt>) -> TakenAt {
    let in_own_zone = |own: TakenAt| {
        let ahead = (own.clock - moment.clock).num_seconds() + LEEWAY_SECONDS;
        let is_a_zone = ahead.rem_euclid(ZONE_STEP_SECONDS) <= 2 * LEEWAY_SECONDS;
        match (own.offset_minutes, i32::try_from(ahead.div_euclid(60)).ok()?) {
            (Some(known), _) => {
                TakenAt::new(moment.clock.checked_add_signed(TimeDelta::minutes(known.into()))?, Some(known))
            }
            (None, _) if !is_a_zone => None,
            // Google takes a clock for UTC when it knows no better.
            (None, 0) => Some(own),
            (None, minutes) => TakenAt::new(own.clock, Some(minutes)),
        }
    };
    own.and_then(in_own_zone).unwrap_or(moment)
}
