//! A sign-in mode of this app's own: everyone in a file that `htpasswd -B` wrote is a writer.
//! It only checks a password. The rate limits, the second factor and the session are the crate's.

use std::path::PathBuf;

use picket_auth::{Error, Member, Secret, SignInMode, async_trait};

pub struct Htpasswd(pub PathBuf);

impl Htpasswd {
    /// Reads the names and hashes. It does so each time, so that a user who is removed loses access at once.
    async fn entries(&self) -> Result<Vec<(String, String)>, Error> {
        let text = tokio::fs::read_to_string(&self.0).await.map_err(outage)?;
        let pairs = text.lines().filter_map(|line| line.trim().split_once(':'));
        Ok(pairs.map(|(name, hash)| (name.to_owned(), hash.to_owned())).collect())
    }
}

#[async_trait]
impl SignInMode for Htpasswd {
    async fn check_password(&self, name: &str, password: &Secret) -> Result<Option<Member>, Error> {
        let entries = self.entries().await?;
        let theirs = entries.iter().find(|(listed, _)| listed == name);
        // An unknown name is checked against someone else's hash, so that it takes as long as a known one.
        let Some((_, hash)) = theirs.or(entries.first()).cloned() else { return Ok(None) };
        let password = password.clone();
        let check = tokio::task::spawn_blocking(move || bcrypt::verify(password.expose(), &hash));
        let is_right = check.await.map_err(outage)?.unwrap_or(false);
        Ok((is_right && theirs.is_some()).then(|| writer(name)))
    }

    async fn find(&self, id: &str) -> Result<Option<Member>, Error> {
        Ok(self.entries().await?.iter().any(|(name, _)| name == id).then(|| writer(id)))
    }
}

fn writer(name: &str) -> Member {
    Member::new(name, name).with_role("writer")
}

fn outage(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::unavailable("The password file", cause)
}
