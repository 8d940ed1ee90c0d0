//! Reading JSON by the browser's own parser, which adds far less to the download than `serde_json` does.
//! Whole numbers are exact only up to 2^53.

use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

/// No bytes at all read as `()`.
pub fn read<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    serde_wasm_bindgen::from_value(parse(bytes)?).ok()
}

fn parse(bytes: &[u8]) -> Option<JsValue> {
    js_sys::JSON::parse(if bytes.is_empty() { "null" } else { str::from_utf8(bytes).ok()? }).ok()
}
