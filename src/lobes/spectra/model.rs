//! The noise that given modes would make in the heard cuts, against what was heard.
//!
//! A random cutting force drives the closed loop of tool and chip. With G the receptance, A the cut's mean stiffness
//! and R the regeneration, the force on the tool is (I − R A G)⁻¹ times the random one. Eight cuts are worked out at a
//! time, one in each lane of a vector.

use std::ops::{Add, Mul, Range, Sub};

use rustfft::num_complex::Complex64;
use wide::f32x8;

use super::Spectrum;
use crate::lobes::Visit;
use crate::mechanics::{Flutes, MeanCut, Mode, force_covariance};

pub const LANES: usize = 8;
/// How far the logarithm of a spectrum strays from the model, however long it is averaged.
const MODEL_ERROR: f64 = 0.25;
/// Neighbouring bands err together, so this many count as one.
const TEMPER: f64 = 10.0;

/// How the sensor hears the tool.
pub struct Hearing<'a> {
    /// The power of frequency, and its change along the logarithm of frequency, by which sensor and force are coloured.
    pub slope: f64,
    pub bend: f64,
    /// The logarithm of a flat noise, as a share of the mean.
    pub floor: f64,
    /// The direction that each channel feels, anticlockwise from X.
    pub angles_rad: &'a [f64],
    /// The logarithm of how strongly each mode reaches the sensor.
    pub reaches: &'a [f64],
}

/// Up to eight cuts. Lanes without one have no weight.
struct Block {
    /// Of the whole depth; by rows.
    stiffness: [f32x8; 4],
    /// The xx, xy and yy terms.
    force: [f32x8; 3],
    regeneration: Vec<Phasors>,
    /// The share of each band that the window leaks into each neighbour.
    leak: Vec<f32x8>,
    /// By channel and band: the logarithm of the density, and its weight.
    heard: Vec<(f32x8, f32x8)>,
}

pub struct Model {
    pub hz: Vec<f64>,
    pub channels: usize,
    blocks: Vec<Block>,
}

impl Model {
    /// All spectra have the same frequencies and channels.
    pub fn new(flutes: &Flutes, spectra: &[(Visit, Spectrum)], bands: Range<usize>) -> Self {
        let (first, channels) = (&spectra[0].1, spectra[0].1.axes.len());
        let hz = first.hz[bands.clone()].to_vec();
        let band_hz = |hz: f64| hz * (first.hz[1] / first.hz[0] - 1.0);
        let block = |spectra: &[(Visit, Spectrum)]| {
            let passes: Vec<_> =
                spectra.iter().map(|(visit, _)| visit.cut.setting.pass(visit.cut.speed_ratio.unwrap_or(1.0))).collect();
            let cuts: Vec<_> = passes.iter().map(|pass| MeanCut::new(flutes, pass)).collect();
            let lanes =
                |of: &dyn Fn(usize) -> f64| f32x8::from(std::array::from_fn(|lane| of(lane % spectra.len()) as f32));
            let in_use = f32x8::from(std::array::from_fn(|lane| f32::from(lane < spectra.len())));
            let stiffness =
                |lane: usize| (cuts[lane].stiffness_n_mm2 * spectra[lane].0.cut.depth_mm).transpose().to_cols_array();
            let heard = |channel: usize, band: usize| {
                let level = |lane: usize| {
                    Some(f64::from(spectra[lane].1.density[(channel, band)]).ln()).filter(|level| level.is_finite())
                };
                let weight = |lane: usize| {
                    let spectrum = &spectra[lane].1;
                    let averaged = spectrum.seconds * band_hz(first.hz[band]).max(1.5 * spectrum.resolution_hz);
                    level(lane).map_or(0.0, |_| {
                        (crate::tune("TEMPER", TEMPER) * (crate::tune("MERR", MODEL_ERROR).powi(2) + 1.0 / averaged))
                            .recip()
                    })
                };
                (lanes(&|lane| level(lane).unwrap_or_default()), in_use * lanes(&weight))
            };
            let regeneration = |hz: f64| Phasors {
                re: lanes(&|lane| cuts[lane].regeneration(hz).re),
                im: lanes(&|lane| cuts[lane].regeneration(hz).im),
            };
            // A Hann window spreads a line with a standard deviation of 0.58 of its resolution.
            let leak = |hz: f64| {
                lanes(&|lane| (0.5 * (0.58 * spectra[lane].1.resolution_hz / band_hz(hz)).powi(2) + 0.04).min(0.33))
            };
            Block {
                stiffness: [0, 1, 2, 3].map(|term| lanes(&|lane| stiffness(lane)[term])),
                force: [0, 1, 3]
                    .map(|term| lanes(&|lane| force_covariance(flutes, &passes[lane]).to_cols_array()[term])),
                regeneration: hz.iter().copied().map(regeneration).collect(),
                leak: hz.iter().copied().map(leak).collect(),
                heard: (0..channels)
                    .flat_map(|channel| bands.clone().map(move |band| (channel, band)))
                    .map(|(channel, band)| heard(channel, band))
                    .collect(),
            }
        };
        Self { blocks: spectra.chunks(LANES).map(block).collect(), hz, channels }
    }

