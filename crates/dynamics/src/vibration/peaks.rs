//! The peaks of a spectrum.
//!
//! A parabola through the logarithms of three bins gives each peak's frequency and height. The noise floor is a local
//! quantile: bins of Gaussian noise are exponentially distributed, so a third of them lie below 0.405 times the mean.

use std::f32::consts::PI;

use super::constants::*;
use super::decibels;
use super::spectrum::{Spectrum, TONE_CELLS};

/// A Hann window spreads a tone over this much on each side.
pub const MAIN_LOBE_CELLS: f32 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub hz: f32,
    /// The standard error of `hz`.
    pub error_hz: f32,
    /// The mean square of the tone.
    pub power: f32,
    /// The same with the channels balanced, to compare the peaks of one window.
    pub level: f32,
    pub level_db: f32,
    /// Height above the noise around it.
    pub prominence_db: f32,
}

impl Peak {
    /// A tone beside this one would be lost in the noise with less than this share of its power.
    pub fn audible_share(&self) -> f32 {
        10f32.powf((MIN_PROMINENCE_DB - self.prominence_db) / 10.0)
    }

    /// From 0 to 1. A low peak may be noise.
    pub fn prominence_weight(&self) -> f32 {
        share_of_way(self.prominence_db, WEIGHT_PROMINENCE_DB)
    }

    /// How much it counts for the spindle's speed, from 0 to 1. A faint peak may be another machine's.
    pub fn weight(&self, loudest: &Peak) -> f32 {
        self.prominence_weight() * (1.0 - share_of_way(loudest.level_db - self.level_db, WEIGHT_DEPTH_DB))
    }
}

fn share_of_way(value: f32, [from, to]: [f32; 2]) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

impl Spectrum {
    /// The peaks that stand out of the noise, the highest first. Their `power` is taken from `unweighted`.
    pub fn peaks(&self, unweighted: &Spectrum) -> Vec<Peak> {
        /// A sidelobe's true height is unknown to within this factor.
        const LEAKAGE_MARGIN: f32 = 4.0;
        let mut peaks: Vec<Peak> = Vec::new();
        for bin in self.tops() {
            let floor = self.floor_around(bin);
            let (hz, height) = self.interpolate_peak(bin);
            let prominence_db = decibels(height / floor);
            let level = height * TONE_CELLS * self.cell_hz;
            let hides =
                |louder: &Peak| level < LEAKAGE_MARGIN * louder.level * sidelobe((hz - louder.hz) / self.cell_hz);
            if prominence_db < MIN_PROMINENCE_DB || peaks.iter().any(hides) {
                continue;
            }
            let error_cells = MIN_FREQUENCY_ERROR_CELLS + NOISE_FREQUENCY_ERROR_CELLS * (floor / height).sqrt();
            let power = level * (unweighted.density[bin] / self.density[bin]);
            let level_db = decibels(level);
            peaks.push(Peak { hz, error_hz: error_cells * self.cell_hz, power, level, level_db, prominence_db });
            if peaks.len() == MAX_PEAKS {
                break;
            }
        }
        peaks
    }

    /// The height at `hz` over the noise around it, as a ratio of powers.
    pub fn prominence(&self, hz: f32) -> f32 {
        let bin = self.bin_of(hz);
        self.density[bin] / self.floor_around(bin)
    }

    /// The local maxima that may be prominent enough, the highest first. A rough floor saves work here.
    fn tops(&self) -> Vec<usize> {
        let block = 2 * self.floor_bins();
        let rough_ratio = 10f32.powf(MIN_PROMINENCE_DB / 10.0) / 2.0;
        let lowest = (((MAIN_LOBE_CELLS + 0.5) * self.cell_hz / self.bin_hz) as usize).max(1);
        let is_top = |bin: usize| {
            (lowest..self.density.len() - 1).contains(&bin)
                && self.density[bin] > self.density[bin - 1]
                && self.density[bin] >= self.density[bin + 1]
        };
        let every_other: Vec<f32> = self.density.iter().step_by(2).copied().collect();
        let mut tops = Vec::new();
        for (start, chunk) in (0..).step_by(block).zip(self.density.chunks(block)) {
            let threshold = rough_ratio * noise_floor(&every_other[start / 2..(start + chunk.len()).div_ceil(2)]);
            let high = (start..).zip(chunk).filter(|(_, height)| **height > threshold).map(|(bin, _)| bin);
            tops.extend(high.filter(|&bin| is_top(bin)));
        }
        tops.sort_by(|&a, &b| self.density[b].total_cmp(&self.density[a]));
        tops
    }

    fn floor_bins(&self) -> usize {
        (FLOOR_CELLS * self.cell_hz / self.bin_hz) as usize
    }

    /// It is positive, and no more than 90 dB below the bin, which is the range of `f32`.
    fn floor_around(&self, bin: usize) -> f32 {
        let around = bin.saturating_sub(self.floor_bins())..(bin + self.floor_bins()).min(self.density.len());
        noise_floor(&self.density[around]).max(self.density[bin] * 1e-9).max(f32::MIN_POSITIVE)
    }

    fn interpolate_peak(&self, bin: usize) -> (f32, f32) {
        let [left, top, right] = [bin - 1, bin, bin + 1].map(|i| self.density[i].max(self.density[bin] * 1e-2).ln());
        let shift = 0.5 * (left - right) / (left - 2.0 * top + right).min(-1e-6);
        ((bin as f32 + shift) * self.bin_hz, (top - 0.25 * (left - right) * shift).exp())
    }
}

/// The mean of the noise, from its lowest third so that tones do not raise it.
fn noise_floor(density: &[f32]) -> f32 {
    /// The bits below this one are worth less than 0.3 dB.
    const LAST_BIT: u32 = 19;
    // Positive numbers sort as their bits do. Finding those one by one needs no branch, and is faster than sorting.
    let third = density.len() as u32 / 3;
    let with_bit = |bits: u32, bit: u32| {
        let tried = bits | 1 << bit;
        let below: u32 = density.iter().map(|density| u32::from((density.to_bits() as i32) < tried as i32)).sum();
        if below <= third { tried } else { bits }
    };
    f32::from_bits((LAST_BIT..31).rev().fold(0, with_bit) | 1 << (LAST_BIT - 1)) / 0.405
}

/// The most power that a tone leaks this many cells away through the Hann window, as a share of its own.
pub fn sidelobe(cells: f32) -> f32 {
    let cells = cells.abs().max(1.3);
    (PI * cells * (cells * cells - 1.0)).powi(-2)
}
