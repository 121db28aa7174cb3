//! Adds up the evidence of successive windows to a verdict with hysteresis.

use super::evidence::Suspect;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Stable,
    /// Something may be chatter, but has not been clear or lasting enough.
    Unsure,
    Chatter {
        hz: f32,
    },
}

#[derive(Default)]
pub struct Episodes {
    sum: f32,
    chatter: Option<f32>,
}

impl Episodes {
    pub fn judge(&mut self, suspects: &[Suspect], bias_db: f32) -> Verdict {
        let best = suspects.iter().max_by(|a, b| a.evidence_db().total_cmp(&b.evidence_db()));
        let evidence = best.map_or(-10.0, |s| s.evidence_db() + bias_db).clamp(-10.0, 10.0);
        self.sum = (self.sum + evidence).clamp(0.0, 80.0);
        if self.sum >= 35.0 && evidence > 0.0 {
            self.chatter = best.map(|s| s.hz);
        }
        if self.sum == 0.0 {
            self.chatter = None;
        }
        match self.chatter {
            Some(hz) if evidence > -3.0 => Verdict::Chatter { hz },
            None if self.sum == 0.0 => Verdict::Stable,
            _ => Verdict::Unsure,
        }
    }
    pub fn ongoing(&self) -> Option<f32> {
        self.chatter
    }
}
