//! `picket completions`

use std::io::{self, Write};

use clap_complete::Shell;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  picket completions bash > ~/.local/share/bash-completion/completions/picket
  picket completions zsh > \"${fpath[1]}/_picket\"
  picket completions fish > ~/.config/fish/completions/picket.fish")]
pub struct Args {
    shell: Shell,
}

pub fn run(Args { shell }: Args, mut command: clap::Command) -> anyhow::Result<()> {
    // Made in memory first, because the generator panics if its reader goes away.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "picket", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
