//! Reads an upload from a multipart form, writing its file to disk as it arrives.

use axum::{
    extract::{
        DefaultBodyLimit, FromRequest, Multipart, Request,
        multipart::{Field, MultipartError},
    },
    http::{StatusCode, header},
};
use picket_base::extract::MAX_BODY_BYTES;
use picket_library::{Error, IncomingFile, Library, Result, Upload, UploadFields};
use picket_media::{Details, MAX_SIDECAR_BYTES, Sidecar, parse_typed_tags};

const TEXT_FIELDS: [&str; 5] = ["tags", "caption", "takenAt", "embedded", "keepEdits"];
const MAX_SIDECARS: usize = 16;

pub async fn read_upload(library: &Library, request: Request) -> Result<Upload> {
    let max_bytes = library.ingest.limits().max_upload_bytes;
    let refuse = |error| refusal(&error, max_bytes);
    let mut form = open_form(request, max_bytes).await?;
    let (mut received, mut fields, mut texts) = (None, UploadFields::default(), Texts::default());
    while let Some(mut field) = form.next_field().await.map_err(refuse)? {
        match field.name() {
            Some("file") if received.is_none() => {
                let mut file = library.ingest.receive().await?;
                while let Some(chunk) = field.chunk().await.map_err(refuse)? {
                    file.write(&chunk).await?;
                }
                received = Some((file, filename_of(&field)));
            }
            Some("file") => return Err(Error::InvalidRequest("Send one file in each request".into())),
            Some("sidecar") if fields.sidecars.len() < MAX_SIDECARS => {
                let used: usize = fields.sidecars.iter().map(|sidecar| sidecar.bytes.len()).sum();
                let bytes = read_field(&mut field, MAX_SIDECAR_BYTES - used, max_bytes).await?;
                let bytes = bytes.ok_or_else(|| over_the_limit("sidecars", MAX_SIDECAR_BYTES))?;
                fields.sidecars.push(Sidecar { name: filename_of(&field), bytes });
            }
            Some("sidecar") => {
                return Err(Error::TooLarge(format!("A file can have {MAX_SIDECARS} sidecars")));
            }
            Some(name) if TEXT_FIELDS.contains(&name) => {
                let (name, used) =
                    (name.to_owned(), texts.0.iter().map(|(name, text)| name.len() + text.len()).sum());
                let bytes = read_field(&mut field, MAX_BODY_BYTES.saturating_sub(used), max_bytes).await?;
                let bytes = bytes.filter(|_| used < MAX_BODY_BYTES);
                texts.add(
                    name,
                    bytes.ok_or_else(|| over_the_limit("tags and other texts", MAX_BODY_BYTES))?,
                )?;
            }
            // A misspelt `tags` would otherwise publish a picture that was meant to be private.
            _ => {
                return Err(Error::InvalidRequest(
                    "The form's only fields are file and tags, caption, takenAt, embedded, sidecar and keepEdits".into(),
                ));
            }
        }
    }
    let (file, filename) =
        received.ok_or_else(|| Error::InvalidRequest("The form has no file field".into()))?;
    fields.tags = parse_typed_tags(&Vec::from_iter(texts.all("tags")).join(","))?;
    fields.details = Details::from_texts(texts.last("takenAt"), texts.last("caption"))?;
    (fields.takes_embedded, fields.keeps_edits) = (texts.flag("embedded")?, texts.flag("keepEdits")?);
    Ok(Upload { file, filename, fields })
}

/// `None` if it is longer than `room`.
async fn read_field(field: &mut Field<'_>, room: usize, max_file_bytes: u64) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    while let Some(chunk) = field.chunk().await.map_err(|error| refusal(&error, max_file_bytes))? {
        bytes.extend_from_slice(&chunk);
        if bytes.len() > room {
            return Ok(None);
        }
    }
    Ok(Some(bytes))
}

fn over_the_limit(what: &str, bytes: usize) -> Error {
    Error::TooLarge(format!("The {what} are over the limit of {} KiB", bytes / 1024))
}

/// The form's text fields, by name.
#[derive(Default)]
struct Texts(Vec<(String, String)>);

impl Texts {
    fn add(&mut self, name: String, bytes: Vec<u8>) -> Result<()> {
        let text = String::from_utf8(bytes).map_err(|_| match name.as_str() {
            "tags" => Error::InvalidTag("The tags are not in UTF-8".into()),
            _ => Error::InvalidRequest(format!("The field {name} is not in UTF-8")),
        })?;
        self.0.push((name, text));
        Ok(())
    }

    fn all(&self, wanted: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(name, _)| name == wanted).map(|(_, text)| text.as_str())
    }

    /// A field that was left blank says nothing.
    fn last(&self, name: &str) -> Option<&str> {
        self.all(name).last().filter(|text| !text.trim().is_empty())
    }

    fn flag(&self, name: &str) -> Result<bool> {
        let text = self.last(name).unwrap_or("false");
        text.parse().map_err(|_| Error::InvalidRequest(format!("The field {name} is true or false")))
    }
}

/// Raises the limit on the body to the file's, plus the allowances for the rest of the form.
async fn open_form(mut request: Request, max_file_bytes: u64) -> Result<Multipart> {
    let limit = max_file_bytes + (MAX_BODY_BYTES + MAX_SIDECAR_BYTES) as u64;
    let declared =
        request.headers().get(header::CONTENT_LENGTH).and_then(|text| text.to_str().ok()?.parse().ok());
    if declared.is_some_and(|length: u64| length > limit) {
        return Err(IncomingFile::too_large(max_file_bytes));
    }
    DefaultBodyLimit::max(limit.try_into().unwrap_or(usize::MAX)).apply(&mut request);
    let form = Multipart::from_request(request, &()).await;
    form.map_err(|_| {
        Error::UnsupportedType("Send the picture as multipart/form-data, in a field named file".into())
    })
}

/// Browsers escape these three in a file's name, and nothing else: a `%` of its own comes as it is.
fn filename_of(field: &Field) -> String {
    field.file_name().unwrap_or_default().replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n")
}

fn refusal(error: &MultipartError, max_file_bytes: u64) -> Error {
    match error.status() {
        StatusCode::PAYLOAD_TOO_LARGE => IncomingFile::too_large(max_file_bytes),
        _ => Error::InvalidRequest(format!("The upload was cut off or malformed: {}", error.body_text())),
    }
}
