//! Reads text files the way editors save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("it is neither UTF-8 nor UTF-16; it may be in a legacy code page. Save it as UTF-8")]
pub struct UnknownEncoding;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every line ending becomes `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, UnknownEncoding> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]);
    let text = text.filter(|text| !text.contains('\0')).ok_or(UnknownEncoding)?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Reads a file that holds one secret, and drops its final newline.
pub fn read_secret(path: &str) -> anyhow::Result<String> {
    let text = decode(&std::fs::read(path)?)?;
    let secret = text.strip_suffix('\n').unwrap_or(&text);
    // An empty secret file is a failed deployment, and must not read as "no password".
    anyhow::ensure!(!secret.trim().is_empty(), "it is empty");
    Ok(secret.to_owned())
}

/// UTF-8 text has no zero bytes, while UTF-16 has one in each ASCII character.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let is_plain = |c: char| !c.is_control() || "\0\t\r\n".contains(c);
    match (zeros(0), zeros(1)) {
        (0, 0) => UTF_8,
        // Damaged UTF-8, which as UTF-16 would pass for Chinese.
        (even, odd)
            if (even + odd) * 4 < bytes.len()
                && str::from_utf8(bytes).is_ok_and(|text| text.chars().all(is_plain)) =>
        {
            UTF_8
        }
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_form_reads_the_same() {
        for text in ["\u{feff}Urząd\r\n写真\r", "Urząd\n写真\n"] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).unwrap(), "Urząd\n写真\n");
            }
        }
    }

    #[test]
    fn a_legacy_code_page_or_a_stray_nul_is_not_guessed_at() {
        assert_eq!(decode("café,private\0".as_bytes()), Err(UnknownEncoding));
        assert_eq!(decode(b"caf\xe9\n"), Err(UnknownEncoding));
    }
}
