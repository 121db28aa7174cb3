//! Tracks the true spindle speed, as a ratio to the reported one, by the forward pass of the Viterbi algorithm.
//!
//! The states are a grid of log ratios r. For each window,
//!
//! ```text
//! score(r) ← max over r' of (score(r') − transition cost) + (log likelihood(r) + log prior(r)) / temperature
//! ```
//!
//! The transition cost is proportional to |r − r'|, up to a fixed cost for a jump. The prior counts in every window, so
//! a single line that lasts, as chatter does, can never pull the speed further than it could in one window. There is no
//! backtracking, because only the present speed is needed. Weighted least squares through the harmonics then refines
//! the best state.

use std::collections::VecDeque;

use super::likelihood::{RATIOS, index_of, log_likelihoods, log_ratio};
use super::prior::Prior;
use crate::vibration::constants::{LOG_SPEED_STEP as STEP, *};
use crate::vibration::peaks::Peak;

pub struct SpeedTracker {
    /// The score of the best path that ends at each ratio.
    scores: Vec<f32>,
    prior: Prior,
    /// Of each ratio, in the newest window.
    log_likelihoods: [f32; RATIOS],
    best: usize,
    reported_hz: f32,
    /// The logarithm of the speed in the windows that overlap the newest, from the newest back, and whether it was heard.
    history: VecDeque<(f32, bool)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Speed {
    pub hz: f32,
    /// The standard error of `hz`.
    pub error_hz: f32,
    /// Whether this window confirms the speed.
    pub heard: bool,
}

impl SpeedTracker {
    pub fn new(prior: Prior) -> Self {
        Self {
            scores: vec![0.0; RATIOS],
            prior,
            log_likelihoods: [0.0; RATIOS],
            best: 0,
            reported_hz: 1.0,
            history: VecDeque::new(),
        }
    }

    /// The share by which the speed grows from one window to the next: the least of the last steps, if they agree.
    pub fn trend(&self) -> f32 {
        let heard = self.history.iter().take(TREND_STEPS + 1).take_while(|(_, heard)| *heard);
        let log_speeds = Vec::from_iter(heard.map(|(log_hz, _)| *log_hz));
        let steps = Vec::from_iter(log_speeds.array_windows().map(|[newer, older]| newer - older));
        let agree = steps.len() == TREND_STEPS && steps.iter().all(|step| step * steps[0] > 0.0);
        let least = steps.into_iter().min_by(|a, b| a.abs().total_cmp(&b.abs()));
        least.filter(|_| agree).unwrap_or_default()
    }

    /// `is_running_up` lifts the bound on the speed, after a new one has been reported.
    pub fn track(&mut self, peaks: &[Peak], reported_hz: f32, teeth: Option<u32>, is_running_up: bool) -> Speed {
        self.shift(self.trend() - (reported_hz / self.reported_hz).ln());
        self.reported_hz = reported_hz;
        self.log_likelihoods = log_likelihoods(peaks, reported_hz, teeth);
        self.apply_transitions();
        let prior_weight = if is_running_up { RUN_UP_PRIOR_WEIGHT } else { 1.0 };
        let evidence = self.log_likelihoods.iter().zip(self.prior.log_densities());
        for (score, (log_likelihood, log_prior)) in self.scores.iter_mut().zip(evidence) {
            *score += (log_likelihood + prior_weight * log_prior) / SPEED_TEMPERATURE;
        }
        let top = highest(&self.scores);
        self.best = self.scores.iter().position(|&score| score == top).unwrap_or_default();
        let log_likelihood = self.log_likelihoods[self.best];
        if !is_running_up {
            self.prior.learn(self.best, log_likelihood, peaks.first().map_or(0.0, |peak| peak.power));
        }

        let (hz, error_hz) = refined(reported_hz * log_ratio(self.best).exp(), peaks);
        let heard = log_likelihood > HEARD_LOG_LIKELIHOOD;
        self.history.push_front((hz.ln(), heard));
        self.history.truncate(HOPS_PER_WINDOW + 1);
        Speed { hz, error_hz, heard }
    }

    /// The largest share by which the speed has differed from the newest within a window's length.
    pub fn change(&self) -> f32 {
        self.history.iter().map(|(log_hz, _)| (log_hz - self.history[0].0).abs()).fold(0.0, f32::max)
    }

    /// The log posterior odds of the tracked speed against another, in the newest window. Infinite if that is out of
    /// range.
    pub fn log_odds_against(&self, rival_hz: f32) -> f32 {
        let log_posterior = |index: usize| Some(self.log_likelihoods.get(index)? + self.prior.log_densities()[index]);
        let index = index_of((rival_hz / self.reported_hz).ln());
        let near = (index.wrapping_sub(1)..index.saturating_add(2)).filter_map(log_posterior);
        log_posterior(self.best).unwrap_or_default() - near.fold(f32::NEG_INFINITY, f32::max)
    }

    /// Moves every path by this log ratio.
    fn shift(&mut self, log_ratio: f32) {
        let steps = (log_ratio / STEP).round();
        let count = (steps.abs() as usize).min(RATIOS);
        if count == RATIOS {
            self.scores.fill(0.0);
        } else if steps > 0.0 {
            self.scores.rotate_right(count);
            self.scores[..count].fill(f32::MIN);
        } else {
            self.scores.rotate_left(count);
            self.scores[RATIOS - count..].fill(f32::MIN);
        }
    }

    /// The maximum of the Viterbi step: a path may move to a neighbouring ratio at a cost, or jump anywhere at a higher
    /// cost. The best path's score becomes zero.
    fn apply_transitions(&mut self) {
        let top = highest(&self.scores);
        for score in &mut self.scores {
            *score = higher(*score - top, -SPEED_JUMP_COST);
        }
        let mut carried = -SPEED_JUMP_COST;
        let mut carry = |score: &mut f32| {
            carried = higher(*score, carried - STEP / SPEED_DRIFT_SHARE);
            *score = carried;
        };
        self.scores.iter_mut().for_each(&mut carry);
        self.scores.iter_mut().rev().for_each(&mut carry);
    }
}

/// Faster than `f32::max`, which must mind NaN.
fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

fn highest(values: &[f32]) -> f32 {
    // Eight lanes let the compiler use vector instructions.
    let (groups, rest) = values.as_chunks::<8>();
    let lanes = groups.iter().fold([f32::MIN; 8], |most, group| std::array::from_fn(|at| higher(group[at], most[at])));
    lanes.iter().chain(rest).copied().fold(f32::MIN, higher)
}

/// The least-squares speed through the peaks that lie on the harmonics of `rough_hz`, and its standard error.
fn refined(rough_hz: f32, peaks: &[Peak]) -> (f32, f32) {
    let mut weights = (STEP * 2.0 * rough_hz).powi(-2);
    let mut correction = 0.0;
    for peak in peaks {
        let order = (peak.hz / rough_hz).round();
        let off_hz = peak.hz - order * rough_hz;
        if off_hz.abs() < 2.0 * peak.error_hz + STEP * peak.hz {
            weights += (order / peak.error_hz).powi(2);
            correction += order * off_hz / peak.error_hz.powi(2);
        }
    }
    (rough_hz + correction / weights, weights.sqrt().recip())
}
