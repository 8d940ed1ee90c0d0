//! Reads a person out of a provider's claims, which come in many shapes.

use picket_base::clock::SECOND;
use serde_json::{Map, Value};

use crate::{refusal, settings::oidc::OidcSettings, users::ExternalUser};

pub type Claims = Map<String, Value>;

/// Builds the user that the claims describe. Returns `None` without a usable `sub`.
pub fn external_user(claims: &Claims, settings: &OidcSettings) -> Option<ExternalUser> {
    let text = |name: &str| claims.get(name)?.as_str().filter(|text| !text.trim().is_empty());
    let subject = text("sub").filter(|subject| !subject.contains('\0'))?;
    let groups = groups(claims, &settings.external_provider.groups_claim).unwrap_or_default();
    Some(ExternalUser {
        issuer: settings.issuer.to_string(),
        subject: subject.to_owned(),
        username: ["preferred_username", "name", "email"]
            .into_iter()
            .find_map(text)
            .unwrap_or(subject)
            .to_owned(),
        email: text("email").map(str::to_owned),
        groups,
        claim_names: claims.keys().take(100).map(|name| name.chars().take(100).collect()).collect(),
    })
}

/// Reads a time claim, in milliseconds. Some providers send 0 for a time that they do not know.
pub fn time(claims: &Claims, claim: &str) -> Option<i64> {
    Some((claims.get(claim)?.as_f64()? * SECOND as f64) as i64).filter(|time| *time > 0)
}

/// Reads the groups claim. Returns `None` if it is absent or null, in which case UserInfo may have it.
pub fn groups(claims: &Claims, claim: &str) -> Option<Vec<String>> {
    // The whole name is tried first: some providers name claims by URL, dots and all.
    let nested = || {
        let mut path = claim.split('.');
        let top = claims.get(path.next()?)?;
        path.try_fold(top, |value, name| value.get(name))
    };
    let value = claims.get(claim).or_else(nested).filter(|value| !value.is_null())?;
    let names: Vec<&str> = match value {
        // No group in the settings can hold a comma.
        Value::String(list) => list.split(',').map(str::trim).filter(|name| !name.is_empty()).collect(),
        Value::Array(several) => several.iter().filter_map(Value::as_str).collect(),
        Value::Object(by_name) => {
            let is_held = |value: &Value| !matches!(value, Value::Null | Value::Bool(false));
            by_name.iter().filter(|(_, value)| is_held(value)).map(|(name, _)| name.as_str()).collect()
        }
        _ => Vec::new(),
    };
    let is_unreadable = value.is_number()
        || value.is_boolean()
        || value.as_array().is_some_and(|all| all.len() != names.len());
    if is_unreadable {
        let cause = "the claim of OIDC_GROUPS_CLAIM must be a list of names, names with commas between, or an \
                     object with names for keys";
        refusal::warn_throttled(cause, &value.to_string());
    }
    Some(names.into_iter().map(str::to_owned).collect())
}
