//! Serves the Leptos app, which the build compressed and the binary carries.

use std::borrow::Cow;

use axum::{
    body::Bytes,
    http::{HeaderMap, Method, StatusCode, header},
    response::{AppendHeaders, IntoResponse, Response},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use picket_library::Error;
use rust_embed::Embed;
use sha2::{Digest, Sha256};

use super::{conditional::is_unchanged, error::Result};

#[derive(Embed)]
#[folder = "$OUT_DIR/app"]
struct Files;

/// Only a build with `PICKET_WITHOUT_APP` gets this.
const NOT_BUILT: &str = "<!doctype html><title>Picket</title><p>This build has no app. Run scripts/build.";

/// `index.html`.
pub struct IndexPage(String);

impl IndexPage {
    pub fn load() -> Self {
        let file = Files::get("index.html");
        Self(file.map_or(NOT_BUILT.into(), |file| String::from_utf8_lossy(&file.data).into_owned()))
    }

    /// For a page whose addresses begin with `base_path`. `head` and `rows` are HTML to add.
    pub fn under(&self, base_path: &str, head: &str, rows: &str) -> String {
        let (start, end) = self.0.split_once("<!-- first rows -->").unwrap_or((&self.0, ""));
        start.replacen(r#"<base href="/""#, &format!(r#"{head}<base href="{base_path}/""#), 1) + rows + end
    }

    /// `style` is the text of the page's one `<style>`, if it has any.
    pub fn content_security_policy(&self, style: Option<&str>) -> String {
        let scripts: String = self.script_hashes().map(|hash| format!(" {hash}")).collect();
        let style = style.map(|style| format!(" {}", hash_source(style))).unwrap_or_default();
        format!(
            "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'{scripts}; style-src 'self'{style}; \
         img-src 'self' blob: data:; object-src 'none'; base-uri 'self'; form-action 'self'; \
         frame-ancestors 'none'"
        )
    }

    /// Content-Security-Policy sources for the inline scripts, such as the one that starts the app.
    fn script_hashes(&self) -> impl Iterator<Item = String> {
        let scripts = self
            .0
            .split("<script")
            .skip(1)
            .filter_map(|rest| rest.split_once('>')?.1.split_once("</script>"));
        scripts.filter(|(code, _)| !code.is_empty()).map(|(code, _)| hash_source(code))
    }
}

/// How a Content-Security-Policy names an inline script or style.
pub fn hash_source(code: &str) -> String {
    format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(code)))
}

/// `None` where the page is the answer.
pub fn file_at(method: &Method, path: &str, headers: &HeaderMap) -> Result<Option<Response>> {
    let name = path.trim_start_matches('/');
    let not_found = || Error::NotFound("There is no such route or file".to_owned()).into();
    if !matches!(*method, Method::GET | Method::HEAD) || name.starts_with("api/") || name == "metrics" {
        return Err(not_found());
    }
    // A tab from before an upgrade may ask for a file that is gone, and must not get HTML as WebAssembly.
    if name.contains('.') && name != "index.html" {
        return file(name, headers).ok_or_else(not_found).map(Some);
    }
    Ok(None)
}

fn file(name: &str, request: &HeaderMap) -> Option<Response> {
    let plain = Files::get(name)?;
    let compressed = [("br", "br"), ("gzip", "gz")].into_iter().find_map(|(encoding, extension)| {
        accepts(request, encoding)
            .then(|| Some((Some(encoding), Files::get(&format!("{name}.{extension}"))?)))?
    });
    let (encoding, file) = compressed.unwrap_or((None, plain));

    let etag = format!("\"{}\"", hex::encode(&file.metadata.sha256_hash()[..12]));
    let caching = if has_content_hash(name) { "public, max-age=31536000, immutable" } else { "no-cache" };
    let validators =
        [(header::CACHE_CONTROL, caching), (header::VARY, "Accept-Encoding"), (header::ETAG, &etag)];
    match is_unchanged(request, &etag) {
        Ok(false) => {}
        Ok(true) => return Some((StatusCode::NOT_MODIFIED, validators).into_response()),
        Err(refusal) => return Some(refusal.into_response()),
    }
    let content_type =
        [(header::CONTENT_TYPE, mime_guess::from_path(name).first_or_octet_stream().to_string())];
    let encoding = AppendHeaders(encoding.map(|encoding| (header::CONTENT_ENCODING, encoding)));
    let body = match file.data {
        Cow::Borrowed(bytes) => Bytes::from_static(bytes),
        Cow::Owned(bytes) => bytes.into(),
    };
    Some((validators, content_type, encoding, body).into_response())
}

fn accepts(request: &HeaderMap, encoding: &str) -> bool {
    let accepted =
        request.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok()).unwrap_or_default();
    accepted.split(',').any(|entry| {
        let (name, weight) = entry.split_once(';').unwrap_or((entry, ""));
        name.trim() == encoding && weight.trim().trim_start_matches("q=").parse() != Ok(0.0_f32)
    })
}

/// The build writes a 64-bit hash into a file's name, in hex.
fn has_content_hash(name: &str) -> bool {
    let mut parts = name.split(['-', '.']);
    !name.contains('/')
        && parts.any(|part| part.len() == 16 && part.bytes().all(|byte| byte.is_ascii_hexdigit()))
}
