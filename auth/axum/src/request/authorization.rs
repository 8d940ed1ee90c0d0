//! Reads the `Authorization` header.

use axum::http::{HeaderMap, header};
use base64::{Engine, prelude::BASE64_STANDARD};
use picket_auth_types::auth::SPARE_AUTHORIZATION;

/// Replaces a token that is not UTF-8, and matches no credential.
const UNREADABLE: &str = "\u{fffd}";

/// What the `Authorization` header of a request holds.
#[doc(hidden)]
#[derive(PartialEq)]
#[cfg_attr(test, derive(Debug))]
pub enum Authorization<'a> {
    Absent,
    Bearer {
        token: &'a str,
        /// Whether the scheme was spelled `Bearer`, letter for letter.
        exact_case: bool,
    },
    /// The bearer scheme without one clean token after it.
    BrokenBearer,
    /// Only the password is kept, since no mode uses the user name.
    Basic {
        password: Vec<u8>,
    },
    /// Another scheme, perhaps meant for a proxy in front.
    Other,
}

impl<'a> Authorization<'a> {
    pub fn of(headers: &'a HeaderMap) -> Self {
        let all = [header::AUTHORIZATION.as_str(), SPARE_AUTHORIZATION]
            .into_iter()
            .flat_map(|name| headers.get_all(name));
        let mut all = all.map(|value| Self::parse(value.as_bytes()));
        // A proxy may add its own header beside the client's.
        let first = all.next().unwrap_or(Self::Absent);
        if first.is_bearer() { first } else { all.find(Self::is_bearer).unwrap_or(first) }
    }

    /// Whether the scheme is `Bearer`. Such a request never falls back to a cookie, or to being a visitor.
    pub fn is_bearer(&self) -> bool {
        matches!(self, Self::Bearer { .. } | Self::BrokenBearer)
    }

    fn parse(value: &'a [u8]) -> Self {
        let scheme_length = value.iter().position(u8::is_ascii_whitespace).unwrap_or(value.len());
        let (scheme, rest) = value.split_at(scheme_length);
        let credential = rest.strip_prefix(b" ").filter(|credential| {
            !credential.is_empty()
                && credential.iter().all(|byte| byte.is_ascii_graphic() || !byte.is_ascii())
        });
        if scheme.eq_ignore_ascii_case(b"Bearer") {
            let token = credential.map(|token| str::from_utf8(token).unwrap_or(UNREADABLE));
            token.map_or(Self::BrokenBearer, |token| Self::Bearer { token, exact_case: scheme == b"Bearer" })
        } else if scheme.eq_ignore_ascii_case(b"Basic") {
            credential.and_then(basic_password).map_or(Self::Other, |password| Self::Basic { password })
        } else {
            Self::Other
        }
    }
}

fn basic_password(encoded: &[u8]) -> Option<Vec<u8>> {
    let mut pair = BASE64_STANDARD.decode(encoded).ok()?;
    let colon = pair.iter().position(|byte| *byte == b':')?;
    Some(pair.split_off(colon + 1))
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn a_bearer_header_counts_beside_a_proxys_basic() {
        let mut headers = HeaderMap::new();
        assert_eq!(Authorization::of(&headers), Authorization::Absent);
        headers.append(header::AUTHORIZATION, "Basic YTpi".parse().unwrap());
        assert_eq!(Authorization::of(&headers), Authorization::Basic { password: b"b".to_vec() });
        headers.append(header::AUTHORIZATION, "Bearer x".parse().unwrap());
        assert_eq!(Authorization::of(&headers), Authorization::Bearer { token: "x", exact_case: true });
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_clean_token_comes_back_whole(scheme in "[Bb][Ee]are[Rr]", token in "[!-~é]{1,80}") {
            let header = format!("{scheme} {token}");
            let expected = Authorization::Bearer { token: &token, exact_case: scheme == "Bearer" };
            prop_assert_eq!(Authorization::parse(header.as_bytes()), expected);
        }

        #[test]
        fn an_empty_or_spaced_token_is_broken(header in "Bearer( |\t[!-~]+| [!-~]{0,9}[ \t][!-~]{0,9})?") {
            prop_assert_eq!(Authorization::parse(header.as_bytes()), Authorization::BrokenBearer);
        }

        #[test]
        fn basic_splits_at_the_first_colon(user in "[^:]{0,12}", password in "(:|\\PC){0,40}") {
            let header = format!("basic {}", BASE64_STANDARD.encode(format!("{user}:{password}")));
            let expected = Authorization::Basic { password: password.into_bytes() };
            prop_assert_eq!(Authorization::parse(header.as_bytes()), expected);
        }

        #[test]
        fn junk_yields_no_token_that_it_did_not_spell(start in "(Bearer ?|Basic )?", junk in any::<Vec<u8>>()) {
            let header = [start.as_bytes(), &junk].concat();
            if let Authorization::Bearer { token, .. } = Authorization::parse(&header) && token != UNREADABLE {
                prop_assert_eq!(format!("Bearer {token}").into_bytes(), header.clone());
            }
        }
    }
}
