//! Creates passkeys and signs in with them, through WebAuthn. Errors are messages for the user.

mod json;

use js_sys::{Object, Reflect};
use wasm_bindgen::prelude::*;
use web_sys::AbortSignal;

// web-sys still counts these as unstable.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = PublicKeyCredential, js_name = isConditionalMediationAvailable)]
    async fn can_autofill() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_namespace = ["navigator", "credentials"], js_name = create)]
    async fn create_credential(options: &Object) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_namespace = ["navigator", "credentials"], js_name = get)]
    async fn get_credential(options: &Object) -> Result<JsValue, JsValue>;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Prompt {
    Dialog,
    /// Offers passkeys in the autofill list of a field marked `autocomplete="username webauthn"`.
    Autofill,
}

/// Creates a passkey, and returns the credential as JSON.
pub async fn create(options: &str) -> Result<String, String> {
    let ceremony = async {
        let request = Object::new();
        Reflect::set(&request, &"publicKey".into(), &json::read_options(options)?)?;
        json::write_credential(&create_credential(&request).await?)
    };
    ceremony.await.map(String::from).map_err(explain)
}

/// Answers a challenge with a passkey, and returns the credential as JSON.
pub async fn sign(options: &str, prompt: Prompt, abort: &AbortSignal) -> Result<String, String> {
    let ceremony = async {
        let request = Object::new();
        Reflect::set(&request, &"publicKey".into(), &json::read_options(options)?)?;
        Reflect::set(&request, &"signal".into(), abort)?;
        if prompt == Prompt::Autofill {
            // A browser that does not know this mediation would open its dialog unasked.
            if !can_autofill().await?.is_truthy() {
                return Err(JsValue::NULL);
            }
            Reflect::set(&request, &"mediation".into(), &"conditional".into())?;
        }
        json::write_credential(&get_credential(&request).await?)
    };
    ceremony.await.map(String::from).map_err(explain)
}

fn explain(error: JsValue) -> String {
    let name = Reflect::get(&error, &"name".into()).ok().and_then(|name| name.as_string());
    match name.as_deref() {
        Some("NotAllowedError" | "AbortError") => {
            "No passkey was used: it was cancelled, or the device has none."
        }
        Some("InvalidStateError") => "This device already has a passkey for you.",
        Some("SecurityError") => "Passkeys do not work at this address. Use the site's public one.",
        _ => "This browser cannot use passkeys here. A newer one may.",
    }
    .to_owned()
}
