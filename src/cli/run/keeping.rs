//! The store beside the monitor. Whatever happens to it or to the plant, alarms go on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use crossbeam_channel::{RecvTimeoutError, bounded};

use super::TICK;
use super::worker::Worker;
use crate::config::{Config, Machine, Plant};
use crate::link::Health;
use crate::monitor::Event;
use crate::store::{Fault, Journal, Store};
use crate::web::Board;

/// With nothing to send, the plant is still asked this often whether it has been restored.
const IDLE_CALL: Duration = Duration::from_secs(600);
const SLOW: Duration = Duration::from_secs(30);

/// Each event is stored under the job in which it happened.
pub type Entry = (Arc<Config>, Event);

/// Refuses the wrong store, but only tells of a fault in the right one.
pub fn check(path: &Path, health: &Health) -> Result<()> {
    match Store::open_or_create(path) {
        Err(error) if error.is::<Fault>() => complain(&error, health),
        opened => drop(opened?),
    }
    Ok(())
}

fn complain(error: &anyhow::Error, health: &Health) {
    health.warn("store", &format!("alarms go on, but nothing is being stored: {error:#}"));
}

/// Opens it on first use, and again for as long as that fails.
pub fn opened<T>(slot: &mut Option<T>, open: impl FnOnce() -> Result<T>) -> Result<&mut T> {
    let open = slot.take().map_or_else(open, Ok)?;
    Ok(slot.insert(open))
}

/// What cannot be stored waits in memory.
pub fn store(path: PathBuf, board: Option<Arc<Board>>, health: &Arc<Health>) -> Worker<Entry> {
    let (mut journal, told) = (None, health.clone());
    let mut write = move |entries: &mut Vec<Entry>, health: &Health| -> Result<()> {
        let journal = opened(&mut journal, || Store::open_or_create(&path).map(Journal::new))?;
        while let Some(batch) = entries.chunk_by(|a, b| Arc::ptr_eq(&a.0, &b.0)).next() {
            let (config, events) = (batch[0].0.clone(), batch.iter().map(|(_, event)| event));
            journal.write(&config, events.clone())?;
            let samples = events.clone().filter(|event| matches!(event, Event::Sample(_))).count();
            health.stored.fetch_add(samples as u64, Ordering::Relaxed);
            let has_alarms = events.clone().any(concerns_an_alarm);
            board.iter().filter(|_| has_alarms).for_each(|board| board.note_stored_alarms());
            entries.drain(..batch.len());
            journal.tidy(&config)?;
        }
        Ok(())
    };
    Worker::spawn(health, move |entries| match write(entries, &told) {
        Ok(()) => told.clear("store", "the store works again"),
        Err(error) => {
            complain(&error, &told);
            thread::sleep(TICK);
        }
    })
}

fn concerns_an_alarm(event: &Event) -> bool {
    match event {
        Event::Sample(sample) => sample.chatter_hz.is_some(),
        Event::Worn(..) => false,
        Event::Raised(_) | Event::Cleared { .. } => true,
    }
}

/// It connects only to send, so that a server needs far fewer connections than it has machines. It ends with `health`.
pub fn forward(path: PathBuf, plant: Plant, machine: &Machine, health: &Arc<Health>) {
    if machine.name == Machine::default().name {
        tracing::warn!("machines of one name share their diagrams in the plant; give this one its own in [machine]");
    }
    let (health, mut store, mut last_heard) = (Arc::downgrade(health), None, None::<Instant>);
    thread::spawn(move || {
        while let Some(health) = health.upgrade() {
            let mut round = || {
                let store = opened(&mut store, || Store::open(&path))?;
                if last_heard.is_none_or(|then| then.elapsed() > IDLE_CALL) || store.unsent()? > 0 {
                    last_heard = None;
                    watched(&health, || store.forward(&plant, |_| {}))?;
                    last_heard = Some(Instant::now());
                }
                anyhow::Ok(())
            };
            match round() {
                Ok(()) => health.tell("plant", "the plant is up to date"),
                Err(error) => health.warn("plant", &format!("rows wait for the plant: {error:#}")),
            }
            drop(health);
            // Monitors that start together must not keep coming together.
            let share = 0.5 + f64::from(getrandom::u32().unwrap_or_default()) / f64::from(u32::MAX);
            thread::sleep(Duration::from_secs_f64(share * plant.every_s));
        }
    });
}

/// A frozen server gives no error.
fn watched<T>(health: &Health, work: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        let (_working, ended) = bounded::<()>(0);
        scope.spawn(move || {
            if ended.recv_timeout(SLOW) == Err(RecvTimeoutError::Timeout) {
                health.warn("plant", "rows wait for the plant, which is slow; if this lasts, check its server");
            }
        });
        work()
    })
}
