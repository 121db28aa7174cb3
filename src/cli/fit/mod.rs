//! `fit`: a tool's figures from measurements.

mod forces;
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
    /// Turn the mean forces of slots at several feeds into a material's six coefficients
    Forces(forces::Args),
}

pub fn run(args: Args) -> Result<ExitCode> {
    match args.what {
        What::Modes(args) => modes::run(&args)?,
        What::Forces(args) => forces::run(&args)?,
    }
    Ok(ExitCode::SUCCESS)
}
