//! Finds the spindle speeds of a whole recording, and checks a speed that the user has given.
//!
//! Each segment's averaged spectrum (Welch) is searched for speeds. The Viterbi algorithm then picks one for each
//! segment, on a coarse grid, with a cost for each change. Quiet segments count less, since mains hum and other
//! machines have harmonics too.

use std::collections::VecDeque;

use super::search::{Hypothesis, Search};
use crate::statistics::median;
use crate::vibration::constants::*;
use crate::vibration::decibels;
use crate::vibration::spectrum::{Spectrum, Transform};

/// The speed at which to judge each part of a recording.
#[derive(Debug, Default)]
pub struct SpeedPlan {
    /// Times in s, each with the speed in rpm that was heard around it.
    speeds: Vec<(f64, f64)>,
    /// The power that the loudest tenth of the recording has.
    pub(in crate::vibration) loud_power: f32,
}

impl SpeedPlan {
    /// `None` if no speed was found anywhere.
    pub fn rpm_at(&self, t: f64) -> Option<f64> {
        let after = self.speeds.partition_point(|&(heard_t, _)| heard_t < t);
        let around = self.speeds.get(after.saturating_sub(1)..(after + 1).min(self.speeds.len()))?;
        around.iter().min_by(|a, b| (a.0 - t).abs().total_cmp(&(b.0 - t).abs())).map(|&(_, rpm)| rpm)
    }

    pub fn median_rpm(&self) -> Option<f64> {
        median(self.speeds.iter().map(|&(_, rpm)| rpm))
    }

    /// Whether a speed that was set can have given the one that is heard.
    pub fn agree(set_rpm: f64, heard_rpm: f64) -> bool {
        (heard_rpm / set_rpm).ln().abs() < f64::from(GIVEN_SPEED_SHARE)
    }
}

struct Segment {
    /// Its middle.
    t: f64,
    /// Of its peaks, and of all of it.
    power: f32,
    total_power: f32,
    /// The best hypothesis in each step of the grid that has one.
    speeds: Vec<(usize, Hypothesis)>,
}

pub struct SpeedSurvey {
    search: Search,
    window: Vec<Vec<f32>>,
    length: usize,
    transform: Transform,
    /// The sum of the channels and their balanced sum, for the last windows.
    sums: VecDeque<Spectrum>,
    balanced_sums: VecDeque<Spectrum>,
    windows: usize,
    segments: Vec<Segment>,
}

impl SpeedSurvey {
    pub fn new(rate_hz: f64, channels: usize, given_rpm: Option<f64>, teeth: Option<u32>) -> Self {
        let window_s = given_rpm.map_or(SURVEY_WINDOW_S, |rpm| SURVEY_WINDOW_S.max(SURVEY_REVOLUTIONS * 60.0 / rpm));
        let given_hz = given_rpm.map(|rpm| rpm as f32 / 60.0);
        let [min_hz, max_hz] = SURVEY_RPM.map(|rpm| rpm / 60.0);
        let reach = MAX_OVERRIDE_LOG_RATIO.exp();
        let range_hz = given_hz.map_or(min_hz..=max_hz, |hz| min_hz.min(hz / reach)..=max_hz.max(hz * reach));
        Self {
            search: Search { range_hz, given_hz, teeth, rate_hz: rate_hz as f32 },
            window: vec![Vec::new(); channels],
            length: ((window_s * rate_hz) as usize).max(MIN_WINDOW_FRAMES),
            transform: Transform::default(),
            sums: VecDeque::new(),
            balanced_sums: VecDeque::new(),
            windows: 0,
            segments: Vec::new(),
        }
    }

    /// Takes interleaved frames, the first at time `t`.
    pub fn push(&mut self, t: f64, samples: &[f32], after_gap: bool) {
        if after_gap {
            self.window.iter_mut().for_each(Vec::clear);
        }
        for (frame, index) in samples.chunks_exact(self.window.len()).zip(0..) {
            for (channel, &sample) in self.window.iter_mut().zip(frame) {
                channel.push(sample);
            }
            if self.window[0].len() == self.length {
                self.read(t + f64::from(index) / f64::from(self.search.rate_hz));
            }
        }
    }

