//! Reads the files that make up a job.

use std::path::Path;

use anyhow::Result;

use super::terminal;
use crate::config::Config;
use crate::files::read_program;
use crate::gcode::Program;
use crate::monitor::{Job, Route};
use crate::program;

pub fn parse(path: &Path, text: &str, config: &Config) -> Result<Program> {
    let progress = terminal::progress("Reading", Some(text.lines().count() as f64));
    program::read(path, text, config, |lines| progress.set_position(lines as u64))
}

/// `program` takes the place of the configured one.
pub fn load(mut config: Config, program: Option<&Path>) -> Result<Job> {
    if config.stock.shape.is_none() || config.tools.is_empty() {
        tracing::warn!("{}: without [stock] and a [[tool]] there are alarms, but no samples", config.path.display());
    }
    config.job.program = program.map(Into::into).or(config.job.program);
    let program = config.job.program.as_ref().map(|path| parse(path, &read_program(path)?, &config)).transpose()?;
    let route = program.map(|program| Route::of(&program, config.machine.rapid_feed));
    Ok(Job { blank: config.stock.blank()?, route, config })
}
