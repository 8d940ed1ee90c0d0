//! Validates and normalizes user names, e-mail addresses, role names and labels.

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};

pub const MAX_NAME_CHARS: usize = 64;

/// The form in which user names and e-mail addresses are compared.
pub fn key(name: &str) -> String {
    name.trim().nfkc().collect::<String>().to_lowercase()
}

/// Validates a label, which can be any short text on one line.
pub fn label(what: &str, text: &str) -> Result<String> {
    let text = text.trim();
    if text.is_empty() || text.chars().count() > MAX_NAME_CHARS || text.contains(char::is_control) {
        return Err(Error::InvalidRequest(format!(
            "{what} has 1 to {MAX_NAME_CHARS} characters, on one line"
        )));
    }
    Ok(text.to_owned())
}

/// Validates a user name. It cannot hold `@`, so that nobody's name can be another's e-mail address.
pub fn username(text: &str) -> Result<String> {
    if key(text).contains('@') {
        return Err(Error::InvalidRequest(
            "A user name cannot hold @. The e-mail address has its own field".to_owned(),
        ));
    }
    label("A user name", text)
}

/// Validates an e-mail address, where blank means none. No mail is sent, so this only catches typing mistakes.
pub fn email(text: Option<&str>) -> Result<Option<String>> {
    let Some(text) = text.map(str::trim).filter(|text| !text.is_empty()) else { return Ok(None) };
    let has_both_parts =
        text.split_once('@').is_some_and(|(local, host)| !local.is_empty() && !host.is_empty());
    if !has_both_parts || text.len() > 254 || text.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err(Error::InvalidRequest(
            "That is not an e-mail address, such as name@example.org".to_owned(),
        ));
    }
    Ok(Some(text.to_owned()))
}

/// Validates a role name, which must be plain enough for a URL path and for `OIDC_GROUP_ROLES`.
pub fn role(text: &str) -> Result<String> {
    let name = label("A role's name", &key(text))?;
    if !name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_') {
        return Err(Error::InvalidRequest("A role's name has only letters, digits, - and _".to_owned()));
    }
    Ok(name)
}
