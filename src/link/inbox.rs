//! Where links deliver.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Instant, SystemTime};

use anyhow::Result;
use crossbeam_channel::{Receiver, Sender, bounded};

use super::Decoded;
use crate::monitor::{Input, Notice};

const QUEUE: usize = 4096;

/// Unix seconds that never step, whatever happens to the system's clock.
#[derive(Clone, Copy)]
pub struct Clock {
    started: Instant,
    started_unix_s: f64,
}

impl Clock {
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            started_unix_s: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
        }
    }

    pub fn started(&self) -> f64 {
        self.started_unix_s
    }

    pub fn now(&self) -> f64 {
        self.started_unix_s + self.started.elapsed().as_secs_f64()
    }
}

#[derive(Default)]
pub struct Health {
    /// Lines and packets that could not be read.
    pub garbled: AtomicU64,
    /// Whatever a full queue could not take.
    pub dropped: AtomicU64,
    /// Samples that are on the disk.
    pub stored: AtomicU64,
    /// Notes are kept, but not logged.
    is_quiet: bool,
    notes: Mutex<BTreeMap<&'static str, Note>>,
}

/// Something that a link has found out. A fault comes with its remedy.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Note {
    pub text: String,
    pub remedy: Option<String>,
}

impl Health {
    pub fn quiet() -> Self {
        Self { is_quiet: true, ..Self::default() }
    }

    /// The latest on each topic.
    pub fn notes(&self) -> MutexGuard<'_, BTreeMap<&'static str, Note>> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn tell(&self, topic: &'static str, fact: impl Into<String>) {
        self.note(topic, Note { text: fact.into(), remedy: None });
    }

    /// `fault` is the cause, a semicolon and the remedy.
    pub fn warn(&self, topic: &'static str, fault: &str) {
        let (cause, remedy) = fault.split_once("; ").unwrap_or((fault, "see the log"));
        self.note(topic, Note { text: cause.into(), remedy: Some(remedy.into()) });
    }

    /// Tells that a fault is over, if there was one.
    pub fn clear(&self, topic: &'static str, fact: &str) {
        let has_note = self.notes().contains_key(topic);
        has_note.then(|| self.tell(topic, fact));
    }

    /// Logs it if it is news. It may quote a peer, who must not steer the terminal.
    pub(super) fn note(&self, topic: &'static str, note: Note) {
        let note = Note { text: note.text.replace(char::is_control, " "), ..note };
        let is_news = self.notes().insert(topic, note.clone()).as_ref() != Some(&note) && !self.is_quiet;
        match note.remedy.filter(|_| is_news) {
            Some(remedy) => tracing::warn!("{}; {remedy}", note.text),
            None if is_news => tracing::info!("{}", note.text),
            None => {}
        }
    }
}

/// It never blocks a link.
#[derive(Clone)]
pub struct Inbox {
    inputs: Sender<Input>,
    pub clock: Clock,
    pub health: Arc<Health>,
    after_drop: bool,
}

impl Inbox {
    pub fn open(health: Health) -> (Self, Receiver<Input>) {
        let (inputs, receiver) = bounded(QUEUE);
        (Self { inputs, clock: Clock::start(), health: Arc::new(health), after_drop: false }, receiver)
    }

    pub fn notice(&mut self, notice: Notice) {
        self.send(Input::Notice(self.clock.now(), notice));
    }

    /// Returns the decoder's reply.
    pub(super) fn deliver(&mut self, decode: impl FnOnce(f64, &mut Decoded)) -> Result<Vec<u8>> {
        let mut decoded = Decoded::default();
        decode(self.clock.now(), &mut decoded);
        self.health.garbled.fetch_add(decoded.garbled, Ordering::Relaxed);
        decoded.inputs.drain(..).for_each(|input| self.send(input));
        decoded.notes.drain(..).for_each(|(topic, note)| self.health.note(topic, note));
        decoded.into_reply()
    }

    fn send(&mut self, mut input: Input) {
        if let Input::Frames(frames) = &mut input {
            frames.after_gap |= self.after_drop;
        }
        self.after_drop = self.inputs.try_send(input).is_err();
        self.health.dropped.fetch_add(self.after_drop.into(), Ordering::Relaxed);
    }
}
