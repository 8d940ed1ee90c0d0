//! Starts a download that needs a POST request.

use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::HtmlFormElement;

/// Submits a form, so that the browser streams the reply to disk; `fetch` would hold it all in memory.
pub fn download_by_post(url: &str, fields: &[(&str, String)]) -> Result<(), JsValue> {
    let form: HtmlFormElement = document().create_element("form")?.unchecked_into();
    form.set_method("post");
    form.set_action(url);
    // An error page then opens in a new tab instead of replacing the app.
    form.set_target("_blank");
    for (name, value) in fields {
        let field = document().create_element("input")?;
        for (attribute, text) in [("type", "hidden"), ("name", name), ("value", value)] {
            field.set_attribute(attribute, text)?;
        }
        form.append_child(&field)?;
    }
    document().body().ok_or(JsValue::NULL)?.append_child(&form)?;
    let submitted = form.submit();
    form.remove();
    submitted
}
