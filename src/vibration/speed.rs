//! Tracks the true spindle speed as a ratio to the reported one.
//!
//! Every pair of peaks votes for the speeds that divide its distance. Harmonics vote for the true speed, and so do a
//! chatter line and its sidebands, since they too lie whole orders apart; that is why chatter close to a harmonic does
//! not pull the estimate onto itself. The votes add up over time along the best path through the ratios.

use super::spectrum::Peak;

/// The range of the ratio's logarithm: an operator may have turned the speed down a good deal further than up.
const LOWEST: f32 = -0.22;
const HIGHEST: f32 = 0.12;
const STEP: f32 = 4e-4;
const RATIOS: usize = ((HIGHEST - LOWEST) / STEP) as usize;
const VOTERS: usize = 14;
const HIGHEST_ORDER: f32 = 60.0;

pub struct SpeedTracker {
    /// The score of the best path that ends at each ratio.
    scores: Vec<f32>,
    /// Where the ratio has lately been while the signal left no doubt.
    usual: Option<f32>,
    /// The newest window's votes.
    votes: Vec<f32>,
    reported_hz: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct Speed {
    pub hz: f32,
    /// Whether this window bears the speed out.
    pub heard: bool,
}

impl SpeedTracker {
    pub fn new() -> Self {
        Self { scores: vec![0.0; RATIOS], usual: None, votes: Vec::new(), reported_hz: 1.0 }
    }

    pub fn track(&mut self, channels: &[Vec<Peak>], reported_hz: f32, teeth: Option<u32>) -> Speed {
        let mut votes = vec![0.0; RATIOS];
        for peaks in channels {
            vote(&mut votes, peaks, reported_hz, teeth);
        }
        // However rich the spectrum, one window counts for less than 1.
        let scale = 1.0 / (votes.iter().copied().fold(0.0, f32::max) + 2.5);
        self.spread();
        for (index, (score, vote)) in self.scores.iter_mut().zip(&votes).enumerate() {
            *score = 0.88 * *score + vote * scale - surprise(log_ratio(index), self.usual);
        }
        let best = (0..RATIOS).max_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b])).unwrap_or_default();
        // The path lags a drooping spindle, so climb to this window's own top.
        let nearby = best.saturating_sub(40)..(best + 41).min(RATIOS);
        let worth = |index: usize| votes[index] * scale - 0.005 * index.abs_diff(best) as f32;
        let best = nearby.max_by(|&a, &b| worth(a).total_cmp(&worth(b))).unwrap_or(best);
        let support = votes[best] * scale;
        if support > 0.6 {
            self.usual = Some(self.usual.map_or(log_ratio(best), |usual| usual + 0.05 * (log_ratio(best) - usual)));
        }
        let top = votes[best].max(0.5);
        (self.votes, self.reported_hz) = (votes.iter().map(|vote| vote / top).collect(), reported_hz);
        Speed { hz: refined(reported_hz * log_ratio(best).exp(), channels), heard: support > 0.25 }
    }

    /// The newest window's votes for another speed, over those for the tracked one.
    pub fn rivalry(&self, hz: f32) -> f32 {
        let index = (((hz / self.reported_hz).ln() - LOWEST) / STEP).round();
        self.votes.get(index as usize).copied().unwrap_or_default()
    }

    /// Lets each path move to a neighbouring ratio at a price, or jump anywhere at a higher one.
    fn spread(&mut self) {
        const PER_STEP: f32 = STEP / 0.004;
        const JUMP: f32 = 2.0;
        let least = self.scores.iter().copied().fold(f32::MIN, f32::max) - JUMP;
        let mut carried = least;
        let mut carry = |score: &mut f32| {
            carried = score.max(carried - PER_STEP).max(least);
            *score = carried;
        };
        self.scores.iter_mut().for_each(&mut carry);
        self.scores.iter_mut().rev().for_each(&mut carry);
    }
}

fn log_ratio(index: usize) -> f32 {
    LOWEST + index as f32 * STEP
}

/// What a ratio costs in each window: enough that a lone tone cannot draw the estimate far.
fn surprise(log_ratio: f32, usual: Option<f32>) -> f32 {
    let from_reported = (0.02 * (log_ratio / 0.03).powi(2)).min(0.25);
    from_reported + usual.map_or(0.0, |usual| ((log_ratio - usual).abs() * 15.0).min(0.25))
}

fn vote(votes: &mut [f32], peaks: &[Peak], reported_hz: f32, teeth: Option<u32>) {
    let mut voters = peaks.to_vec();
    voters.sort_by(|a, b| b.prominence_db.total_cmp(&a.prominence_db));
    voters.truncate(VOTERS);
    voters.sort_by(|a, b| a.hz.total_cmp(&b.hz));
    let trust = |peak: &Peak| ((peak.prominence_db - 8.0) / 12.0).min(1.0);
    let mut cast = |distance_hz: f32, error_hz: f32, weight: f32| {
        let orders = distance_hz / reported_hz;
        let width = (error_hz / distance_hz).max(0.75 * STEP);
        let candidates =
            (orders / HIGHEST.exp()).ceil().max(1.0) as u32..=(orders / LOWEST.exp()).min(HIGHEST_ORDER) as u32;
        for order in candidates {
            let weight = if teeth.is_some_and(|teeth| order % teeth == 0) { 1.5 * weight } else { weight };
            let centre = (orders / order as f32).ln();
            let index = |log_ratio: f32| (((log_ratio - LOWEST) / STEP) as usize).min(RATIOS);
            for index in index(centre - 2.5 * width)..index(centre + 2.5 * width + STEP) {
                votes[index] += weight * (1.0 - ((log_ratio(index) - centre) / (2.5 * width)).powi(2)).max(0.0).powi(2);
            }
        }
    };
    for (index, peak) in voters.iter().enumerate() {
        // Neighbours count most: far pairs also lie a chatter frequency apart, as do its overtones.
        cast(peak.hz, peak.error_hz, 1.5 * trust(peak) / (index + 1) as f32);
        for (between, other) in voters[..index].iter().rev().enumerate() {
            let weight = trust(peak) * trust(other) / (between + 1) as f32;
            cast(peak.hz - other.hz, peak.error_hz.hypot(other.error_hz), weight);
        }
    }
}

/// The least-squares speed through the peaks that lie on the harmonics of `rough_hz`.
fn refined(rough_hz: f32, channels: &[Vec<Peak>]) -> f32 {
    let mut weights = (STEP * 2.0 * rough_hz).powi(-2);
    let mut correction = 0.0;
    for peak in channels.iter().flatten() {
        let order = (peak.hz / rough_hz).round();
        let off_hz = peak.hz - order * rough_hz;
        if off_hz.abs() < 2.0 * peak.error_hz + 0.75 * STEP * peak.hz {
            weights += (order / peak.error_hz).powi(2);
            correction += order * off_hz / peak.error_hz.powi(2);
        }
    }
    rough_hz + correction / weights
}
