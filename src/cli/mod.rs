//! The command line: one file a command.

mod adopt;
mod check;
mod consent;
mod cut_args;
mod demo;
mod detect;
mod doctor;
mod exclude;
mod export;
mod feature_table;
mod fit;
mod forward;
mod import;
mod init;
mod manual;
mod optimize;
mod output;
mod passthrough;
mod plan;
mod replay;
mod run;
mod sld;

use std::ffi::OsString;
use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::process::ExitCode;

use clap::Parser;

use crate::console::terminal;

const FINDINGS: u8 = 1;
const ERROR: u8 = 2;

/// Watches a milling machine for chatter, and learns its stability lobe diagram from production cuts
#[derive(Parser)]
#[command(name = "lobewatch", version, after_help = "Exit status: 0 fine, 1 findings, 2 error.")]
enum Command {
    /// Watch the monitor at work beside a simulated machine, with no set-up
    Demo(demo::Args),
    /// Write a configuration from a few questions or flags
    Init(Box<init::Args>),
    /// Listen to the machine and the sensor for some seconds, and say what to put right
    Doctor(doctor::Args),
    /// Hold a Grbl controller's port, so that a G-code sender and the monitor can share it
    Passthrough(passthrough::Args),
    /// Monitor a machine: alarm, label its cuts and learn from them
    Run(run::Args),
    /// Run the monitor on a recording, as fast as it can go
    Replay(replay::Args),
    /// Write stored samples and alarms as tables
    Export(export::Args),
    /// Look for chatter in one sound or vibration file
    Detect(detect::Args),
    /// Draw a tool's stability lobe diagram
    Sld(sld::Args),
    /// Propose the next test cut, or write a classic test program
    Plan(plan::Args),
    /// Simulate an NC program: depth, width, collisions and the risk of chatter for every line
    Check(check::Args),
    /// Rewrite an NC program to cut faster, within its limits and without chatter
    Optimize(optimize::Args),
    /// Add cuts that were labelled elsewhere to a store
    Import(import::Args),
    /// Keep samples out of the diagram, or start a tool afresh. It deletes nothing
    Exclude(exclude::Args),
    /// Work out a tool's figures from measurements
    Fit(fit::Args),
    /// Send a store's samples and alarms to the plant's PostgreSQL database
    Forward(forward::Args),
    /// Start this machine's diagrams from those of its twin
    Adopt(adopt::Args),
    /// Write the manual pages, and completions for bash, fish and zsh
    Manual(manual::Args),
}

/// Runs a command as the `lobewatch` program does. The first argument is the program's name.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(usage) => {
            usage.print().ok();
            return if usage.use_stderr() { ERROR.into() } else { ExitCode::SUCCESS };
        }
    };
    terminal::start_logging();
    let outcome = match command {
        Command::Demo(args) => demo::run(args),
        Command::Init(args) => init::run(*args),
        Command::Doctor(args) => doctor::run(args),
        Command::Passthrough(args) => passthrough::run(args),
        Command::Run(args) => run::run(args),
        Command::Sld(args) => sld::run(args),
        Command::Plan(args) => plan::run(args),
        Command::Check(args) => check::run(args),
        Command::Optimize(args) => optimize::run(args),
        Command::Import(args) => import::run(args),
        Command::Exclude(args) => exclude::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Export(args) => export::run(args),
        Command::Detect(args) => detect::run(args),
        Command::Fit(args) => fit::run(args),
        Command::Forward(args) => forward::run(args),
        Command::Adopt(args) => adopt::run(args),
        Command::Manual(args) => manual::run(args),
    };
    terminal::flush_logs();
    outcome.unwrap_or_else(|error| {
        writeln!(io::stderr(), "error: {error:#}").ok();
        ERROR.into()
    })
}

/// Parses an argument that is a number in a range.
fn between(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
    }
}
