//! The fields of a JSON sidecar that can hide a picture, as Google Takeout, ExifTool and other exporters write them.

use serde_json::Value;

use super::is_one_of;

/// The names of each flag, and the word for a picture that has it.
const FLAGS: [(&str, &str); 5] = [
    ("inlockedfolder|locked|islocked", "locked"),
    ("trashed|istrashed|intrash|deleted|isdeleted", "deleted"),
    ("archived|isarchived", "archived"),
    ("hidden|ishidden", "hidden"),
    ("private|isprivate", "private"),
];
const KEYWORDS: &str = "people|tags|keywords|subject|hierarchicalsubject|tagslist|catalogsets|xpkeywords|\
                        lastkeywordxmp|lastkeywordiptc|keywordinfo";

pub struct Field<'a> {
    /// In lower case and without ExifTool's group, so `XMP-dc:Subject` is `subject`.
    pub name: String,
    pub value: &'a Value,
}

pub struct Keyword<'a> {
    /// The name of the field that it is in.
    pub field: &'a str,
    pub text: String,
    /// It was the field's whole value, and so may be several keywords with separators between them.
    pub is_list: bool,
}

/// The fields of an object or a list of objects, with those of the objects within them.
pub fn fields(json: &Value) -> Vec<Field<'_>> {
    let records = json.as_array().map_or(std::slice::from_ref(json), Vec::as_slice);
    let (mut objects, mut fields) = (Vec::from_iter(records.iter().rev()), Vec::new());
    while let Some(object) = objects.pop() {
        for (key, value) in object.as_object().into_iter().flatten() {
            let name = key.rsplit(':').next().unwrap_or(key).trim().replace('_', "").to_ascii_lowercase();
            // `exiftool -l` wraps each value in an object.
            fields.push(Field { name, value: value.get("val").unwrap_or(value) });
            objects.extend(value.is_object().then_some(value));
        }
    }
    fields
}

/// The word for why the picture is hidden, such as `locked`, if a flag says that it is.
pub fn hidden_as(fields: &[Field]) -> Option<&'static str> {
    fields.iter().find_map(|Field { name, value }| {
        let text = value.as_str().map(|text| text.trim().to_ascii_lowercase());
        if is_one_of(name, "privacy|visibility") {
            return is_one_of(&text?, "private|hidden|locked|archive|archived").then_some("hidden");
        }
        let is_set = match text {
            Some(text) => !text.is_empty() && !means_no(&text),
            None => *value == true || (value.is_number() && value.as_f64() != Some(0.0)),
        };
        FLAGS.iter().find(|(names, _)| is_set && is_one_of(name, names)).map(|(_, word)| *word)
    })
}

/// Anything else counts as yes, so that a flag which is not understood still hides.
pub(super) fn means_no(lower_case: &str) -> bool {
    is_one_of(lower_case, "no|n|false|0")
}

pub fn keywords<'a>(fields: &'a [Field]) -> Vec<Keyword<'a>> {
    let mut keywords = Vec::new();
    for Field { name, value: whole } in fields {
        // ExifTool numbers the levels of an MWG keyword tree.
        let is_wanted = is_one_of(name, KEYWORDS)
            || name.trim_end_matches(|c: char| c.is_ascii_digit()) == "hierarchicalkeywords";
        let mut values = Vec::from_iter(is_wanted.then_some(*whole));
        while let Some(value) = values.pop() {
            let text = match value {
                Value::String(text) => Some(text.clone()),
                // ExifTool writes the keyword 2019 as a number.
                Value::Number(number) => number.as_u64().map(|number| number.to_string()),
                Value::Array(entries) => {
                    values.extend(entries.iter().rev());
                    None
                }
                _ => {
                    let inner = ["Children", "Hierarchy", "Keyword", "name", "tag"];
                    values.extend(inner.into_iter().filter_map(|key| value.get(key)));
                    None
                }
            };
            keywords.extend(text.map(|text| Keyword { field: name, text, is_list: whole.is_string() }));
        }
    }
    keywords
}
