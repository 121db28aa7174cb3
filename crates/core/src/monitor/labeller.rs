//! Joins each window of vibration with what the tool did meanwhile, and labels it or says why not.

use std::collections::VecDeque;

use lobewatch_dynamics::time::ControllerTime;
use lobewatch_dynamics::vibration::{Analyser, DriveTones, Fault, Reading, Verdict};

use super::alignment::ClockAlignment;
use super::coverage::Coverage;
use super::geometry::Timeline;
use super::mismatch::MismatchDetector;
use super::sampler::{Sampler, Slice};
use super::stock_top::TopCheck;
use super::{Cut, Sample, Withheld};
use crate::tool::Tool;

/// Chatter takes time to grow, so a quiet window is stable only if none becomes likely this soon after it.
const HOLD_BACK_S: f64 = 0.25;
/// Or within this many lengths of a window, which at low speeds is longer.
const HOLD_BACK_WINDOWS: f64 = 2.5;
/// Chatter is likely from these log odds on, which are 88 %. A stable cut near its limit often reaches lower ones.
const LIKELY_LOG_ODDS: f32 = 2.0;
/// So many unsure windows just before a chatter verdict get that verdict too.
const ONSET_WINDOWS: usize = 2;
/// A burst has this many times the power that soon follows it.
const BURST_DECAY: f32 = 10.0;
/// A window waits no longer than this for the positions.
const MAX_WAIT_S: f64 = 14.0;
/// And no longer than this for the clocks to be aligned for the first time.
const CLOCK_WAIT_S: f64 = 10.0;
/// The clocks are aligned well enough to tell a cut from its neighbours if they are within this time, or within the
/// time in which the tool moves by this share of its diameter. Until then, only steady cuts are labelled.
const ALIGNED_S: f64 = HOLD_BACK_S;
const ALIGNED_DIAMETERS: f64 = 0.3;
/// A cut is steady if its lightest engagement is within this share of its heaviest.
const STEADY_SHARE: f64 = 0.2;
/// A label is withheld if the error bound of the width or the depth is larger than these. A width counts up to the
/// tool's radius.
const MAX_WIDTH_ERROR: Tolerance = Tolerance { share: 0.25, plus_mm: 0.15 };
const MAX_DEPTH_ERROR: Tolerance = Tolerance { share: 0.15, plus_mm: 0.1 };

/// A share of a length, plus a constant.
struct Tolerance {
    share: f64,
    plus_mm: f64,
}

impl Tolerance {
    fn is_exceeded(&self, error_mm: f64, length_mm: f64) -> bool {
        error_mm > self.share * length_mm + self.plus_mm
    }
}

/// A window that waits for its label, with what was known when it was read.
pub struct PendingWindow {
    pub reading: Reading,
    pub tool: Option<Tool>,
    /// The sensor's true rate over its nominal one.
    pub pace: f64,
}

#[derive(Default)]
pub struct Labeller {
    waiting: VecDeque<PendingWindow>,
    sampler: Sampler,
    top_check: TopCheck,
    pub mismatch_detector: MismatchDetector,
    pub coverage: Coverage,
    pub drive_tones: DriveTones,
}

/// What the labeller works with.
pub struct LabelContext<'a> {
    pub timeline: &'a Timeline,
    pub alignment: &'a ClockAlignment,
    pub analyser: &'a mut Analyser,
}

impl Labeller {
    pub fn push(&mut self, window: PendingWindow) {
        let newest = &window.reading;
        if matches!(newest.verdict, Verdict::Chatter(_)) {
            // The windows that led to the verdict share most of their sound with this one.
            let last = self.waiting.iter_mut().rev().take(ONSET_WINDOWS).map(|earlier| &mut earlier.reading);
            for earlier in
                last.take_while(|earlier| earlier.verdict == Verdict::Unsure && earlier.t_end > newest.t_start)
            {
                earlier.verdict = newest.verdict;
            }
        }
        let is_likely_chatter =
            matches!(newest.verdict, Verdict::Chatter(_)) || newest.judgement.log_odds > LIKELY_LOG_ODDS;
        let just_before = self.waiting.iter_mut().rev().map(|earlier| &mut earlier.reading);
        for earlier in just_before.take_while(|earlier| earlier.t_end > newest.t_start - hold_back_s(newest)) {
            // Chatter in one corner may be too brief for a line. It shows as a burst that dies while the teeth cut on.
            let was_burst =
                earlier.power > BURST_DECAY * newest.power && newest.teeth_power > 0.5 * earlier.teeth_power;
            if earlier.verdict == Verdict::Stable && (was_burst || is_likely_chatter) {
                earlier.verdict = Verdict::Unsure;
            }
        }
        self.waiting.push_back(window);
    }

