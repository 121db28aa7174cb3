//! Everything that hears from the monitor.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::{Value, json};
use tokio::runtime::Runtime;
use tokio::task::JoinHandle;

use super::TICK;
use super::worker::Worker;
use crate::cli::terminal::{News, StatusLine};
use crate::config::Config;
use crate::link::{Complaint, Health, Inbox, Publisher};
use crate::monitor::{Alarm, Event, Input, Status};
use crate::recording::{Excerpts, Recorder};
use crate::store::{Journal, Store};

pub struct Outputs {
    config: Arc<Config>,
    journal: Worker<(Arc<Config>, Event)>,
    terminal: Worker<News>,
    tape: Option<Worker<Taped>>,
    publisher: Option<(Publisher, JoinHandle<()>)>,
    health: Arc<Health>,
}

enum Taped {
    Input(Input),
    Alarm(Arc<Config>, Alarm),
}

impl Outputs {
    pub fn start(
        config: &Config,
        store: Store,
        recorder: Option<Recorder>,
        runtime: &Runtime,
        inbox: &Inbox,
    ) -> Result<Self> {
        let health = inbox.health.clone();
        let publisher = config.publish.as_ref().map(|publish| Publisher::new(publish.address.clone())).transpose()?;
        let excerpts = config.alarm_recordings.clone().zip(config.sensor.clone());
        let excerpts = excerpts.map(|(settings, sensor)| Excerpts::new(settings, sensor));
        let mut line = StatusLine::new(health.clone());
        Ok(Self {
            config: Arc::new(config.clone()),
            journal: keep(Journal::new(store), &health),
            terminal: Worker::spawn(&health, move |news: &mut Vec<News>| {
                news.drain(..).for_each(|news| line.show(news))
            }),
            tape: (recorder.is_some() || excerpts.is_some()).then(|| tape(recorder, excerpts, inbox)),
            publisher: publisher.map(|(publisher, connection)| (publisher, runtime.spawn(connection))),
            health,
        })
    }

    pub fn change_job(&mut self, config: Config) {
        tracing::info!("{}: the changed job is taken up", config.path.display());
        self.config = Arc::new(config);
    }

    pub fn record(&self, input: Input) {
        if let Some(tape) = &self.tape {
            tape.send(Taped::Input(input));
        }
    }

    pub fn show(&self, status: Status) {
        self.terminal.send(News::Status(status));
    }

    pub fn tell(&self, events: Vec<Event>) {
        for event in events {
            match &event {
                Event::Sample(_) => {}
                Event::Raised(alarm) => self.raise(alarm),
                Event::Cleared { kind, t } => {
                    self.publish("alarms", json!({ "kind": kind.name(), "state": "cleared", "t": t }))
                }
            }
            if !matches!(event, Event::Sample(_)) {
                self.terminal.send(News::Alarm(event.clone()));
            }
            self.journal.send((self.config.clone(), event));
        }
    }

    fn raise(&self, alarm: &Alarm) {
        let Alarm { t, tool, rpm, line, chatter_hz, message, .. } = alarm;
        let (kind, advice_rpm) = (alarm.kind.name(), alarm.advice_rpm.first());
        let raised = json!({
            "kind": kind, "state": "raised", "t": t, "message": message, "tool": tool, "rpm": rpm, "line": line,
            "chatter_hz": chatter_hz, "advice_rpm": advice_rpm,
        });
        self.publish("alarms", raised);
        if let Some((rpm, advice_rpm)) = rpm.zip(advice_rpm) {
            let percent = (100.0 * advice_rpm / rpm).round();
            let advice =
                json!({ "kind": kind, "t": t, "tool": tool, "rpm": rpm, "advice_rpm": advice_rpm, "percent": percent });
            self.publish("advice", advice);
        }
        self.tape.iter().for_each(|tape| tape.send(Taped::Alarm(self.config.clone(), alarm.clone())));
    }

    fn publish(&self, subtopic: &str, mut message: Value) {
        if let Some((publisher, _)) = &self.publisher {
            message["machine"] = self.config.machine.name.as_str().into();
            self.health
                .dropped
                .fetch_add((!publisher.publish(subtopic, message.to_string())).into(), Ordering::Relaxed);
        }
    }

    /// Returns whether everything was stored.
    pub fn finish(self, status: Status) -> bool {
        let began = Instant::now();
        self.terminal.send(News::Summary(status));
        if let Some((publisher, connection)) = self.publisher {
            publisher.close();
            while !connection.is_finished() && began.elapsed() < 5 * TICK {
                std::thread::sleep(TICK / 20);
            }
        }
        let deadline = began + Duration::from_secs(4);
        let stored = self.journal.finish(deadline);
        self.tape.map(|tape| tape.finish(deadline));
        self.terminal.finish(deadline);
        stored
    }
}

/// Each event is stored under the job in which it happened.
fn keep(mut journal: Journal, health: &Arc<Health>) -> Worker<(Arc<Config>, Event)> {
    let mut complaint = Complaint::default();
    Worker::spawn(health, move |entries: &mut Vec<(Arc<Config>, Event)>| {
        while let Some(batch) = entries.chunk_by(|a, b| Arc::ptr_eq(&a.0, &b.0)).next() {
            if let Err(error) = journal.write(&batch[0].0, batch.iter().map(|(_, event)| event)) {
                complaint.log(format!("{error:#}. Alarms go on, and samples wait in memory"));
                return std::thread::sleep(TICK);
            }
            entries.drain(..batch.len());
            complaint = Complaint::default();
        }
    })
}

fn tape(mut recorder: Option<Recorder>, mut excerpts: Option<Excerpts>, inbox: &Inbox) -> Worker<Taped> {
    let (clock, mut complaint) = (inbox.clock, Complaint::default());
    Worker::spawn(&inbox.health, move |batch: &mut Vec<Taped>| {
        let (mut inputs, mut alarms) = (Vec::new(), Vec::new());
        for taped in batch.drain(..) {
            match taped {
                Taped::Input(input) => inputs.push(input),
                Taped::Alarm(config, alarm) => alarms.push((config, alarm)),
            }
        }
        if let Some(Err(error)) = recorder.as_mut().map(|recorder| recorder.write(&inputs)) {
            tracing::error!("{error:#}");
            recorder = None;
        }
        if let Some(excerpts) = &mut excerpts {
            let heard = excerpts.hear(clock.now(), inputs);
            if let Err(error) = heard.and(alarms.iter().try_for_each(|(config, alarm)| excerpts.keep(alarm, config))) {
                complaint.log(format!("an alarm's recording is not kept: {}; check `folder`", error.root_cause()));
            }
        }
        // Gathers the next batch, which spares the disk.
        std::thread::sleep(TICK);
    })
}
