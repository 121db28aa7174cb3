//! Finds reports that lost a digit or a sign. They are well formed, but would gouge the simulated stock.

use crate::link::Decoded;
use crate::monitor::{Input, Report};

/// Reports are timed by their arrival, which a USB adapter can delay by this much.
const JITTER_S: f64 = 0.05;
/// A short move can begin and end between two reports.
const SLACK_MM: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Fix {
    pub report: Report,
    pub feed_mm_s: Option<f64>,
}

impl Fix {
    fn reaches(&self, later: &Fix) -> bool {
        let (distance_mm, interval_s) = (self.report.tip.distance(later.report.tip), later.report.t - self.report.t);
        let feeds = self.feed_mm_s.zip(later.feed_mm_s);
        feeds.is_none_or(|(first, second)| distance_mm < 2.0 * first.max(second) * (interval_s + JITTER_S) + SLACK_MM)
    }
}

#[derive(Default)]
pub struct Spikes {
    last: Option<Fix>,
    suspect: Option<Fix>,
}

impl Spikes {
    /// A jump that the feed cannot explain waits for the next report, and is garbled if that one jumps back.
    pub fn pass(&mut self, fix: Fix, out: &mut Decoded) {
        match self.suspect.take() {
            Some(suspect) if self.follows_on(&fix) && !suspect.reaches(&fix) => out.garbled += 1,
            Some(suspect) => self.accept(suspect, out),
            None => {}
        }
        if self.follows_on(&fix) { self.accept(fix, out) } else { self.suspect = Some(fix) }
    }

    fn follows_on(&self, fix: &Fix) -> bool {
        self.last.is_none_or(|last| last.reaches(fix))
    }

    fn accept(&mut self, fix: Fix, out: &mut Decoded) {
        self.last = Some(fix);
        out.inputs.push(Input::Report(fix.report));
    }
}
