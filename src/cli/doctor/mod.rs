//! `doctor`: listens to the machine and the sensor, and says what to put right.

mod controller;
mod sensor;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::Result;
use lobewatch_core::monitor::{Input, Notice, Report};
use tokio::runtime::Runtime;

use super::consent::Consent;
use super::{FINDINGS, between};
use crate::config::{Config, Cure};
use crate::console::terminal::{self, say};
use crate::daemon::links::{self, Links};
use crate::health::{Health, Note};
use crate::job::LoadedJob;
use crate::link;

/// How much longer to wait for a first report. For a machine at rest, an MTConnect agent publishes only every 10 s.
const MAX_REPORT_WAIT_S: f64 = 12.0;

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
    let (controller, sensor) = links::sections(&config)?;
    let job = LoadedJob::load(config, None)?;
    let runtime = Runtime::new()?;
    args.consent.warn_before_connecting(&job.config);
    let Links { input_sender, mut input_receiver, .. } = Links::open(&job.config, Health::quiet(), &runtime)?;
    let progress = terminal::progress("Listening", Some(args.seconds));
    let began = input_sender.clock.now();
    let mut arrivals: Vec<Arrival> = Vec::new();
    while input_sender.clock.now() - began
        < args.seconds + if is_report_due(&arrivals) { MAX_REPORT_WAIT_S } else { 0.0 }
    {
        let input = input_receiver.next(Duration::from_millis(100));
        arrivals.push(Arrival { t: input_sender.clock.now(), input });
        progress.set_position((input_sender.clock.now() - began) as u64);
    }
    // Closing the links breaks any request that is under way, and that is no fault of the machine.
    let notes = input_sender.health.notes().clone();
    runtime.shutdown_timeout(Duration::from_millis(100));
    drop(progress);

    let report = |arrival: &Arrival| if let Input::Report(report) = &arrival.input { Some(*report) } else { None };
    let reports: Vec<Report> = arrivals.iter().filter_map(report).collect();
    let mut of_sensor = Checklist::default();
    let mut of_controller = Checklist::default();
    for (topic, note) in notes {
        let checklist = if topic.starts_with("sensor") { &mut of_sensor } else { &mut of_controller };
        checklist.notes.push(note);
    }
    controller::examine(&reports, &job, &mut of_controller);
    sensor::examine(&arrivals, &sensor, &job.config, &mut of_sensor);
    // The first line on a link is often incomplete, so a few garbled ones are normal.
    let garbled = input_sender.health.garbled.load(Ordering::Relaxed);
    if garbled > 5 {
        let has_serial_port = [&controller.address, &sensor.address].into_iter().any(link::is_real_port);
        let remedy = if has_serial_port {
            "check `baud` and `format`, and lead the cables away from the spindle's"
        } else {
            "check `protocol` and `format`"
        };
        of_sensor.fault(format!("{garbled} lines or packets of the sensor or the controller were garbled"), remedy);
    }
    let faults = of_controller.print("Controller") + of_sensor.print("Sensor");
    say(match faults {
        0 if of_controller.untested.is_some() => {
            "All is well so far, but the positions are not yet shown to move.".into()
        }
        0 => "All is well.".into(),
        _ => format!("{faults} to put right."),
    });
    Ok(if faults == 0 { ExitCode::SUCCESS } else { FINDINGS.into() })
}

/// The controller's link is alive, but has not yet reported.
fn is_report_due(arrivals: &[Arrival]) -> bool {
    let mut inputs = arrivals.iter().map(|arrival| &arrival.input);
    !inputs.clone().any(|input| matches!(input, Input::Report(_)))
        && inputs.any(|input| matches!(input, Input::Notice(_, Notice::Alive)))
}

/// An input, and when it arrived by this computer's clock, in seconds.
struct Arrival {
    t: f64,
    input: Input,
}

/// Something that could not be tested, and how to test it.
struct Untested {
    text: &'static str,
    remedy: &'static str,
}

#[derive(Default)]
struct Checklist {
    notes: Vec<Note>,
    untested: Option<Untested>,
}

impl Checklist {
    fn pass(&mut self, text: impl Into<String>) {
        self.notes.push(Note::fact(text));
    }

    fn fault(&mut self, text: impl Into<String>, remedy: impl Into<String>) {
        self.notes.push(Note::fault(text, remedy));
    }

    fn has_fault(&self) -> bool {
        self.notes.iter().any(|note| note.remedy.is_some())
    }

    /// Returns the number of faults.
    fn print(&self, title: &str) -> usize {
        say(title);
        for Note { text, remedy } in &self.notes {
            match remedy {
                Some(remedy) => say(format!("  FIX  {text}\n       -> {remedy}")),
                None => say(format!("  ok   {text}")),
            }
        }
        if let Some(Untested { text, remedy }) = &self.untested {
            say(format!("  ?    {text}\n       -> {remedy}"));
        }
        say("");
        self.notes.iter().filter(|note| note.remedy.is_some()).count()
    }
}
