//! Copies text, with a fallback for plain HTTP. The Clipboard API exists only on https and localhost, and a home
//! network often has neither.

use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{HtmlDocument, HtmlTextAreaElement};

pub async fn copy_text(text: &str) -> Result<(), JsValue> {
    if window().is_secure_context() {
        return JsFuture::from(window().navigator().clipboard().write_text(text)).await.map(drop);
    }
    let field: HtmlTextAreaElement = document().create_element("textarea")?.unchecked_into();
    field.set_class_name("visually-hidden");
    field.set_value(text);
    // Behind an open dialog, nothing can be selected.
    document()
        .query_selector("dialog[open]")?
        .or(document().body().map(Into::into))
        .ok_or(JsValue::NULL)?
        .append_child(&field)?;
    field.select();
    let copied = document().unchecked_into::<HtmlDocument>().exec_command("copy");
    field.remove();
    copied?.then_some(()).ok_or(JsValue::FALSE)
}
