//! Refuses new passwords that a guesser would try early, with `zxcvbn`.

use zxcvbn::Score;

use crate::error::Error;
use crate::error::Result;

/// Passes what takes a million guesses or more, which rules out the 30,000 commonest leaked passwords
/// and their usual disguises. Against a guesser who is rate-limited, that is enough.
pub fn check(password: &str, obvious: &[String]) -> Result<()> {
    let words: Vec<&str> = obvious.iter().map(String::as_str).chain(["owner", "admin"]).collect();
    let estimate = zxcvbn::zxcvbn(password, &words);
    if estimate.score() >= Score::Two {
        return Ok(());
    }
    let warning = estimate.feedback().and_then(|feedback| feedback.warning());
    let why = warning.map_or_else(
        || "It is short, or built on a name or a common word.".to_owned(),
        |why| why.to_string(),
    );
    Err(Error::InvalidRequest(format!(
        "That password is too easy to guess. {why} A few unrelated words work well"
    )))
}
