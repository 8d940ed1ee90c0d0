//! A JSON sidecar: Google Takeout's, ExifTool's, or the list of tags that other exporters write.

use picket_api::folders::json::{Field, Keyword, fields, hidden_as, keywords};
use serde_json::Value;

use super::{
    list::may_hide_private,
    said::{Rank, Said},
    takeout,
};
use crate::library::words::fold;

/// ExifTool's JSON repeats what was in a file, so its date and caption go into `embedded`.
/// serde_json refuses what is nested over 128 deep.
pub fn read(bytes: &[u8], filename: &str, exported: &mut Said, embedded: &mut Said) -> Result<(), String> {
    let text = picket_base::text::decode(bytes).map_err(|cause| cause.to_string())?;
    let json: Value = serde_json::from_str(&text).map_err(|cause| format!("it is not JSON: {cause}"))?;
    let records = json.as_array().map_or(std::slice::from_ref(&json), Vec::as_slice);
    // ExifTool writes one record for each file. If none names this picture, any of them may be its.
    let is_its = |record: &&Value| {
        let name = record["SourceFile"].as_str().and_then(|path| path.rsplit(['/', '\\']).next());
        name.is_some_and(|name| fold(name) == fold(filename))
    };
    let is_named = records.iter().any(|record| is_its(&record));
    for record in records.iter().filter(|record| !is_named || is_its(record)) {
        let fields = fields(record);
        takeout::read(record, exported);
        if json.is_array() || record.get("SourceFile").is_some() {
            read_exiftool(&fields, embedded);
        }
        keywords(&fields).iter().for_each(|keyword| add_keyword(keyword, exported));
        if let Some(word) = hidden_as(&fields) {
            exported.hide(&format!("Its sidecar marks it as {word}, so it is private"));
        }
    }
    Ok(())
}

fn add_keyword(Keyword { field, text, is_list }: &Keyword, said: &mut Said) {
    let separators: &[char] = match *field {
        // What darktable notes for itself, such as the file's format.
        "hierarchicalsubject" if text.starts_with("darktable|") => return,
        "hierarchicalsubject" | "catalogsets" => &['|'],
        "tagslist" | "lastkeywordxmp" | "lastkeywordiptc" => &['/'],
        "xpkeywords" => &[';'],
        _ if *is_list => &[','],
        _ => &[],
    };
    text.split(separators).for_each(|keyword| said.add_keyword(keyword));
    said.is_private |= *is_list && text.lines().any(may_hide_private);
}

fn read_exiftool(fields: &[Field], said: &mut Said) {
    let texts = |names: &'static str| {
        let named = |name| fields.iter().filter(move |field| field.name == name);
        names.split('|').flat_map(named).filter_map(|field| field.value.as_str())
    };
    for (rank, dates, captions) in [
        (
            Rank::First,
            "datetimeoriginal|subsecdatetimeoriginal|datetimecreated|datecreated",
            "description|imagedescription|caption-abstract",
        ),
        (Rank::Second, "createdate|datetimedigitized", "title|headline|objectname"),
    ] {
        texts(dates).for_each(|date| said.add_written_date(rank, date));
        texts(captions).for_each(|caption| said.add_caption(rank, caption));
    }
}