    /// Resets the mismatch state and the check of the top after the stock has changed.
    pub fn reset_stock(&mut self) {
        self.mismatch_detector.reset();
        self.top_check = TopCheck::default();
    }

    /// Labels the windows for which all is known at time `now`.
    pub fn label(&mut self, now: ControllerTime, context: &mut LabelContext) -> Vec<Sample> {
        let timeline = context.timeline;
        let alignment = context.alignment;
        let is_ready = |window: &mut PendingWindow| {
            let [start, end] = [window.reading.t_start, window.reading.t_end].map(|t| alignment.to_controller_time(t));
            let margin_s = alignment.margin_s(window.reading.t_end);
            let is_known = timeline.known_until().is_some_and(|t| t >= end + margin_s);
            let is_timed = || alignment.has_measured() || is_steady(timeline, start - margin_s, end + margin_s);
            let waited_s = now - end;
            is_known && waited_s > hold_back_s(&window.reading) && (waited_s > CLOCK_WAIT_S || is_timed())
                || waited_s > MAX_WAIT_S
        };
        while let Some(window) = self.waiting.pop_front_if(is_ready) {
            match self.slice(&window, context) {
                Ok(slice) => self.sampler.add(&slice, timeline),
                Err(reason) => {
                    self.withhold(reason, &window.reading);
                    self.sampler.skip(reason, timeline);
                }
            }
        }
        if self.waiting.is_empty() {
            self.sampler.close(timeline);
        }
        self.take_samples()
    }

    /// Records that a window gets no label. Only the first of a run of windows with the same reason is traced.
    pub fn withhold(&mut self, reason: Withheld, reading: &Reading) {
        if self.coverage.newest != Some(reason) {
            let sensor_t = reading.t_start.0;
            tracing::debug!(sensor_t, ?reason, verdict = ?reading.verdict, reading.above_air_db, "no label");
        }
        self.coverage.withhold(reason, reading.hop_s);
    }

    /// Ends the sample in progress, when no more windows will come.
    pub fn finish(&mut self, timeline: &Timeline) -> Vec<Sample> {
        self.waiting.clear();
        self.sampler.close(timeline);
        self.take_samples()
    }

    fn take_samples(&mut self) -> Vec<Sample> {
        let samples = self.sampler.take_samples();
        let dropped_s = self.sampler.take_dropped_s();
        if dropped_s > 0.0 {
            tracing::debug!(dropped_s, "labelled windows were too few for a sample");
            self.coverage.withhold(Withheld::TooShort, dropped_s);
        }
        for sample in &samples {
            self.coverage.add_sampled(sample.t_end - sample.t_start);
        }
        samples
    }

