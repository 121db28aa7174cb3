//! `fit`: a tool's figures from measurements.

mod hits;
mod modes;

use std::process::ExitCode;

use anyhow::Result;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    what: What,
}

#[derive(clap::Subcommand)]
enum What {
    /// Turn a tap test into a tool's modes, printed as entries for the configuration
    Modes(modes::Args),
}

pub fn run(args: Args) -> Result<ExitCode> {
    match args.what {
        What::Modes(args) => modes::run(&args)?,
    }
    Ok(ExitCode::SUCCESS)
}
