//! Hashes and checks passwords, off the async threads.

use std::fmt;

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc},
};
use picket_auth_types::{App, auth::Secret};
use picket_base::workers::Workers;
use zxcvbn::Score;

use crate::error::{Error, Result};

const MAX_PASSWORD_BYTES: usize = 1024;

/// An Argon2 or bcrypt hash, in its usual text form.
#[derive(Clone, PartialEq)]
pub struct PasswordHash(String);

impl PasswordHash {
    pub fn parse(text: &str) -> Option<Self> {
        let is_argon2 = phc::PasswordHash::new(text).is_ok_and(|hash| {
            hash.algorithm.as_str().starts_with("argon2")
                && hash.hash.is_some()
                && argon2::Params::try_from(&hash).is_ok()
        });
        (is_argon2 || text.parse::<bcrypt::HashParts>().is_ok()).then(|| Self(text.to_owned()))
    }

    pub fn from_stored(text: &str) -> Result<Self> {
        Self::parse(text).ok_or_else(|| Error::internal(anyhow::anyhow!("a stored password hash is damaged")))
    }

    /// Accepts a stored hash without checking it, so that one damaged row does not stop other users from being read. A
    /// damaged hash matches no password.
    pub fn even_if_damaged(text: String) -> Self {
        Self(text)
    }

    pub fn is_damaged(&self) -> bool {
        Self::parse(&self.0).is_none()
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    fn argon2id(password: &str) -> Result<Self> {
        let hash = Argon2::default().hash_password(password.as_bytes());
        hash.map(|hash| Self(hash.to_string())).map_err(|cause| Error::internal(anyhow::anyhow!("{cause}")))
    }

    fn matches(&self, password: &str) -> bool {
        match phc::PasswordHash::new(&self.0) {
            Ok(hash) if self.0.starts_with("$argon2") => {
                Argon2::default().verify_password(password.as_bytes(), &hash).is_ok()
            }
            // Other tools hash all of 72 bytes, without the NUL.
            _ => {
                password.len() <= 72
                    && !password.contains('\0')
                    && bcrypt::verify(password, &self.0).unwrap_or(false)
            }
        }
    }
}

impl fmt::Debug for PasswordHash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("[hidden]")
    }
}

/// Whether bcrypt would hash all of the password. It silently drops anything after 72 bytes, counting its closing NUL.
fn fits_bcrypt(password: &str) -> bool {
    password.len() < 72 && !password.contains('\0')
}

/// The rules for a new password. Existing passwords are never checked against them.
#[derive(Clone, Copy, Default)]
pub struct PasswordRules {
    pub min_length: usize,
    pub check_strength: bool,
}

#[derive(Clone)]
pub struct Passwords {
    workers: Workers,
    rules: PasswordRules,
    app: &'static App,
}

impl Passwords {
    pub fn new(app: &'static App, rules: PasswordRules) -> Self {
        Self { workers: Workers::one_per_core(), rules, app }
    }

    /// Refuses a password that is too long. Call it before hashing or verifying one.
    pub fn check_size(password: &Secret) -> Result<()> {
        if password.expose().len() > MAX_PASSWORD_BYTES {
            return Err(Error::InvalidRequest("A password can have at most 1,024 bytes".to_owned()));
        }
        Ok(())
    }

    /// Checks a new password against the rules. `own_names` are words that an attacker would know, such as the user's
    /// name.
    pub async fn check_new(&self, password: &Secret, own_names: &[&str]) -> Result<()> {
        if password.expose().chars().count() < self.rules.min_length {
            return Err(Error::InvalidRequest(format!(
                "The new password needs at least {} characters",
                self.rules.min_length
            )));
        }
        Self::check_size(password)?;
        if !self.rules.check_strength {
            return Ok(());
        }
        let obvious = own_names.iter().chain([&self.app.name]).chain(self.app.obvious_words);
        let (password, obvious) = (password.clone(), Vec::from_iter(obvious.map(|word| word.to_lowercase())));
        self.workers.run(move || check_strength(password.expose(), &obvious)).await?
    }

    pub async fn hash_new(&self, password: &Secret, own_names: &[&str]) -> Result<PasswordHash> {
        self.check_new(password, own_names).await?;
        self.hash(password).await
    }

    pub async fn hash(&self, password: &Secret) -> Result<PasswordHash> {
        let password = password.clone();
        self.workers.run(move || PasswordHash::argon2id(password.expose())).await?
    }

    /// Hashes with bcrypt, or with Argon2id if bcrypt would truncate the password.
    pub async fn hash_preferring_bcrypt(&self, password: &Secret) -> Result<PasswordHash> {
        if !fits_bcrypt(password.expose()) {
            return self.hash(password).await;
        }
        let password = password.clone();
        let hash = self.workers.run(move || bcrypt::hash(password.expose(), bcrypt::DEFAULT_COST)).await?;
        hash.map(PasswordHash).map_err(Error::internal)
    }

    pub async fn verify(&self, password: &Secret, hash: &PasswordHash) -> Result<bool> {
        let (password, hash) = (password.clone(), hash.clone());
        Ok(self.workers.run(move || hash.matches(password.expose())).await?)
    }
}

/// Refuses a password that takes fewer than a million guesses. That rules out the 30,000 commonest leaked passwords and
/// their usual variants, which is enough against a rate-limited attacker.
fn check_strength(password: &str, obvious: &[String]) -> Result<()> {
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
