//! `run`: the monitor beside a machine.

mod background;
mod worker;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use tokio::runtime::Runtime;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::JoinHandle;
use worker::Worker;

use super::terminal::{self, News, StatusLine};
use crate::config::Config;
use crate::link::{self, Clock, Complaint, Inbox, Losses, Publisher};
use crate::monitor::{Event, Input, Monitor, Signal};
use crate::recording::Recorder;
use crate::store::{Journal, Store};

const TICK: Duration = Duration::from_millis(100);
const INPUT_QUEUE: usize = 4096;

#[derive(clap::Args)]
pub struct Args {
    /// The configuration file
    #[arg(short, long, value_name = "FILE")]
    pub config: PathBuf,
    /// Where samples and alarms are kept
    #[arg(long, value_name = "DB", default_value = "lobewatch.db")]
    pub store: PathBuf,
    /// Also write the positions and the vibration to this folder, for `replay`
    #[arg(long, value_name = "DIR")]
    pub record: Option<PathBuf>,
    /// Listen on no port. This version never does
    #[arg(long)]
    pub no_web: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    watch(&args, |_| true)?;
    Ok(ExitCode::SUCCESS)
}

/// Monitors until a signal comes, or until `go_on` returns false. Returns whether no signal came.
pub fn watch(args: &Args, mut go_on: impl FnMut(&Monitor) -> bool) -> Result<bool> {
    let config = Config::load(&args.config)?;
    let missing = |section| format!("{}: `run` needs a [{section}] section with its `address`", args.config.display());
    let controller = config.controller.clone().with_context(|| missing("controller"))?;
    let sensor = config.sensor.clone().with_context(|| missing("sensor"))?;
    terminal::warn_if_no_samples(&config);

    let (runtime, clock, losses) = (Runtime::new()?, Clock::start(), Arc::new(Losses::default()));
    let signalled = stop_signal(&runtime)?;
    let blank = config.stock.blank()?;
    let store = Store::open_or_create(&args.store)?;
    let recorder = args.record.as_ref().map(|folder| Recorder::create(folder, &config, &sensor, clock.now()));
    let outputs = Outputs::start(&config, store, recorder.transpose()?, &runtime, &losses);

    let signal = Signal {
        rate_hz: sensor.rate.into(),
        channels: sensor.channels as usize,
        full_scale: sensor.format.full_scale(),
    };
    let diagrams = background::learn(&config, Store::open(&args.store)?)?;
    let mut monitor = Monitor::new(config, blank, signal, true);
    let (sender, inputs) = crossbeam_channel::bounded(INPUT_QUEUE);
    let inbox = Inbox::new(sender, clock, losses);
    runtime.spawn(link::follow_controller(controller, inbox.clone()));
    runtime.spawn(link::follow_sensor(sensor, inbox));

    let mut shown = Instant::now();
    while !signalled.is_finished() && go_on(&monitor) {
        let input = inputs.recv_timeout(TICK).unwrap_or_else(|_| Input::Tick(clock.now()));
        monitor.handle(&input).into_iter().for_each(|event| outputs.tell(event));
        if let Some(recorder) = &outputs.recorder {
            recorder.send(input);
        }
        if shown.elapsed() >= TICK {
            shown = Instant::now();
            diagrams.try_iter().for_each(|(tool, diagram)| monitor.adopt(tool, diagram));
            outputs.terminal.send(News::Status(monitor.status()));
        }
    }
    monitor.finish().into_iter().for_each(|event| outputs.tell(event));
    outputs.terminal.send(News::Summary(monitor.status()));
    let (stored, uninterrupted) = (outputs.finish(), !signalled.is_finished());
    runtime.shutdown_background();
    ensure!(stored, "{}: the last samples and alarms could not be stored", args.store.display());
    Ok(uninterrupted)
}

fn stop_signal(runtime: &Runtime) -> Result<JoinHandle<()>> {
    let _context = runtime.enter();
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(runtime.spawn(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    }))
}

/// Everything that hears from the monitor.
struct Outputs {
    machine: String,
    journal: Worker<Event>,
    terminal: Worker<News>,
    recorder: Option<Worker<Input>>,
    publisher: Option<Publisher>,
    losses: Arc<Losses>,
}

impl Outputs {
    fn start(
        config: &Config,
        store: Store,
        recorder: Option<Recorder>,
        runtime: &Runtime,
        losses: &Arc<Losses>,
    ) -> Self {
        let (mut journal, mut complaint) = (Journal::new(store, config.clone()), Complaint::default());
        let keep = move |events: &mut Vec<Event>| match journal.write(events) {
            Ok(()) => {
                events.clear();
                complaint = Complaint::default();
            }
            Err(error) => {
                complaint.log(format!("{error:#}. Alarms go on, and samples wait in memory"));
                std::thread::sleep(TICK);
            }
        };
        let record = |recorder: Recorder| {
            let mut recorder = Some(recorder);
            Worker::spawn(losses, move |inputs: &mut Vec<Input>| {
                if let Some(Err(error)) = recorder.as_mut().map(|recorder| recorder.write(inputs)) {
                    tracing::error!("{error:#}");
                    recorder = None;
                }
                inputs.clear();
                // Gathers the next batch, which spares the disk.
                std::thread::sleep(TICK);
            })
        };
        let publisher = config.publish.clone().map(|publish| {
            let (publisher, connection) = Publisher::new(publish.address);
            runtime.spawn(connection);
            publisher
        });
        let mut line = StatusLine::new(losses.clone());
        Self {
            machine: config.machine.name.clone(),
            journal: Worker::spawn(losses, keep),
            terminal: Worker::spawn(losses, move |news: &mut Vec<News>| {
                news.drain(..).for_each(|news| line.show(news))
            }),
            recorder: recorder.map(record),
            publisher,
            losses: losses.clone(),
        }
    }

    fn tell(&self, event: Event) {
        if let Some((publisher, message)) = self.publisher.as_ref().zip(self.alarm_message(&event)) {
            let queued = publisher.publish("alarms", message.to_string());
            self.losses.dropped.fetch_add((!queued).into(), Ordering::Relaxed);
        }
        if !matches!(event, Event::Sample(_)) {
            self.terminal.send(News::Alarm(event.clone()));
        }
        self.journal.send(event);
    }

    fn alarm_message(&self, event: &Event) -> Option<serde_json::Value> {
        match event {
            Event::Sample(_) => None,
            Event::Raised(alarm) => Some(json!({
                "machine": self.machine, "kind": alarm.kind.name(), "state": "raised", "t": alarm.t,
                "message": alarm.message, "tool": alarm.tool, "rpm": alarm.rpm, "line": alarm.line,
                "chatter_hz": alarm.chatter_hz, "advice_rpm": alarm.advice_rpm.first(),
            })),
            Event::Cleared { kind, t } => {
                Some(json!({ "machine": self.machine, "kind": kind.name(), "state": "cleared", "t": t }))
            }
        }
    }

    /// Returns whether everything was stored.
    fn finish(self) -> bool {
        let deadline = Instant::now() + Duration::from_secs(4);
        let stored = self.journal.finish(deadline);
        self.recorder.map(|recorder| recorder.finish(deadline));
        self.terminal.finish(deadline);
        stored
    }
}
