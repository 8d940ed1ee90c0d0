//! Prevents open redirects after signing in. The app and the OIDC callback share this one check.

const MAX_BYTES: usize = 2048;

/// Returns `candidate` if it is a path of this app (without any sub-path), and `/` otherwise.
pub fn safe_return_url(candidate: &str) -> &str {
    if is_app_path(candidate) { candidate } else { "/" }
}

fn is_app_path(candidate: &str) -> bool {
    let path = candidate.split(['?', '#']).next().unwrap_or_default();
    // Browsers read `\` as `/`, and drop tabs and line breaks, so `/\host` and `/<tab>/host` both leave the site.
    candidate.len() <= MAX_BYTES
        && path.starts_with('/')
        && !path.contains("//")
        && !path.contains(['\\', ' '])
        && !candidate.contains(char::is_control)
        && !path.split('/').any(is_dot_segment)
}

/// `/.//host` resolves to `//host`, and `/..` climbs out of a sub-path.
fn is_dot_segment(segment: &str) -> bool {
    matches!(segment.to_ascii_lowercase().replace("%2e", ".").as_str(), "." | "..")
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use url::Url;

    use super::*;

    #[test]
    fn keeps_paths_of_the_app_exactly() {
        for path in ["/", "/upload?tags=a%26b&x=1#f", "/?q=100%25", "/?q=http://a//b\\c", "/images/x#.."] {
            assert_eq!(safe_return_url(path), path);
        }
    }

    #[test]
    fn sends_everything_else_home() {
        let elsewhere = ["//host", "/\\host", "/\t/host", "https://host", "javascript:alert(1)", " //host"];
        for url in elsewhere.into_iter().chain(["", "upload", "/.//host", "/%2E%2e/x", "/a\r\nSet-Cookie: x"])
        {
            assert_eq!(safe_return_url(url), "/", "{url:?}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_browser_stays_on_the_site_and_under_the_sub_path(
            candidate in r"/?(/|\\|\.|%2e|%2E|%2f|\t|\n| |@|:|\?|#|host|https:|é){0,7}"
        ) {
            let page = Url::parse("https://pics.test/pics/login").unwrap();
            let safe = safe_return_url(&candidate);
            let at_root = page.join(safe).unwrap();
            prop_assert_eq!(at_root.origin(), page.origin());
            prop_assert!(!at_root.path().starts_with("//"));
            let under_sub_path = page.join(&format!("/pics{safe}")).unwrap();
            prop_assert!(under_sub_path.path().starts_with("/pics/"));
        }
    }
}
