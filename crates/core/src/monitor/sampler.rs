//! Gathers successive labelled windows into samples.

use lobewatch_dynamics::statistics::median;
use lobewatch_dynamics::time::ControllerTime;
use lobewatch_dynamics::vibration::{Reading, ResidualSum, Verdict};

use super::geometry::Timeline;
use super::{Cut, Sample, Withheld};

/// Short enough that a kill loses less than a second, with the time that a window waits for its label.
const MAX_SAMPLE_S: f64 = 0.35;
/// A changing cut is divided no finer than this, which bounds the growth of the store.
const CHANGING_S: f64 = 0.25;
/// Fewer than three windows are no sample.
const MIN_SAMPLE_S: f64 = 0.055;
/// The spectrum of a shorter sample says too little for its bytes.
const MIN_SPECTRUM_S: f64 = 0.15;
/// The first and the last of a run of windows extend their label by up to this much time beyond their own slices.
const MAX_REACH_S: f64 = 0.05;
/// Chatter outlasts its cause by up to this long.
const RING_DOWN_S: f64 = 0.2;
/// A depth that falls by more than this factor within a sample is that of the thin wedge which a ramp has left. The
/// simulated depth is too low there, so it gives no sample.
const MAX_DEPTH_FALL: f64 = 1.4;
/// Engagements are alike if their directional matrices differ by less than this share.
pub const SIMILARITY_TOLERANCE: f64 = 0.3;

/// The middle of one window, with its label.
pub struct Slice<'a> {
    pub t_start: ControllerTime,
    pub t_end: ControllerTime,
    /// Its label also holds for this long before and after it.
    pub reach_s: f64,
    /// What was cut this long before or after it may have sounded in it.
    pub margin_s: f64,
    /// How far the blank's top may be off.
    pub top_error_mm: f64,
    pub tool: u32,
    pub cut: Cut,
    pub chatter_hz: Option<f64>,
    pub pace: f64,
    pub reading: &'a Reading,
}

/// A sample in progress. The figures are those of its first slice.
struct OpenSample {
    t_start: ControllerTime,
    t_end: ControllerTime,
    reach_s: f64,
    margin_s: f64,
    top_error_mm: f64,
    tool: u32,
    rpm: f64,
    window_s: f64,
    cut: Cut,
    chatter_hz: Option<f64>,
    /// In any of its slices.
    may_be_alias: bool,
    pace: f64,
    speeds_rpm: Vec<f64>,
    residual: ResidualSum,
}

#[derive(Default)]
pub struct Sampler {
    open: Option<OpenSample>,
    samples: Vec<Sample>,
    /// The window before the open sample was unclear.
    follows_unclear: bool,
    /// The end of the last sample.
    sampled_until: Option<ControllerTime>,
    /// The time in labelled runs of windows that were too short for a sample.
    dropped_s: f64,
}

impl Sampler {
    pub fn add(&mut self, slice: &Slice, timeline: &Timeline) {
        if self.open.as_ref().is_some_and(|open| !open.can_include(slice)) {
            self.close_before(slice.t_start, timeline);
        }
        let Slice { t_start, t_end, reach_s, margin_s, top_error_mm, tool, cut, chatter_hz, pace, reading } = *slice;
        let open = self.open.get_or_insert_with(|| OpenSample {
            t_start,
            t_end,
            reach_s: reach_s.clamp(0.0, MAX_REACH_S),
            margin_s,
            top_error_mm,
            tool,
            rpm: reading.spindle.rpm,
            window_s: reading.t_end - reading.t_start,
            cut,
            chatter_hz,
            may_be_alias: false,
            pace,
            speeds_rpm: Vec::new(),
            residual: ResidualSum::default(),
        });
        open.t_end = t_end;
        open.may_be_alias |= matches!(reading.verdict, Verdict::Chatter(chatter) if chatter.may_be_alias);
        open.speeds_rpm.push(60.0 * reading.spindle_hz * pace);
        if let Some(detail) = &reading.detail {
            open.residual.add(&detail.residual);
        }
    }

