//! `doctor`: listens to the machine and the sensor, and says what to put right.

mod controller;
mod sensor;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::Result;
use tokio::runtime::Runtime;

use super::links::{self, Consent, Links};
use super::terminal::{self, say};
use super::{FINDINGS, between, job};
use crate::config::{Config, Cure};
use crate::health::{Health, Note};
use crate::monitor::{Input, Report};

#[derive(clap::Args)]
#[command(after_help = "Run it with the spindle turning in air, and jog the machine a little meanwhile.")]
pub struct Args {
    /// The configuration file
    #[arg(short, long, value_name = "FILE")]
    config: PathBuf,
    /// How long to listen
    #[arg(long, default_value = "8", value_parser = between(3.0..=120.0))]
    seconds: f64,
    #[command(flatten)]
    consent: Consent,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let config = Config { cure: Cure::default(), ..Config::load(&args.config)? };
    let (_, sensor) = links::sections(&config)?;
    let (job, runtime) = (job::load(config, None)?, Runtime::new()?);
    let Links { inbox, mut intake, .. } = Links::open(&job.config, &args.consent, Health::quiet(), &runtime)?;
    let (progress, began) = (terminal::progress("Listening", Some(args.seconds)), inbox.clock.now());
    let mut heard: Vec<(f64, Input)> = Vec::new();
    while inbox.clock.now() - began < args.seconds {
        let input = intake.next(Duration::from_millis(100));
        heard.push((inbox.clock.now(), input));
        progress.set_position((inbox.clock.now() - began) as u64);
    }
    runtime.shutdown_timeout(Duration::from_millis(100));
    drop(progress);

    let report = |(_, input): &(f64, Input)| if let Input::Report(report) = input { Some(*report) } else { None };
    let reports: Vec<Report> = heard.iter().filter_map(report).collect();
    let (mut of_sensor, mut of_controller) = (Findings::default(), Findings::default());
    for (topic, note) in inbox.health.notes().iter() {
        if topic.starts_with("sensor") { &mut of_sensor } else { &mut of_controller }.0.push(note.clone());
    }
    controller::examine(&reports, &job, &mut of_controller);
    sensor::examine(&heard, &sensor, &job.config, &mut of_sensor);
    // The first line on a link is often torn.
    let garbled = inbox.health.garbled.load(Ordering::Relaxed);
    if garbled > 5 {
        let remedy = "check `baud` and `format`, and lead the cables away from the spindle's";
        of_sensor.fault(format!("{garbled} lines or packets of the sensor or the controller were garbled"), remedy);
    }
    let faults = of_controller.print("Controller") + of_sensor.print("Sensor");
    say(if faults == 0 { "All is well.".into() } else { format!("{faults} to put right.") });
    Ok(if faults == 0 { ExitCode::SUCCESS } else { FINDINGS.into() })
}

#[derive(Default)]
struct Findings(Vec<Note>);

impl Findings {
    fn fine(&mut self, text: impl Into<String>) {
        self.0.push(Note::fact(text));
    }

    fn fault(&mut self, text: impl Into<String>, remedy: impl Into<String>) {
        self.0.push(Note::fault(text, remedy));
    }

    fn has_fault(&self) -> bool {
        self.0.iter().any(|note| note.remedy.is_some())
    }

    /// Returns the number of faults.
    fn print(&self, title: &str) -> usize {
        say(title);
        for Note { text, remedy } in &self.0 {
            say(remedy
                .as_ref()
                .map_or(format!("  ok   {text}"), |remedy| format!("  FIX  {text}\n       -> {remedy}")));
        }
        say("");
        self.0.iter().filter(|note| note.remedy.is_some()).count()
    }
}
