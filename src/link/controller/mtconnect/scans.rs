//! Turns single changes into whole reports. A machine sends nothing of what stays as it is.

use std::collections::HashMap;

use super::selection::Selection;
use crate::link::Decoded;
use crate::link::controller::snapshot::{Changes, Snapshot};
use crate::monitor::Notice;

/// Changes this close together come from one look at the machine.
const SCAN_S: f64 = 0.03;
/// An agent holds changes back for up to this long.
const BATCH_S: f64 = 0.6;
const STILL_REPORT_S: f64 = 0.5;
/// A measured speed that moves by less than this share is the same speed.
const JITTER: f64 = 0.005;
/// An adapter with no model may have any number of keys.
const MOST_VALUES: usize = 10_000;

#[derive(Default)]
pub struct Scans {
    pub selection: Selection,
    values: HashMap<String, String>,
    /// The time of the scan under way, and its items so far.
    open: Option<(f64, Vec<String>)>,
    told: Snapshot,
    changes: Changes,
    /// When the position last changed, and when it was last reported.
    moved_at: f64,
    placed_at: f64,
    /// The usual time between two positions of a moving tool.
    interval_s: Option<f64>,
}

impl Scans {
    pub fn forget(&mut self) {
        (self.values, self.open, self.told) = Default::default();
    }

    pub fn observe(&mut self, id: &str, value: &str, t: f64, out: &mut Decoded) {
        if self.open.as_ref().is_some_and(|(since, ids)| t - since > SCAN_S || ids.iter().any(|seen| seen == id)) {
            self.close(out);
        }
        if self.values.len() < MOST_VALUES && value.len() < 200 {
            self.open.get_or_insert((t, Vec::new())).1.push(id.into());
            self.values.insert(id.into(), value.trim().into());
        }
    }

    /// Is called while the source is known to be there, so that its silence means a standstill.
    pub fn vouch(&mut self, now: f64, out: &mut Decoded) {
        if self.open.as_ref().is_some_and(|(since, _)| now - since > 2.0 * SCAN_S) {
            self.close(out);
        }
        if self.told.tip.is_some() || self.told.rpm.is_some() {
            out.notice(now, Notice::Alive);
            self.stand_still(now - 2.0 * self.interval_s() - BATCH_S, out);
        }
    }

    fn interval_s(&self) -> f64 {
        self.interval_s.unwrap_or(1.0)
    }

    fn stand_still(&mut self, until: f64, out: &mut Decoded) {
        if until - self.placed_at >= STILL_REPORT_S.max(self.interval_s()) {
            self.placed_at = until;
            self.changes.tell(self.told.clone(), until, out);
        }
    }

    fn close(&mut self, out: &mut Decoded) {
        let Some((t, _)) = self.open.take() else { return };
        let mut snapshot = self.selection.read(&self.values);
        let is_steady = |held: &f64| snapshot.rpm.is_some_and(|rpm| (rpm - held).abs() < JITTER * held.abs());
        snapshot.rpm = self.told.rpm.filter(is_steady).or(snapshot.rpm);
        if snapshot == self.told {
            return;
        }
        let has_moved = snapshot.tip != self.told.tip;
        if has_moved {
            let (since_s, usual_s) = (t - std::mem::replace(&mut self.moved_at, t), self.interval_s());
            if self.told.tip.is_some() && since_s > 3.0 * usual_s {
                self.stand_still(t - usual_s, out);
            }
            // A pause must not pass for a slow rate.
            let gain = if since_s < usual_s { 0.3 } else { 0.1 };
            self.interval_s = Some(usual_s + gain * (since_s.clamp(0.0, (3.0 * usual_s).min(5.0)) - usual_s));
            self.placed_at = t;
        }
        self.told = snapshot.clone();
        // A moving tool is no longer where it was last seen.
        self.changes.tell(Snapshot { tip: snapshot.tip.filter(|_| has_moved), ..snapshot }, t, out);
    }
}
