//! Fits the chatter detector on simulated machines, and measures it on others.
//!
//! ```text
//! cargo bench --bench detector -- fit        # writes crates/dynamics/src/vibration/chatter/fitted.rs
//! cargo bench --bench detector -- measure [--old BINARY]
//! ```

mod baseline;
mod fit;
mod measure;
mod recording;
mod regression;
#[path = "../../tests/support/mod.rs"]
mod support;
mod windows;

use std::path::PathBuf;

use clap::Parser;
use indicatif::ProgressBar;
use rayon::prelude::*;
use recording::Recording;

#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    task: Option<Task>,
    /// Keep the recordings in this folder, and use those that are there. Empty it after a change to the simulator
    #[arg(long, global = true)]
    keep: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, global = true, hide = true)]
    bench: bool,
}

#[derive(clap::Subcommand)]
enum Task {
    Fit,
    Measure(measure::Options),
}

fn main() {
    let Args { task, keep, .. } = Args::parse();
    match task {
        Some(Task::Fit) => fit::run(keep.as_ref()),
        Some(Task::Measure(options)) => measure::run(&options, keep.as_ref()),
        None => measure::run(&measure::Options::parse_from(["measure"]), keep.as_ref()),
    }
}

/// The results are in the order of the seeds.
fn for_each_recording<T: Send>(seeds: &[u64], keep: Option<&PathBuf>, work: impl Fn(&Recording) -> T + Sync) -> Vec<T> {
    let progress = ProgressBar::new(seeds.len() as u64);
    let results = seeds.par_iter().with_max_len(1).map(|&seed| work(&Recording::new(seed, keep)));
    let results = results.inspect(|_| progress.inc(1)).collect();
    progress.finish_and_clear();
    results
}
