//! Gets a password without putting it on the command line, where other users could read it.

use std::io::{self, IsTerminal, Read};

use anyhow::{Context, ensure};
use picket_api::auth::Secret;

use crate::{random, text};

#[derive(clap::Args)]
pub struct NewPassword {
    /// Read the password from standard input. Without this, it is asked for, or made up and printed
    #[arg(long)]
    password_stdin: bool,
}

/// A password, and whether we made it up and so must show it.
pub struct Chosen {
    pub password: Secret,
    generated: bool,
}

impl NewPassword {
    pub fn choose(&self) -> anyhow::Result<Chosen> {
        if self.password_stdin {
            return Ok(Chosen { password: read_stdin()?, generated: false });
        }
        if io::stdin().is_terminal() {
            let password = rpassword::prompt_password("New password (leave empty for a random one): ")?;
            if !password.is_empty() {
                ensure!(
                    password == rpassword::prompt_password("Once more: ")?,
                    "the two differ; nothing was changed"
                );
                return Ok(Chosen { password: password.into(), generated: false });
            }
        }
        Ok(Chosen::random())
    }
}

impl Chosen {
    /// 100 bits, in groups that are easy to type on a phone, without letters that look like digits.
    pub fn random() -> Self {
        const ALPHABET: &[u8; 32] = b"23456789abcdefghijkmnpqrstuvwxyz";
        let group = |_| random::bytes::<5>().map(|byte| char::from(ALPHABET[usize::from(byte % 32)]));
        let groups: Vec<String> = (0..4).map(group).map(String::from_iter).collect();
        Self { password: groups.join("-").into(), generated: true }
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
