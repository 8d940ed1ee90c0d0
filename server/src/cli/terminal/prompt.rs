//! Gets a password without putting it on the command line, where other users could read it.

use std::io::{self, IsTerminal, Read};

use anyhow::{Context, ensure};
use picket_api::auth::Secret;
use picket_base::{random, text};

#[derive(clap::Args)]
pub struct NewPassword {
    /// Read the password from standard input. Without this, it is asked for on a terminal
    #[arg(long)]
    pub password_stdin: bool,
}

/// A password, and whether we made it up and so must show it.
pub struct Chosen {
    pub password: Secret,
    generated: bool,
}

impl NewPassword {
    pub fn choose(&self) -> anyhow::Result<Chosen> {
        let given = self.ask("a random one")?;
        Ok(given.map_or_else(Chosen::random, |password| Chosen { password, generated: false }))
    }

    /// `None` when there is nobody to ask, or they would rather have what `otherwise` names.
    pub fn ask(&self, otherwise: &str) -> anyhow::Result<Option<Secret>> {
        if self.password_stdin {
            return read_stdin().map(Some);
        }
        if io::stdin().is_terminal() {
            let password =
                rpassword::prompt_password(format!("New password (leave empty for {otherwise}): "))?;
            if !password.is_empty() {
                ensure!(
                    password == rpassword::prompt_password("Once more: ")?,
                    "the two differ; nothing was changed"
                );
                return Ok(Some(password.into()));
            }
        }
        Ok(None)
    }
}

impl Chosen {
    pub fn random() -> Self {
        Self { password: random::typeable(4).into(), generated: true }
    }

    pub fn print_if_generated(&self) {
        if self.generated {
            println!("Password: {}", self.password.expose());
        }
    }
}

/// All of standard input, less its final newline.
pub fn read_stdin() -> anyhow::Result<Secret> {
    let mut bytes = Vec::new();
    io::stdin().take(64 * 1024).read_to_end(&mut bytes)?;
    let text = text::decode(&bytes).context("cannot read standard input")?;
    Ok(text.strip_suffix('\n').unwrap_or(&text).to_owned().into())
}