    fn slice<'a>(&mut self, window: &'a PendingWindow, context: &mut LabelContext) -> Result<Slice<'a>, Withheld> {
        let PendingWindow { reading, tool, pace } = window;
        let timeline = context.timeline;
        let [start, end] = [reading.t_start, reading.t_end].map(|t| context.alignment.to_controller_time(t));
        let clock_margin_s = context.alignment.margin_s(reading.t_end);
        let from = start - clock_margin_s;
        let to = end + clock_margin_s;
        // The middle half of a Hann window has nine tenths of its power.
        let middle = start.midpoint(end);
        let reach_s = (end - start) / 4.0;
        let blur_s = reach_s + (clock_margin_s - ALIGNED_S).max(0.0);
        let steps = timeline.between(middle - blur_s, middle + blur_s);
        self.drive_tones.learn(reading, steps.map(|step| step.travel / (step.t_end - step.t_start).max(1e-6)));
        let is_audible = self.cross_check(reading, from, to, context)?;
        let cut = timeline.cut(middle - reach_s, middle + reach_s)?;
        let tool = tool.as_ref().ok_or(Withheld::UnknownTool)?;
        if reading.is_speed_changing {
            return Err(Withheld::SpeedChanging);
        }
        if self.mismatch_detector.mismatch().is_some() {
            return Err(Withheld::Mismatch);
        }
        self.check_geometry(&cut, tool, reading, from, to, timeline)?;
        let aligned_s = ALIGNED_S.max(ALIGNED_DIAMETERS * tool.diameter_mm / cut.velocity.length());
        if clock_margin_s > aligned_s && !is_steady(timeline, from, to) {
            return Err(Withheld::ClocksApart);
        }
        let chatter_hz = match (reading.verdict, reading.fault) {
            (Verdict::Chatter(chatter), _) => Some(f64::from(chatter.hz) * pace),
            (_, Some(fault)) => return Err(fault.into()),
            (Verdict::Unsure, _) => return Err(Withheld::Unclear),
            (Verdict::Stable, _) if !is_audible => return Err(Withheld::Inaudible),
            (Verdict::Stable, _) => None,
        };
        let half_hop_s = reading.hop_s.min(0.3) / 2.0;
        Ok(Slice {
            t_start: middle - half_hop_s,
            t_end: middle + half_hop_s,
            reach_s: reach_s - half_hop_s,
            margin_s: reach_s + clock_margin_s,
            top_error_mm: self.top_check.error_mm(),
            tool: tool.number,
            cut,
            chatter_hz,
            pace: *pace,
            reading,
        })
    }

    /// Errors are carried into the sample as numbers, and refused only where they are large.
    fn check_geometry(
        &self,
        cut: &Cut,
        tool: &Tool,
        reading: &Reading,
        from: ControllerTime,
        to: ControllerTime,
        timeline: &Timeline,
    ) -> Result<(), Withheld> {
        let is_at_speed = |rpm: f64| (rpm / reading.spindle.rpm - 1.0).abs() < 0.01;
        let rests_on_top = timeline.between(from, to).any(|step| step.below_top_mm.is_some());
        let width_mm = cut.ae_mm.min(tool.diameter_mm / 2.0);
        if MAX_WIDTH_ERROR.is_exceeded(cut.error.side_mm, width_mm)
            || MAX_DEPTH_ERROR.is_exceeded(cut.error.depth_mm, cut.ap_mm)
        {
            tracing::debug!(error = ?cut.error, width_mm, cut.ap_mm, "the path error is too large for a label");
            Err(Withheld::PathInDoubt)
        } else if rests_on_top && MAX_DEPTH_ERROR.is_exceeded(self.top_check.error_mm(), cut.ap_mm) {
            Err(Withheld::TopTooHigh)
        } else if !timeline.between(from, to).all(|step| step.report.rpm.is_some_and(is_at_speed)) {
            Err(Withheld::SpeedChanging)
        } else {
            Ok(())
        }
    }

    /// Checks the simulation and the sensor against each other. Returns whether a cut is heard.
    fn cross_check(
        &mut self,
        reading: &Reading,
        from: ControllerTime,
        to: ControllerTime,
        context: &mut LabelContext,
    ) -> Result<bool, Withheld> {
        let timeline = context.timeline;
        if reading.fault == Some(Fault::Frozen) {
            return Err(Withheld::Frozen);
        }
        if timeline.is_air(from, to) {
            if self.mismatch_detector.handle_air(reading, timeline.is_moving(from, to)) {
                context.analyser.learn_air(reading);
            }
            self.top_check.handle_air();
            return Err(Withheld::Air);
        }
        self.top_check.handle_cut(
            timeline.between(from, to),
            self.mismatch_detector.contact_db(reading),
            reading.verdict == Verdict::Stable,
        );
        if let Ok(cut) = timeline.cut(from, to) {
            self.mismatch_detector.handle_cut(reading, &cut, &timeline.extremes(from, to, 0.0));
        }
        Ok(self.mismatch_detector.hears_cut(reading))
    }
}

fn hold_back_s(reading: &Reading) -> f64 {
    HOLD_BACK_S.max(HOLD_BACK_WINDOWS * (reading.t_end - reading.t_start))
}

/// Also true in air.
fn is_steady(timeline: &Timeline, from: ControllerTime, to: ControllerTime) -> bool {
    let [lightest, heaviest] = timeline.extremes(from, to, 0.0).arc_depth_mm;
    lightest >= (1.0 - STEADY_SHARE) * heaviest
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
