//! Reads `REDIS_URL`. Generated passwords are full of `/`, `#` and `@`, and few people encode them.

/// Percent-encodes what stands before the last `@`, leaving alone what is encoded already.
pub fn encode_credentials(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return url.to_owned() };
    let Some((credentials, address)) = rest.rsplit_once('@') else { return url.to_owned() };
    let bytes = credentials.as_bytes();
    let is_escape =
        |at: usize| bytes.get(at + 1..at + 3).is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit));
    let encode = |(at, &byte): (usize, &u8)| {
        if byte.is_ascii_alphanumeric() || byte == b':' || byte == b'%' && is_escape(at) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    format!("{scheme}://{}@{address}", bytes.iter().enumerate().map(encode).collect::<String>())
}
