//! `manual`: the manual pages and shell completions, for packagers.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;

use super::Command;

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write to
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> Result<ExitCode> {
    let complete = |shell| clap_complete::generate_to(shell, &mut Command::command(), "lobewatch", &folder).map(drop);
    std::fs::create_dir_all(&folder)
        .and_then(|()| clap_mangen::generate_to(Command::command(), &folder))
        .and_then(|()| [Shell::Bash, Shell::Fish, Shell::Zsh].into_iter().try_for_each(complete))
        .with_context(|| format!("{}: cannot write here; name another folder", folder.display()))?;
    Ok(ExitCode::SUCCESS)
}
