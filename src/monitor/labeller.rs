//! Joins each window of vibration with what the tool did meanwhile, and labels it or says why not.

use std::collections::VecDeque;

use super::agreement::Agreement;
use super::alignment::Alignment;
use super::geometry::Timeline;
use super::sampler::{Sampler, Slice};
use super::{Cut, Sample, State, Status, Withheld};
use crate::config::Tool;
use crate::vibration::{Analyser, Fault, Reading, Verdict};

/// Chatter takes time to grow, so a quiet window is stable only if none breaks out this soon after it.
const HOLD_BACK_S: f64 = 0.25;
/// A window waits no longer than this for the positions.
const LONGEST_WAIT_S: f64 = 14.0;

/// A window with what was known when it was read.
pub struct Heard {
    pub reading: Reading,
    pub tool: Option<Tool>,
    /// The sensor's true rate over its nominal one.
    pub pace: f64,
}

#[derive(Default)]
pub struct Labeller {
    waiting: VecDeque<Heard>,
    sampler: Sampler,
    pub agreement: Agreement,
}

/// What the labeller works with.
pub struct Senses<'a> {
    pub timeline: &'a Timeline,
    pub alignment: &'a Alignment,
    pub analyser: &'a mut Analyser,
}

impl Labeller {
    pub fn push(&mut self, heard: Heard) {
        if matches!(heard.reading.verdict, Verdict::Chatter { .. }) {
            let just_before = self.waiting.iter_mut().rev().map(|earlier| &mut earlier.reading);
            for earlier in just_before.take_while(|earlier| earlier.t_end > heard.reading.t_start - HOLD_BACK_S) {
                if earlier.verdict == Verdict::Stable {
                    earlier.verdict = Verdict::Unsure;
                }
            }
        }
        self.waiting.push_back(heard);
    }

    /// Labels the windows for which all is known at time `now`.
    pub fn label(&mut self, now: f64, senses: &mut Senses, status: &mut Status) -> Vec<Sample> {
        let (timeline, alignment) = (senses.timeline, senses.alignment);
        let is_ready = |heard: &mut Heard| {
            let end = alignment.to_controller_time(heard.reading.t_end);
            let known = timeline.known_until().is_some_and(|t| t >= end + alignment.margin_s(heard.reading.t_end));
            known && now > end + HOLD_BACK_S || now > end + LONGEST_WAIT_S
        };
        let mut samples = Vec::new();
        while let Some(heard) = self.waiting.pop_front_if(is_ready) {
            let slice = self.slice(&heard, senses);
            status.state = match &slice {
                Ok(Slice { chatter_hz: Some(hz), .. }) => State::Chatter(*hz),
                Ok(_) => heard.reading.forced_hz.map_or(State::Stable, |hz| State::Forced(f64::from(hz) * heard.pace)),
                Err(reason) => State::Unlabelled(*reason),
            };
            match slice {
                Ok(slice) => samples.extend(self.sampler.add(&slice)),
                Err(reason) => {
                    *status.withheld.entry(reason).or_default() += heard.reading.hop_s;
                    samples.extend(self.sampler.close());
                }
            }
        }
        if self.waiting.is_empty() {
            samples.extend(self.sampler.close());
        }
        samples
    }

    /// The sample in progress, when no more will come.
    pub fn finish(&mut self) -> Option<Sample> {
        self.waiting.clear();
        self.sampler.close()
    }

    fn slice<'a>(&mut self, heard: &'a Heard, senses: &mut Senses) -> Result<Slice<'a>, Withheld> {
        let Heard { reading, tool, pace } = heard;
        let [start, end] = [reading.t_start, reading.t_end].map(|t| senses.alignment.to_controller_time(t));
        let margin_s = senses.alignment.margin_s(reading.t_end);
        let audible = self.compare(reading, start - margin_s, end + margin_s, senses)?;
        let tool = tool.as_ref().ok_or(Withheld::UnknownTool)?;
        // The cut must have been the same for a while before the window too, or the vibration has not settled.
        let settled_from = start - margin_s.max(0.5 * (end - start));
        senses.timeline.check_steady(settled_from, end + margin_s, reading.spindle.rpm, tool.cutter())?;
        if self.agreement.mismatch().is_some() {
            return Err(Withheld::Mismatch);
        }
        let chatter_hz = match (reading.verdict, reading.fault) {
            (Verdict::Chatter { hz }, _) => Some(f64::from(hz) * pace),
            (_, Some(fault)) => return Err(fault.into()),
            (Verdict::Unsure, _) => return Err(Withheld::Unclear),
            (Verdict::Stable, _) if !audible => return Err(Withheld::Inaudible),
            (Verdict::Stable, _) => None,
        };
        let middle = f64::midpoint(start, end);
        let (t_start, t_end) = (middle - reading.hop_s.min(0.3) / 2.0, middle + reading.hop_s.min(0.3) / 2.0);
        let cut: Cut = senses.timeline.cut(start, end)?;
        Ok(Slice { t_start, t_end, tool: tool.number, cut, chatter_hz, pace: *pace, reading })
    }

    /// Lets each sense check the other. Returns whether the cut is heard.
    fn compare(&mut self, reading: &Reading, from: f64, to: f64, senses: &mut Senses) -> Result<bool, Withheld> {
        if reading.fault == Some(Fault::Frozen) {
            return Err(Withheld::Frozen);
        }
        match senses.timeline.cut(from, to) {
            Ok(cut) => Ok(self.agreement.in_cut(reading, &cut)),
            Err(Withheld::Air) => {
                if self.agreement.in_air(reading, senses.timeline.is_moving(from, to)) {
                    senses.analyser.learn_air(reading);
                }
                Err(Withheld::Air)
            }
            Err(reason) => Err(reason),
        }
    }
}

impl From<Fault> for Withheld {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Frozen => Self::Frozen,
            Fault::Clipped => Self::Clipped,
            Fault::TooSlow => Self::TooSlow,
        }
    }
}
