//! Puts the sensor's clock on the controller's. The tool's entries and exits are steps in the loudness too, and a
//! Kalman filter turns their distances into an offset and a drift.

use std::collections::VecDeque;

use glam::{DMat2, DVec2};

use super::geometry::Edge;
use super::{Frames, Signal};
use crate::vibration::decibels;

const BLOCK_S: f64 = 0.01;
const KEPT_BLOCKS: usize = 2000;
/// The loudness is compared over this many blocks on each side of an edge.
const SIDE_BLOCKS: usize = 12;
const FIRST_OFFSET_ERROR_S: f64 = 0.2;
/// Cheap sensors run up to 4 % off their nominal rate. One with a sound card's rate most likely has a crystal.
const FIRST_DRIFT_ERROR: f64 = 0.02;
const SOUND_CARD_DRIFT_ERROR: f64 = 0.004;
/// A faster sensor is averaged down, or its hiss would drown a light cut: to this many samples a turn at the machine's
/// top speed, but no further than to this rate.
const SAMPLES_A_TURN: f64 = 60.0;
const LEAST_RATE_HZ: f64 = 5000.0;
const LONGEST_SEARCH_S: f64 = 3.0;

pub struct Alignment {
    signal: Signal,
    /// How many samples are averaged.
    group: usize,
    loudness: Loudness,
    waiting: VecDeque<Edge>,
    /// The sensor's time at which `estimate` holds.
    reference: Option<f64>,
    /// What to add to the sensor's time, and how fast that grows.
    estimate: DVec2,
    covariance: DMat2,
    missed: u32,
}

impl Alignment {
    /// `timestamped` frames have their drift taken out already.
    pub fn new(signal: Signal, timestamped: bool, rpm_max: f64) -> Self {
        let is_audio = [8000.0, 11025.0].iter().any(|base| signal.rate_hz % base == 0.0);
        let drift_error = match (timestamped, is_audio) {
            (true, _) => 1e-5,
            (_, true) => SOUND_CARD_DRIFT_ERROR,
            _ => FIRST_DRIFT_ERROR,
        };
        Self {
            signal,
            group: (signal.rate_hz / (SAMPLES_A_TURN * rpm_max / 60.0).max(LEAST_RATE_HZ)).max(1.0) as usize,
            loudness: Loudness::default(),
            waiting: VecDeque::new(),
            reference: None,
            estimate: DVec2::ZERO,
            covariance: DMat2::from_diagonal(DVec2::new(FIRST_OFFSET_ERROR_S, drift_error).powf(2.0)),
            missed: 0,
        }
    }

    pub fn to_controller_time(&self, sensor_t: f64) -> f64 {
        sensor_t + self.predict(sensor_t).0.x
    }

    /// How far `to_controller_time` may be off.
    pub fn margin_s(&self, sensor_t: f64) -> f64 {
        (3.0 * self.predict(sensor_t).1.x_axis.x.sqrt()).clamp(0.02, LONGEST_SEARCH_S)
    }

    /// The sensor's true rate over the one that its frames claim, once the edges have shown a difference.
    pub fn pace(&self) -> f64 {
        let shown = self.estimate.y.abs() > 4.0 * self.covariance.y_axis.y.sqrt();
        if shown { 1.0 / (1.0 + self.estimate.y) } else { 1.0 }
    }

    pub fn hear(&mut self, frames: &Frames) {
        self.reference.get_or_insert(frames.t);
        self.loudness.extend(frames, &self.signal, self.group);
    }

    /// Seeks each edge in the sound as soon as there is enough of it. Returns how many it found.
    pub fn seek(&mut self, edges: Vec<Edge>) -> u32 {
        self.waiting.extend(edges);
        self.waiting.drain(..self.waiting.len().saturating_sub(50));
        let mut found = 0;
        while let Some(&edge) = self.waiting.front() {
            let expected = edge.t - self.predict(edge.t - self.estimate.x).0.x;
            let reach_s = self.margin_s(expected) + 0.04 + 2.0 * vagueness_s(edge, 1.0);
            if !self.loudness.covers(expected + reach_s + SIDE_BLOCKS as f64 * BLOCK_S) {
                break;
            }
            self.waiting.pop_front();
            match self.loudness.step_near(expected, reach_s, edge.entry) {
                Some((heard, clarity)) => {
                    self.update(heard, edge.t, vagueness_s(edge, clarity));
                    found += 1;
                }
                None => self.miss(),
            }
        }
        found
    }

    fn predict(&self, sensor_t: f64) -> (DVec2, DMat2) {
        const WANDER_S2_PER_S: f64 = 2e-6;
        let elapsed = sensor_t - self.reference.unwrap_or(sensor_t);
        let onward = DMat2::from_cols(DVec2::X, DVec2::new(elapsed, 1.0));
        let wander = DMat2::from_diagonal(DVec2::X * WANDER_S2_PER_S * elapsed.abs());
        (onward * self.estimate, onward * self.covariance * onward.transpose() + wander)
    }

