//! `replay`: the monitor on a recording.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use lobewatch_core::monitor::Monitor;
use lobewatch_dynamics::time::SensorTime;

use super::feature_table::FeatureTable;
use crate::console::events;
use crate::console::terminal;
use crate::job::LoadedJob;
use crate::learner::{LearnedDiagram, Learners};
use crate::recording::Player;
use crate::store::{Journal, Store};

/// Events are written in batches, since each write waits for the disk.
const EVENTS_PER_WRITE: usize = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// A folder with machine.toml, positions.csv and vibration.wav
    #[arg(value_name = "DIR")]
    recording: PathBuf,
    /// Where samples and alarms are kept
    #[arg(long, value_name = "DB")]
    store: PathBuf,
    /// The NC program that was run, which gives the path between slow reports
    #[arg(long, value_name = "NC")]
    program: Option<PathBuf>,
    /// Only label and alarm, without learning the diagram on the way
    #[arg(long)]
    no_learn: bool,
    /// Write the detector's features and probabilities for each window to this table
    #[arg(long, value_name = "CSV")]
    features: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut player = Player::open(&args.recording)?;
    let job = LoadedJob::load(player.config.clone(), args.program.as_deref())?;
    let mut store = Store::open_or_create(&args.store)?;
    let mut journal = Journal::default();
    let mut monitor = Monitor::new(job.for_monitor(), player.signal, false);
    let mut features = args.features.as_deref().map(FeatureTable::create).transpose()?;
    let progress = terminal::progress("Replaying", player.seconds);
    let mut learners = (!args.no_learn).then(|| Learners::new(&player.config));
    let mut unwritten = Vec::new();
    let mut learning_error = None;
    while let Some((t, input)) = player.next(|sensor_t| monitor.controller_time(SensorTime(sensor_t)).0)? {
        if let Some(table) = &mut features {
            table.write(monitor.take_judged_windows())?;
        }
        let mut events = monitor.handle(&input);
        for query in monitor.take_queries() {
            events.extend(monitor.handle_answer(query.answer()));
        }
        for event in events {
            events::print_alarm(&event, |t| format!("{t:8.2} s"));
            unwritten.push(event);
        }
        let due = learners.as_mut().filter(|learners| learners.are_due(t));
        if unwritten.len() >= EVENTS_PER_WRITE || due.is_some() && !unwritten.is_empty() {
            journal.write(&mut store, &player.config, &std::mem::take(&mut unwritten))?;
            journal.enforce_budget(&mut store, &player.config)?;
        }
        if let Some(learners) = due {
            let update = learners.update(&mut store, t);
            for LearnedDiagram { tool, fit } in update.diagrams {
                monitor.adopt(tool, fit.diagram.clone());
            }
            learning_error = learning_error.or(update.first_error);
        }
        progress.set_position(t as u64);
    }
    unwritten.extend(monitor.finish());
    journal.write(&mut store, &player.config, &unwritten)?;
    journal.enforce_budget(&mut store, &player.config)?;
    drop(progress);
    if let Some(mut table) = features {
        table.write(monitor.take_judged_windows())?;
        table.finish()?;
    }
    events::print_summary(&monitor.status());
    // Reported only now, so that the samples and the other tools lose nothing by it.
    learning_error.map_or(Ok(ExitCode::SUCCESS), Err)
}
