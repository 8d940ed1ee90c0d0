//! Reads a person out of a provider's claims, which come in many shapes.

use serde_json::{Map, Value};

use crate::{directory::ExternalUser, settings::oidc::OidcSettings};

pub type Claims = Map<String, Value>;

/// `None` without a usable `sub`.
pub fn external_user(claims: &Claims, settings: &OidcSettings) -> Option<ExternalUser> {
    let text = |name: &str| claims.get(name)?.as_str().filter(|text| !text.trim().is_empty());
    let subject = text("sub").filter(|subject| !subject.contains('\0'))?;
    let groups = groups(claims, &settings.groups_claim).unwrap_or_default();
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
    })
}

/// `None` when the claim is absent or null, in which case UserInfo may have it.
pub fn groups(claims: &Claims, claim: &str) -> Option<Vec<String>> {
    // The whole name is tried first: some providers name claims by URL, dots and all.
    let nested = || {
        let mut path = claim.split('.');
        let top = claims.get(path.next()?)?;
        path.try_fold(top, |value, name| value.get(name))
    };
    match claims.get(claim).or_else(nested)? {
        Value::String(one) => Some(vec![one.clone()]),
        Value::Array(several) => Some(several.iter().filter_map(Value::as_str).map(str::to_owned).collect()),
        _ => None,
    }
}
