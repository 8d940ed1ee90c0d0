//! Reads a JSON sidecar: Google Takeout's, ExifTool's, or the list of tags that other exporters write.

use chrono::{DateTime, TimeDelta};
use picket_api::folders::json::{Field, Keyword, fields, hidden_as, keywords};
use picket_query::{TakenAt, fold};
use serde_json::Value;

use super::{
    candidates::{Candidates, Rank},
    tag_list::may_hide_private,
};

/// Every time zone's offset from UTC is a multiple of this.
const ZONE_STEP_SECONDS: i64 = 15 * 60;
/// How far two records of one moment may differ. A phone notes the time once for the file and once for its
/// upload.
const LEEWAY_SECONDS: i64 = 5;

/// Adds a sidecar's values to `exported`. ExifTool's JSON only repeats what was in the file, so its dates and
/// captions go to `embedded`. serde_json limits nesting to 128 levels.
pub fn read(
    bytes: &[u8],
    filename: &str,
    exported: &mut Candidates,
    embedded: &mut Candidates,
) -> Result<(), String> {
    let text = picket_base_text::decode(bytes).map_err(|cause| cause.to_string())?;
    let json: Value = serde_json::from_str(&text).map_err(|cause| format!("it is not JSON: {cause}"))?;
    let records = json.as_array().map_or(std::slice::from_ref(&json), Vec::as_slice);
    // ExifTool writes one record for each file. If none names this picture, any of them may describe it.
    let names_this_file = |record: &&Value| {
        let name = record["SourceFile"].as_str().and_then(|path| path.rsplit(['/', '\\']).next());
        name.is_some_and(|name| fold(name) == fold(filename))
    };
    let is_file_named = records.iter().any(|record| names_this_file(&record));
    for record in records.iter().filter(|record| !is_file_named || names_this_file(record)) {
        let fields = fields(record);
        read_takeout(record, exported);
        if json.is_array() || record.get("SourceFile").is_some() {
            read_exiftool(&fields, embedded);
        }
        keywords(&fields).iter().for_each(|keyword| add_keyword(keyword, exported));
        if let Some(word) = hidden_as(&fields) {
            exported.mark_private(&format!("Its sidecar marks it as {word}, so it is private"));
        }
    }
    Ok(())
}

fn add_keyword(Keyword { field, text, is_list }: &Keyword, candidates: &mut Candidates) {
    let separators: &[char] = match *field {
        // These are darktable's internal tags, such as the file's format.
        "hierarchicalsubject" if text.starts_with("darktable|") => return,
        "hierarchicalsubject" | "catalogsets" => &['|'],
        "tagslist" | "lastkeywordxmp" | "lastkeywordiptc" => &['/'],
        "xpkeywords" => &[';'],
        _ if *is_list => &[','],
        _ => &[],
    };
    text.split(separators).for_each(|keyword| candidates.add_keyword(keyword));
    candidates.is_private |= *is_list && text.lines().any(may_hide_private);
}

fn read_exiftool(fields: &[Field], candidates: &mut Candidates) {
    let texts = |names: &'static str| {
        let named = |name| fields.iter().filter(move |field| field.name == name);
        names.split('|').flat_map(named).filter_map(|field| field.value.as_str())
    };
    for (rank, dates, captions) in [
        (
            Rank::Preferred,
            "datetimeoriginal|subsecdatetimeoriginal|datetimecreated|datecreated",
            "description|imagedescription|caption-abstract",
        ),
        (Rank::Fallback, "createdate|datetimedigitized", "title|headline|objectname"),
    ] {
        texts(dates).for_each(|date| candidates.add_date_text(rank, date));
        texts(captions).for_each(|caption| candidates.add_caption(rank, caption));
    }
}

fn read_takeout(json: &Value, candidates: &mut Candidates) {
    let stamp = &json["photoTakenTime"]["timestamp"];
    let seconds = stamp.as_i64().or_else(|| stamp.as_str()?.parse().ok());
    let moment = seconds.and_then(|seconds| DateTime::from_timestamp(seconds, 0));
    candidates.add_date(Rank::Preferred, moment.and_then(|moment| TakenAt::new(moment.naive_utc(), Some(0))));
    if json.get("photoTakenTime").or(json.get("creationTime")).or(json.get("title")).is_some() {
        candidates.add_caption(Rank::Preferred, json["description"].as_str().unwrap_or_default());
    }
}

/// Converts Takeout's `moment`, which is in UTC, to the camera's local time. If the picture's `own` date is
/// the same moment in some time zone, it is kept. Otherwise someone has corrected the date, and Takeout's
/// wins.
pub fn to_camera_time(moment: TakenAt, own: Option<TakenAt>) -> TakenAt {
    let in_own_zone = |own: TakenAt| {
        let ahead = (own.clock - moment.clock).num_seconds() + LEEWAY_SECONDS;
        let is_a_zone = ahead.rem_euclid(ZONE_STEP_SECONDS) <= 2 * LEEWAY_SECONDS;
        match (own.offset_minutes, i32::try_from(ahead.div_euclid(60)).ok()?) {
            (Some(known), _) => {
                TakenAt::new(moment.clock.checked_add_signed(TimeDelta::minutes(known.into()))?, Some(known))
            }
            (None, _) if !is_a_zone => None,
            // Google treats local time as UTC when it does not know the zone.
            (None, 0) => Some(own),
            (None, minutes) => TakenAt::new(own.clock, Some(minutes)),
        }
    };
    own.and_then(in_own_zone).unwrap_or(moment)
}
