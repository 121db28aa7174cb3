//! Learning beside the monitor.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use crossbeam_channel::{Receiver, unbounded};

use super::keeping::opened;
use crate::cli::learner::{Learned, Learners};
use crate::config::Config;
use crate::link::Complaint;
use crate::store::Store;

/// Learning keeps to one core, and ends with the receiver.
pub fn learn(config: &Config, path: PathBuf) -> Result<Arc<Receiver<Learned>>> {
    let (mut learners, (sender, diagrams)) = (Learners::new(config), unbounded());
    let diagrams = Arc::new(diagrams);
    let wanted = Arc::downgrade(&diagrams);
    // Without a handler, a fault in learning would take the alarms down with it.
    let report = |_| tracing::error!("learning has stopped. Alarms go on; restart the monitor for a new diagram");
    rayon::ThreadPoolBuilder::new().num_threads(1).panic_handler(report).build()?.spawn(move || {
        let (began, mut complaint, mut store) = (Instant::now(), Complaint::default(), None);
        while wanted.strong_count() > 0 {
            let store = opened(&mut store, || Store::open(&path));
            match store.and_then(|store| learners.update(store, began.elapsed().as_secs_f64())) {
                Ok(new) => new.into_iter().for_each(|diagram| drop(sender.send(diagram))),
                Err(error) => complaint.log(format!("{error:#}. Alarms go on, but the diagram stands still")),
            }
            std::thread::sleep(Duration::from_millis(500));
        }
    });
    Ok(diagrams)
}