    /// In the order of the residuals.
    pub fn weights(&self) -> impl Iterator<Item = f32x8> {
        self.blocks.iter().flat_map(|block| block.heard.iter().map(|&(_, weight)| weight))
    }

    /// By block, channel and band, the logarithm of what was heard over the model. Each cut and channel has a free
    /// gain. With `closed` false the chip does not regenerate, and the noise is the same at every speed and depth.
    pub fn residuals(&self, modes: &[Mode], hearing: &Hearing, closed: bool) -> Vec<f32x8> {
        let (bands, tool) = (self.hz.len(), self.receptances(modes, hearing));
        let directions: Vec<_> = hearing
            .angles_rad
            .iter()
            .map(|angle| [angle.cos(), angle.sin()].map(|part| f32x8::splat(part as f32)))
            .collect();
        let mut residuals = Vec::with_capacity(self.blocks.len() * self.channels * bands);
        let blunt = crate::tune("BLUNT", 0.1) as f32;
        let mut power = vec![f32x8::ZERO; self.channels * bands];
        for block in &self.blocks {
            let [xx, xy, yx, yy] = block.stiffness.map(|term| term * f32::from(closed));
            let mut before = None;
            for (band, (&regeneration, &[x, y, sensed_x, sensed_y])) in block.regeneration.iter().zip(&tool).enumerate()
            {
                let (x, y) = (regeneration * x, regeneration * y);
                let adjugate = [Phasors::ONE - y * yy, y * xy, x * yx, Phasors::ONE - x * xx];
                let determinant = adjugate[0] * adjugate[3] - adjugate[1] * adjugate[2];
                // A band is as wide as the step to the next, which blunts a pole that lies on its middle.
                let step = determinant - before.replace(determinant).unwrap_or(determinant);
                let gain = f32x8::ONE / (determinant.dot(determinant) + step.dot(step) * blunt);
                for (channel, &[along_x, along_y]) in directions.iter().enumerate() {
                    let (x, y) = (sensed_x * along_x, sensed_y * along_y);
                    let (x, y) = (x * adjugate[0] + y * adjugate[2], x * adjugate[1] + y * adjugate[3]);
                    power[channel * bands + band] = gain
                        * (block.force[0] * x.dot(x) + block.force[1] * x.dot(y) * 2.0 + block.force[2] * y.dot(y));
                }
            }
            for (power, heard) in power.chunks_exact(bands).zip(block.heard.chunks_exact(bands)) {
                compare(power, heard, &block.leak, hearing.floor, &mut residuals);
            }
        }
        residuals
    }

    /// For each band: the receptance along X and Y, and what the sensor makes of each.
    fn receptances(&self, modes: &[Mode], hearing: &Hearing) -> Vec<[Phasors; 4]> {
        let reaches: Vec<f64> = hearing.reaches.iter().map(|reach| reach.exp() * modes[0].stiffness_n_mm).collect();
        let (first, step) = (-0.5 * (self.hz[self.hz.len() - 1] / self.hz[0]).ln(), (self.hz[1] / self.hz[0]).ln());
        let band = |(band, &hz): (usize, &f64)| {
            let from_middle = first + band as f64 * step;
            let colour = (0.5 * from_middle * (hearing.slope + hearing.bend * from_middle)).exp();
            let mut sums = [Complex64::ZERO; 4];
            for (mode, reach) in modes.iter().zip(&reaches) {
                let receptance = mode.receptance(hz);
                sums[mode.axis as usize] += receptance;
                sums[2 + mode.axis as usize] += receptance * (reach * colour);
            }
            sums.map(|sum| Phasors { re: f32x8::splat(sum.re as f32), im: f32x8::splat(sum.im as f32) })
        };
        self.hz.iter().enumerate().map(band).collect()
    }
}

fn compare(power: &[f32x8], heard: &[(f32x8, f32x8)], leak: &[f32x8], floor: f64, residuals: &mut Vec<f32x8>) {
    let (first, last) = (residuals.len(), power.len() - 1);
    let floor = power.iter().fold(f32x8::ZERO, |sum, &power| sum + power) * (floor.exp() / power.len() as f64) as f32;
    let (mut sum, mut weights) = (f32x8::ZERO, f32x8::splat(1e-20));
    for (band, (&(level, weight), &leak)) in heard.iter().zip(leak).enumerate() {
        let neighbours = power[band.saturating_sub(1)] + power[(band + 1).min(last)];
        let residual = level - (power[band] + leak * (neighbours - power[band] * 2.0) + floor).ln();
        (sum, weights) = (sum + weight * residual, weights + weight);
        residuals.push(residual);
    }
    let gain = sum / weights;
    residuals[first..].iter_mut().for_each(|residual| *residual -= gain);
}

/// A complex number in each lane.
#[derive(Clone, Copy)]
struct Phasors {
    re: f32x8,
    im: f32x8,
}

impl Phasors {
    const ONE: Self = Self { re: f32x8::ONE, im: f32x8::ZERO };

    fn dot(self, other: Self) -> f32x8 {
        self.re * other.re + self.im * other.im
    }
}

impl Add for Phasors {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Phasors {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Phasors {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl Mul<f32x8> for Phasors {
    type Output = Self;
    fn mul(self, factor: f32x8) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}
