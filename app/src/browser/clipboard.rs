//! Copies a picture to the clipboard, which works only on https and localhost.

use js_sys::{Array, Object, Promise, Reflect};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{CanvasRenderingContext2d, ClipboardItem, HtmlCanvasElement, HtmlImageElement};

pub fn can_copy_images() -> bool {
    window().is_secure_context()
}

/// Copies the image as a PNG, the one image type that every clipboard accepts.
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
