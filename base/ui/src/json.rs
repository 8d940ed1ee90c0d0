//! Parses JSON with the browser's parser, which adds far less to the download than `serde_json` does. Integers are
//! exact only up to 2^53.

use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

/// Parses `bytes` as a `T`. Empty input parses as `()`.
pub fn read<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    serde_wasm_bindgen::from_value(parse(bytes)?).ok()
}

fn parse(bytes: &[u8]) -> Option<JsValue> {
    js_sys::JSON::parse(if bytes.is_empty() { "null" } else { str::from_utf8(bytes).ok()? }).ok()
}
