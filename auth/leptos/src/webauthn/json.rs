//! Converts to and from WebAuthn's JSON forms. The browser's own functions for this are missing from Safari before
//! 18.4, and from the credentials that some password managers return.

use js_sys::{Array, ArrayBuffer, Function, JSON, JsString, Object, Reflect, Uint8Array};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;

type Result<T> = std::result::Result<T, JsValue>;

pub fn read_options(json: &str) -> Result<JsValue> {
    let options = JSON::parse(json)?;
    decode(&options, "challenge")?;
    let lists = ["allowCredentials", "excludeCredentials"].map(|name| get(&options, name));
    let listed = lists.iter().filter_map(|list| list.dyn_ref::<Array>()).flat_map(Array::iter);
    for holder in listed.chain(Some(get(&options, "user")).filter(JsValue::is_object)) {
        decode(&holder, "id")?;
    }
    Ok(options)
}

pub fn write_credential(credential: &JsValue) -> Result<JsString> {
    let (theirs, response, json) = (get(credential, "response"), Object::new(), Object::new());
    for name in ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"] {
        let bytes = get(&theirs, name);
        if bytes.is_object() {
            set(&response, name, &encode(&bytes)?)?;
        }
    }
    if let Ok(transports) = get(&theirs, "getTransports").unchecked_into::<Function>().call0(&theirs) {
        set(&response, "transports", &transports)?;
    }
    set(&json, "id", &get(credential, "id"))?;
    set(&json, "rawId", &encode(&get(credential, "rawId"))?)?;
    set(&json, "type", &get(credential, "type"))?;
    set(&json, "response", &response)?;
    set(&json, "clientExtensionResults", &Object::new())?;
    JSON::stringify(&json)
}

/// Replaces the Base64URL text in a field with its bytes.
fn decode(holder: &JsValue, name: &str) -> Result<()> {
    let text = get(holder, name).as_string().unwrap_or_default().replace('-', "+").replace('_', "/");
    let bytes = Vec::from_iter(window().atob(&text)?.chars().map(|letter| letter as u8));
    set(holder, name, &Uint8Array::from(&bytes[..]).buffer())
}

fn encode(buffer: &JsValue) -> Result<JsValue> {
    // A typed array may cover only a part of its buffer.
    let bytes =
        if ArrayBuffer::is_view(buffer) { buffer.clone().unchecked_into() } else { Uint8Array::new(buffer) };
    let text = window().btoa(&String::from_iter(bytes.to_vec().into_iter().map(char::from)))?;
    Ok(text.trim_end_matches('=').replace('+', "-").replace('/', "_").into())
}

fn get(holder: &JsValue, name: &str) -> JsValue {
    Reflect::get(holder, &name.into()).unwrap_or_default()
}

fn set(holder: &JsValue, name: &str, value: &JsValue) -> Result<()> {
    Reflect::set(holder, &name.into(), value).map(drop)
}