    fn update(&mut self, heard: f64, simulated: f64, error_s: f64) {
        let (estimate, covariance) = self.predict(heard);
        let gain = covariance.x_axis / (covariance.x_axis.x + error_s.powi(2));
        self.estimate = estimate + gain * (simulated - heard - estimate.x);
        self.covariance = covariance - DMat2::from_cols(gain * covariance.x_axis.x, gain * covariance.y_axis.x);
        self.reference = Some(heard);
        self.missed = 0;
    }

    /// After several misses the offset may have jumped or the drift be wrong, so search widely again.
    fn miss(&mut self) {
        self.missed += 1;
        if self.missed == 4 || self.missed == 8 {
            self.covariance = self.covariance * 4.0 + DMat2::from_diagonal(DVec2::X * FIRST_OFFSET_ERROR_S.powi(2));
        }
    }
}

/// The first chips are thin and the last ones thinner, and the tool rings on after it has left. A faint step is
/// heard only once the tool is well in.
fn vagueness_s(edge: Edge, clarity: f64) -> f64 {
    let (ringing_s, faint_mm) = if edge.entry { (0.015, 0.25) } else { (0.04, 1.2) };
    (ringing_s + (faint_mm + 4.0 * (1.0 - clarity).powi(2)) / edge.speed_mm_s).min(1.0)
}

/// The level of short blocks. It is that of the samples' differences, which hear the cut better than the unbalance.
#[derive(Default)]
struct Loudness {
    /// The end time and level in dB of each.
    blocks: VecDeque<(f64, f32)>,
    /// For each channel, the sums of the last few samples and of those before them.
    groups: Vec<[f32; 2]>,
    sum: f32,
    frames: usize,
}

impl Loudness {
    fn extend(&mut self, frames: &Frames, signal: &Signal, group: usize) {
        if frames.after_gap {
            *self = Self::default();
        }
        self.groups.resize(signal.channels, [0.0; 2]);

        for (index, frame) in frames.samples.chunks_exact(signal.channels).enumerate() {
            self.groups.iter_mut().zip(frame).for_each(|([sum, _], sample)| *sum += sample);
            self.frames += 1;
            if !self.frames.is_multiple_of(group) {
                continue;
            }
            for sums in &mut self.groups {
                self.sum += (sums[0] - sums[1]).powi(2);
                *sums = [0.0, sums[0]];
            }
            if self.frames as f64 >= BLOCK_S * signal.rate_hz {
                let t = frames.t + (index + 1) as f64 / (signal.rate_hz * frames.pace);
                self.blocks.push_back((t, decibels(self.sum)));
                (self.sum, self.frames) = (0.0, 0);
            }
        }
        self.blocks.drain(..self.blocks.len().saturating_sub(KEPT_BLOCKS));
    }

    fn covers(&self, t: f64) -> bool {
        self.blocks.back().is_some_and(|&(newest, _)| newest >= t)
    }

    /// The time of the clearest step from an even quiet to loud, or back, and its clarity from 0 to 1.
    fn step_near(&mut self, expected: f64, reach_s: f64, rising: bool) -> Option<(f64, f64)> {
        // Only the first decibels count, or the onset of chatter would outdo the entry.
        const COUNTED_DB: f32 = 6.0;
        let mean = |side: &[(f64, f32)], of: &dyn Fn(f32) -> f32| {
            side.iter().map(|block| of(block.1)).sum::<f32>() / SIDE_BLOCKS as f32
        };
        let steps = self.blocks.make_contiguous().windows(2 * SIDE_BLOCKS).filter_map(|blocks| {
            let (before, after) = blocks.split_at(SIDE_BLOCKS);
            let t = before[SIDE_BLOCKS - 1].0;
            let (air, cut) = if rising { (before, after) } else { (after, before) };
            ((t - expected).abs() <= reach_s).then(|| {
                let quiet = mean(air, &|level| level);
                let step =
                    mean(cut, &|level| (level - quiet).min(COUNTED_DB)) - mean(air, &|level| (level - quiet).abs());
                (t, quiet, step - ((t - expected) / reach_s).powi(2) as f32)
            })
        });
        let steps: Vec<_> = steps.collect();
        // A step from a level well above the air's is a change within the cut.
        let air = steps.iter().map(|&(_, quiet, _)| quiet).fold(f32::MAX, f32::min);
        let edges = steps.into_iter().map(|(t, quiet, step)| (t, step - (quiet - air - 3.0).max(0.0)));
        edges
            .filter(|&(_, step)| step > 1.5)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(t, step)| (t, f64::from(step / COUNTED_DB)))
    }
}
