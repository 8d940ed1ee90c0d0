//! QR codes.

use base64::{Engine, prelude::BASE64_STANDARD};
use qrcode::{QrCode, render::svg};

/// Renders `text` as a QR code in a `data:` URL, for the `src` of an image.
pub fn data_url(text: &str) -> anyhow::Result<String> {
    let image = QrCode::new(text)?.render::<svg::Color>().build();
    Ok(format!("data:image/svg+xml;base64,{}", BASE64_STANDARD.encode(image)))
}