    /// Windows overlap by half, and every other one ends a segment.
    fn read(&mut self, t_end: f64) {
        let rate_hz = self.search.rate_hz;
        let spectra = Vec::from_iter(self.window.iter().map(|it| self.transform.spectrum(it, rate_hz, SURVEY_HZ[1])));
        for channel in &mut self.window {
            channel.drain(..self.length / 2);
        }
        self.sums.push_front(Spectrum::sum(&spectra));
        self.balanced_sums.push_front(Spectrum::balanced_sum(&spectra));
        self.sums.truncate(SURVEY_AVERAGES);
        self.balanced_sums.truncate(SURVEY_AVERAGES);
        self.windows += 1;
        if self.windows.is_multiple_of(2) {
            return;
        }
        let sum = Spectrum::sum(self.sums.make_contiguous());
        let mut peaks = Spectrum::sum(self.balanced_sums.make_contiguous()).peaks(&sum);
        peaks.retain(|peak| peak.hz > SURVEY_HZ[0]);
        let likely = self.search.hypotheses(&peaks).into_iter().filter(|it| it.log_likelihood > 0.0);
        let mut speeds = Vec::from_iter(likely.map(|it| (self.step_of(it.hz), it)));
        speeds.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.log_likelihood.total_cmp(&a.1.log_likelihood)));
        speeds.dedup_by_key(|(step, _)| *step);
        let power = peaks.iter().map(|peak| peak.power).sum::<f32>() / self.sums.len() as f32;
        let total_power = sum.power_above(SURVEY_HZ[0]) / self.sums.len() as f32;
        let span_s = (self.sums.len() + 1) as f64 / 2.0 * self.length as f64 / f64::from(rate_hz);
        self.segments.push(Segment { t: t_end - span_s / 2.0, power, total_power, speeds });
    }

    fn step_of(&self, hz: f32) -> usize {
        ((hz / self.search.range_hz.start()).ln() / SURVEY_STEP) as usize
    }

    pub fn finish(mut self) -> SpeedPlan {
        let plan = self.plan();
        // A given speed that is wrong would still favour a fraction of the true one that lies near it.
        let is_wrong = plan.median_rpm().is_some_and(|rpm| !self.search.agrees_with_given(rpm as f32 / 60.0));
        if is_wrong && self.search.given_hz.take().is_some() { self.plan() } else { plan }
    }

    fn plan(&self) -> SpeedPlan {
        let path = Vec::from_iter(self.segments.iter().zip(self.best_path()));
        let mut plan = SpeedPlan { speeds: Vec::new(), loud_power: self.loud(|segment| segment.total_power) };
        for run in path.chunk_by(|a, b| a.1.abs_diff(b.1) as f32 * SURVEY_STEP < GIVEN_SPEED_SHARE) {
            let heard = run.iter().filter_map(|&(segment, step)| {
                let (_, hypothesis) = segment.speeds.iter().find(|it| it.0 == step)?;
                Some((segment.t, *hypothesis))
            });
            let best = heard.clone().map(|(_, it)| it.log_likelihood).fold(0.0, f32::max);
            let clear =
                heard.filter(|(_, it)| best > FOUND_LOG_LIKELIHOOD && it.log_likelihood > FAINT_SEGMENT_SHARE * best);
            plan.speeds.extend(clear.map(|(t, it)| (t, 60.0 * f64::from(it.hz))));
        }
        plan
    }

    /// The power that the loudest tenth of the segments reaches.
    fn loud(&self, power_of: fn(&Segment) -> f32) -> f32 {
        let mut powers = Vec::from_iter(self.segments.iter().map(power_of));
        powers.sort_by(|a, b| b.total_cmp(a));
        powers.get(powers.len() / 10).copied().unwrap_or_default()
    }

    /// The step of the grid for each segment.
    fn best_path(&self) -> Vec<usize> {
        let steps = self.step_of(*self.search.range_hz.end()) + 1;
        let discounts = Vec::from_iter((0..steps).map(|step| self.discount(step)));
        let loud_power = self.loud(|segment| segment.power);
        let reach = (SURVEY_JUMP_COST / SURVEY_STEP_COST) as usize;
        let best_of = |scores: &[f32]| (0..steps).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or_default();

        // To begin at another speed than the given one costs half a jump.
        let mut scores =
            Vec::from_iter(discounts.iter().map(|&[_, cost]| if cost > 0.0 { -SURVEY_JUMP_COST / 2.0 } else { 0.0 }));
        let mut origins: Vec<Vec<u16>> = Vec::new();
        for segment in &self.segments {
            let best = best_of(&scores);
            let arrive = |step: usize| {
                let score =
                    |from: usize| scores[from] - (SURVEY_STEP_COST * from.abs_diff(step) as f32).min(SURVEY_JUMP_COST);
                let near = step.saturating_sub(reach)..(step + reach + 1).min(steps);
                let from = near.chain([best]).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(step);
                (from as u16, score(from) - discounts[step][1])
            };
            let (origin, mut next): (Vec<u16>, Vec<f32>) = (0..steps).map(arrive).unzip();
            let loudness = (1.0 + decibels(segment.power / loud_power) / SURVEY_QUIET_DB).clamp(0.0, 1.0);
            let most = segment.speeds.iter().map(|(_, it)| it.log_likelihood).fold(SURVEY_MAX_EVIDENCE, f32::max);
            for &(step, it) in &segment.speeds {
                next[step] += discounts[step][0] * loudness * it.log_likelihood * SURVEY_MAX_EVIDENCE / most;
            }
            origins.push(origin);
            scores = next;
        }
        let mut step = best_of(&scores);
        let mut path = Vec::new();
        for origin in origins.iter().rev() {
            path.push(step);
            step = origin[step].into();
        }
        path.reverse();
        path
    }

    /// The factor on a segment's evidence for this step, and the cost of each segment there.
    fn discount(&self, step: usize) -> [f32; 2] {
        let hz = self.search.range_hz.start() * ((step as f32 + 0.5) * SURVEY_STEP).exp();
        match self.search.given_hz {
            Some(_) if self.search.agrees_with_given(hz) => [1.0, 0.0],
            Some(given) if (hz / given).ln().abs() < MAX_OVERRIDE_LOG_RATIO => OVERRIDE_DISCOUNT,
            Some(_) => OTHER_SPEED_DISCOUNT,
            None => [1.0, 0.0],
        }
    }
}
