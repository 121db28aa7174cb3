//! Turns the log odds of successive windows into verdicts and episodes, with hysteresis.

use super::Judgement;
use crate::vibration::constants::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chatter {
    pub hz: f32,
    /// The sensor is too slow to tell `hz` from a higher frequency.
    pub may_be_alias: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Stable,
    /// Neither clearly stable nor clearly chatter.
    Unsure,
    Chatter(Chatter),
}

/// The log odds at which an episode begins, after the engagement has been held for so long. The sensitivity multiplies
/// the odds.
pub fn alarm_log_odds(sensitivity: f64, held_cut_s: f32) -> f32 {
    (if held_cut_s >= STEADY_CUT_S { STEADY_ALARM_LOG_ODDS } else { ALARM_LOG_ODDS }) - sensitivity.ln() as f32
}

pub(super) struct Episodes {
    log_sensitivity: f32,
    ongoing: Option<Chatter>,
    lull_windows: u32,
}

impl Episodes {
    pub fn new(sensitivity: f64) -> Self {
        Self { log_sensitivity: sensitivity.ln() as f32, ongoing: None, lull_windows: 0 }
    }

    pub fn ongoing(&self) -> Option<Chatter> {
        self.ongoing
    }

    pub fn end(&mut self) {
        self.ongoing = None;
    }

    /// `candidate` is the line that chatters if any does.
    pub fn decide(&mut self, judgement: &Judgement, candidate: Option<Chatter>, held_cut_s: f32) -> Verdict {
        let log_odds = judgement.log_odds + self.log_sensitivity;
        let has_lasted = judgement.lasting_log_odds + self.log_sensitivity >= LASTING_LOG_ODDS;
        let is_chatter =
            log_odds >= alarm_log_odds(1.0, held_cut_s) || log_odds > 0.0 && (has_lasted || self.ongoing.is_some());
        self.lull_windows = if log_odds > LULL_LOG_ODDS { 0 } else { self.lull_windows.saturating_add(1) };
        if self.lull_windows > LULL_WINDOWS {
            self.end();
        }
        match candidate {
            Some(chatter) if is_chatter => {
                self.ongoing = candidate;
                Verdict::Chatter(chatter)
            }
            _ if self.ongoing.is_none() && judgement.log_odds < STABLE_LOG_ODDS => Verdict::Stable,
            _ => Verdict::Unsure,
        }
    }
}
