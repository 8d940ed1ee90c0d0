//! How much of a file a request wants, by its `If-Match`, `If-None-Match`, `Range` and `If-Range` (RFC 9110).
//!
//! The `headers` crate does not fit: it ignores a unit in upper case, and refuses a suffix that is longer than the file.

use std::ops::Range;

use axum::http::{HeaderMap, HeaderName, Method, header};

use super::error::{HttpError, Result};

#[derive(Debug, PartialEq)]
pub enum Wanted {
    /// The client has this version already.
    Nothing,
    All,
    Part(Range<u64>),
}

/// Whether the client has this version already. It is an error if it insists on another.
pub fn is_unchanged(request: &HeaderMap, etag: &str) -> Result<bool> {
    if request.contains_key(header::IF_MATCH)
        && !listed(request, header::IF_MATCH).any(|tag| tag == "*" || tag == etag)
    {
        return Err(HttpError::PreconditionFailed);
    }
    Ok(listed(request, header::IF_NONE_MATCH).any(|tag| tag == "*" || tag.trim_start_matches("W/") == etag))
}

fn listed(request: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lines = request.get_all(name).into_iter().filter_map(|value| value.to_str().ok());
    lines.flat_map(|line| line.split(',')).map(str::trim)
}

pub fn wanted(method: &Method, request: &HeaderMap, etag: &str, length: u64) -> Result<Wanted> {
    if is_unchanged(request, etag)? {
        return Ok(Wanted::Nothing);
    }
    // Ranges are defined for GET alone.
    let text =
        |name| request.get(name).and_then(|value| value.to_str().ok()).filter(|_| method == Method::GET);
    let is_same_version = text(header::IF_RANGE).is_none_or(|held| held == etag);
    match text(header::RANGE).filter(|_| is_same_version).and_then(|range| parse_range(range, length)) {
        None => Ok(Wanted::All),
        Some(range) if range.is_empty() => Err(HttpError::RangeNotSatisfiable { length }),
        Some(range) => Ok(Wanted::Part(range)),
    }
}

/// `None` for anything but one well-formed range. A server may answer those with the whole file.
fn parse_range(text: &str, length: u64) -> Option<Range<u64>> {
    let (_, range) = text.split_once('=').filter(|(unit, _)| unit.eq_ignore_ascii_case("bytes"))?;
    match range.trim().split_once('-')? {
        ("", last_few) => Some(length.saturating_sub(last_few.parse().ok()?)..length),
        (first, "") => Some(first.parse().ok()?..length),
        (first, last) => {
            let (first, last): (u64, u64) = (first.parse().ok()?, last.parse().ok()?);
            (first <= last).then_some(first..last.saturating_add(1).min(length))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_ten_bytes(headers: &[(&'static str, &str)]) -> Option<Wanted> {
        let headers =
            headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap())).collect();
        wanted(&Method::GET, &headers, "\"v1\"", 10).ok()
    }

    #[test]
    fn ranges_are_cut_to_the_file_or_refused() {
        for (range, expected) in [
            ("bytes=0-0", Some(Wanted::Part(0..1))),
            ("Bytes=4-", Some(Wanted::Part(4..10))),
            ("bytes=4-", Some(Wanted::Part(4..10))),
            ("bytes=4-18446744073709551615", Some(Wanted::Part(4..10))),
            ("bytes=-3", Some(Wanted::Part(7..10))),
            ("bytes=-30", Some(Wanted::Part(0..10))),
            ("bytes=10-", None),
            ("bytes=-0", None),
            ("bytes=5-4", Some(Wanted::All)),
            ("bytes=0-1,4-5", Some(Wanted::All)),
            ("lines=1-2", Some(Wanted::All)),
        ] {
            assert_eq!(of_ten_bytes(&[("range", range)]), expected, "{range}");
        }
    }

    #[test]
    fn conditions_compare_versions() {
        assert_eq!(of_ten_bytes(&[("if-match", "\"v0\""), ("if-match", "\"v1\"")]), Some(Wanted::All));
        assert_eq!(of_ten_bytes(&[("if-match", "*")]), Some(Wanted::All));
        assert_eq!(of_ten_bytes(&[("if-match", "W/\"v1\""), ("if-none-match", "\"v1\"")]), None);
        assert_eq!(of_ten_bytes(&[("if-none-match", "\"v0\", W/\"v1\"")]), Some(Wanted::Nothing));
        assert_eq!(of_ten_bytes(&[("if-none-match", "\"v0\"")]), Some(Wanted::All));
        assert_eq!(of_ten_bytes(&[("range", "bytes=4-"), ("if-range", "\"v0\"")]), Some(Wanted::All));
        assert_eq!(of_ten_bytes(&[("range", "bytes=4-"), ("if-range", "\"v1\"")]), Some(Wanted::Part(4..10)));
    }
}
