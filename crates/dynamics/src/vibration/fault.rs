//! Faults of the sensor that one window shows.

use super::constants::*;
use super::lines::Comb;

/// Why the sensor cannot confirm a stable cut. It may still reveal chatter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Every sample is the same.
    Frozen,
    Clipped,
    /// The teeth pass faster than the sensor can follow.
    TooSlow,
}

impl Fault {
    pub(super) fn of(channels: &[Vec<f32>], full_scale: Option<f32>, comb: &Comb) -> Option<Self> {
        if channels.iter().all(|window| window.iter().all(|&sample| sample == window[0])) {
            Some(Self::Frozen)
        } else if comb.spindle_hz * comb.teeth.unwrap_or(2) as f32 > MAX_TOOTH_HZ_PER_RATE * comb.rate_hz {
            Some(Self::TooSlow)
        } else {
            let is_clipped = |window: &Vec<f32>| clipped_share(window, full_scale) > MAX_CLIPPED_SHARE;
            channels.iter().any(is_clipped).then_some(Self::Clipped)
        }
    }
}

/// The share of samples at the end of the range, and zero for a dead channel. A sensor may clip before its format does,
/// which shows as one extreme value coming again and again.
fn clipped_share(window: &[f32], full_scale: Option<f32>) -> f32 {
    let limit = full_scale.map_or(f32::INFINITY, |full_scale| CLIPPED_AT_SHARE * full_scale);
    let (low, high) = extremes(window);
    let clipped: u32 = window.iter().map(|&x| u32::from((x == low) | (x == high) | (x.abs() >= limit))).sum();
    if low < high { clipped as f32 / window.len() as f32 } else { 0.0 }
}

/// The least and the greatest sample. Eight lanes let the compiler use vector instructions.
fn extremes(samples: &[f32]) -> (f32, f32) {
    let widen = |(low, high): (f32, f32), x: f32| (if x < low { x } else { low }, if x > high { x } else { high });
    let (groups, rest) = samples.as_chunks::<8>();
    let mut lows = [f32::MAX; 8];
    let mut highs = [f32::MIN; 8];
    for group in groups {
        for lane in 0..8 {
            (lows[lane], highs[lane]) = widen((lows[lane], highs[lane]), group[lane]);
        }
    }
    lows.iter().chain(&highs).chain(rest).copied().fold((f32::MAX, f32::MIN), widen)
}
