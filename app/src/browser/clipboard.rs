//! Copying. The Clipboard API exists only on https and localhost, and a home network is often neither.

use js_sys::{Array, Object, Promise, Reflect};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    CanvasRenderingContext2d, ClipboardItem, HtmlCanvasElement, HtmlDocument, HtmlImageElement,
    HtmlTextAreaElement,
};

pub fn can_copy_images() -> bool {
    window().is_secure_context()
}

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

/// As PNG, the one image type that every clipboard takes.
pub async fn copy_image(image: &HtmlImageElement) -> Result<(), JsValue> {
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(image.natural_width());
    canvas.set_height(image.natural_height());
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element(image, 0.0, 0.0)?;

    // Safari wants the write to begin during the click, so the item holds a promise of the bytes.
    let png = Promise::new(&mut |resolve, _| _ = canvas.to_blob(&resolve));
    let formats = Object::new();
    Reflect::set(&formats, &"image/png".into(), &png)?;
    let item = ClipboardItem::new_with_record_from_str_to_blob_promise(&formats)?;
    JsFuture::from(window().navigator().clipboard().write(&Array::of1(&item))).await.map(drop)
}