    /// Takes a window that has no label.
    pub fn skip(&mut self, reason: Withheld, timeline: &Timeline) {
        let is_unclear = reason == Withheld::Unclear;
        // Between two unclear periods, a stable one that is shorter than a window may be a pause in chatter.
        if is_unclear
            && self.follows_unclear
            && let Some(open) = &self.open
            && open.chatter_hz.is_none()
            && open.t_end - open.t_start < open.window_s
        {
            self.dropped_s += open.t_end - open.t_start;
            self.open = None;
        }
        self.close(timeline);
        self.follows_unclear = is_unclear;
    }

    pub fn close(&mut self, timeline: &Timeline) {
        self.close_before(ControllerTime::MAX, timeline);
    }

    fn close_before(&mut self, next_start: ControllerTime, timeline: &Timeline) {
        let Some(mut open) = self.open.take() else { return };
        self.follows_unclear = false;
        let seconds = open.t_end - open.t_start;
        open.t_start =
            (open.t_start - open.reach_s).max(self.sampled_until.unwrap_or(ControllerTime::MIN).min(open.t_start));
        open.t_end = (open.t_end + open.reach_s).min(next_start.max(open.t_end));
        match open.sample(timeline).filter(|_| seconds >= MIN_SAMPLE_S) {
            Some(sample) => {
                self.sampled_until = Some(sample.t_end);
                self.samples.push(sample);
            }
            None => self.dropped_s += seconds.max(0.0),
        }
    }

    /// The samples since the last call.
    pub fn take_samples(&mut self) -> Vec<Sample> {
        std::mem::take(&mut self.samples)
    }

    /// The labelled time since the last call that was too short for a sample.
    pub fn take_dropped_s(&mut self) -> f64 {
        std::mem::take(&mut self.dropped_s)
    }
}

impl OpenSample {
    fn can_include(&self, slice: &Slice) -> bool {
        let first = &self.cut;
        let next = &slice.cut;
        let is_steady = next.direction == first.direction
            && (next.ap_mm - first.ap_mm).abs() <= 0.08 * first.ap_mm + 0.03
            && (next.ae_mm - first.ae_mm).abs() <= 0.05 * first.ae_mm + 0.08
            && next.velocity.angle_between(first.velocity) < 0.3;
        slice.t_end - self.t_start <= MAX_SAMPLE_S
            && (slice.t_start - self.t_end).abs() < MAX_REACH_S
            && slice.tool == self.tool
            && slice.reading.spindle.rpm == self.rpm
            && slice.chatter_hz.is_some() == self.chatter_hz.is_some()
            && (is_steady || self.t_end - self.t_start < CHANGING_S)
    }

    fn sample(self, timeline: &Timeline) -> Option<Sample> {
        let Self { t_start, t_end, margin_s, tool, rpm, chatter_hz, pace, .. } = self;
        let cut = timeline.cut(t_start, t_end).ok()?;
        let third_s = (t_end - t_start) / 3.0;
        let ends = timeline.cut(t_start, t_start + third_s).ok().zip(timeline.cut(t_end - third_s, t_end).ok());
        if ends.is_some_and(|(first, last)| first.ap_mm > MAX_DEPTH_FALL * last.ap_mm) {
            return None;
        }
        let since = t_start - margin_s - if chatter_hz.is_some() { RING_DOWN_S } else { 0.0 };
        Some(Sample {
            t_start,
            t_end,
            tool,
            rpm,
            measured_rpm: median(self.speeds_rpm)?,
            cut,
            extremes: timeline.extremes(since, t_end + margin_s, self.top_error_mm),
            held_s: timeline.held_s(&cut, t_start, t_end, SIMILARITY_TOLERANCE),
            chatter_hz,
            may_be_alias: self.may_be_alias,
            noise: self
                .residual
                .mean()
                .filter(|_| chatter_hz.is_none() && t_end - t_start >= MIN_SPECTRUM_S)
                .map(Into::into),
            pace,
        })
    }
}
