//! Compares the pooled spectra with a predicted motion, through a path to the sensor that is unknown.
//!
//! For cut c, a channel's log PSD in band b is
//!
//! ```text
//! ln(motion along the channel's direction + floor) + gain(c) + skirt(c) s(b) + path(b) + error
//! ```
//!
//! The path is free in each band, and the same for all cuts. So the modes are found from how the spectrum changes from
//! cut to cut. The skirts s are those of the tooth harmonics, which widen when the engagement changes. Gains, skirts and
//! path enter linearly, and are projected out by backfitting. A weak prior says that the path is mostly smooth.

use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::{Matrix3, Vector3};
use wide::f32x8;

use super::force::{Cuts, Motion, Physics};
use super::phasors::{LANES, Phasors, lanes, sum};
use super::pool::Pool;
use crate::lobes::Dynamics;
use crate::mechanics::Flutes;

/// Errors have a Student distribution with about this many degrees of freedom, since stray tones are not modelled.
pub const DEGREES_OF_FREEDOM: f32 = 4.0;
const BACKFITTING_ROUNDS: usize = 3;
/// The standard deviation of the log PSD from the model, however long it is averaged. These are added for each unit of
/// skirt, and for each squared logarithm by which a band lies below the top. From the residuals in simulation.
const MODEL_ERROR: f64 = 0.2;
const SKIRT_ERROR: f64 = 0.25;
const TAIL_ERROR: f64 = 0.02;
const MAX_TAIL_DEPTH: f64 = 6.0;
/// A skirt is as loud as the noise where the sine of π times the tooth order is this. It is flat below the second.
const SKIRT_WIDTHS: [f64; 2] = [0.3, 0.055];
/// The standard deviation of the path's logarithm from a smooth curve: 4 dB.
const PATH_SPREAD: f64 = 1.0;
/// No sensor is quite deaf across its direction. It hears this share of the power there.
const CROSS_TALK: f32 = 0.003;

/// What a channel makes of the tool's motion, apart from its path.
#[derive(Clone, Copy)]
pub struct Pickup {
    /// The direction that it feels, anticlockwise from X, and the phase of Y against X.
    pub angle_rad: f64,
    pub phase_rad: f64,
    /// The logarithm of a flat noise, as a share of the mean.
    pub log_floor: f64,
}

/// One band of one channel, for eight cuts.
#[derive(Clone, Copy)]
struct Measurement {
    log_density: f32x8,
    /// The inverse of the variance; zero if it is hidden.
    weight: f32x8,
    skirt: f32x8,
}

/// Eight cuts.
struct Block {
    cuts: Cuts,
    /// The share of each band that the window leaks into each neighbour.
    leaks: Vec<f32x8>,
}

struct Channel {
    /// By block and band.
    measurements: Vec<Measurement>,
    /// For each band, the sum of the weights over the cuts.
    band_weights: Vec<f32>,
}

pub struct Model {
    pub hz: Vec<f64>,
    pub pools: usize,
    blocks: Vec<Block>,
    channels: Vec<Channel>,
}

/// The logarithm of what a channel has heard over what the motion gives, in two parts.
pub struct Separation {
    /// By block and band.
    left: Vec<f32x8>,
    pub path: Vec<f32>,
}

impl Separation {
    pub fn left(&self, pool: usize, band: usize) -> f64 {
        self.left[pool / LANES * self.path.len() + band].to_array()[pool % LANES].into()
    }
}

/// In standard deviations.
pub struct Residuals {
    /// By block and band.
    pub of_cuts: Vec<f32x8>,
    /// By band, eight at a time: how far the path is from a smooth curve.
    pub of_path: Vec<f32x8>,
}

impl Residuals {
    pub fn all(&self) -> impl Iterator<Item = &f32x8> {
        self.of_cuts.iter().chain(&self.of_path)
    }
}

impl Model {
    /// `hz` has the frequencies of all bands.
    pub fn new(flutes: &Flutes, pools: &[Pool], hz: &[f64], bands: Range<usize>) -> Self {
        let step = hz[1] / hz[0] - 1.0;
        let hz = hz[bands.clone()].to_vec();
        let block = |pools: &[Pool]| {
            // A Hann window spreads a line with a standard deviation of 0.58 of its resolution.
            let spread = |lane: usize, hz: f64| 0.58 * pools[lane % pools.len()].resolution_hz / (step * hz);
            let leak = |&hz: &f64| lanes(|lane| (0.5 * spread(lane, hz).powi(2) + 0.04).min(0.33));
            Block { cuts: Cuts::new(flutes, pools, &hz), leaks: hz.iter().map(leak).collect() }
        };
        let channels =
            (0..pools[0].log_density.nrows()).map(|channel| Channel::new(flutes, pools, channel, &hz, &bands));
        Self { blocks: pools.chunks(LANES).map(block).collect(), channels: channels.collect(), pools: pools.len(), hz }
    }

    pub fn channels(&self) -> usize {
        self.channels.len()
    }

    pub fn clearest_channel(&self) -> usize {
        let weight = |channel: usize| self.channels[channel].band_weights.iter().sum::<f32>();
        (0..self.channels()).max_by(|&a, &b| weight(a).total_cmp(&weight(b))).unwrap_or_default()
    }

    pub fn weight(&self, channel: usize, pool: usize, band: usize) -> f64 {
        self.channels[channel].measurements[pool / LANES * self.hz.len() + band].weight.to_array()[pool % LANES].into()
    }

    /// Over all pools, channels and bands.
    pub fn known_levels(&self) -> usize {
        let measurements = self.channels.iter().flat_map(|channel| &channel.measurements);
        measurements.flat_map(|it| it.weight.to_array()).filter(|&weight| weight > 0.0).count()
    }

    /// By block and band.
    pub fn motion(&self, dynamics: &Dynamics, physics: Physics) -> Vec<Motion> {
        let mut motion = Vec::with_capacity(self.blocks.len() * self.hz.len());
        for block in &self.blocks {
            motion.extend(block.cuts.motion(dynamics, physics));
        }
        motion
    }

    pub fn residuals(&self, motion: &[Motion], channel: usize, pickup: Pickup) -> Residuals {
        let Separation { left, path } = self.separate(motion, channel, pickup);
        let channel = &self.channels[channel];
        let of_cuts = left.iter().zip(&channel.measurements).map(|(left, heard)| *left * heard.weight.sqrt());
        let roughness = roughness(&path, &channel.band_weights);
        let of_path = roughness.chunks(LANES).map(|bands| lanes(|lane| bands.get(lane).copied().unwrap_or_default()));
        Residuals { of_cuts: of_cuts.collect(), of_path: of_path.collect() }
    }

    pub fn separate(&self, motion: &[Motion], channel: usize, pickup: Pickup) -> Separation {
        let (bands, heard) = (self.hz.len(), &self.channels[channel].measurements);
        let mut left = Vec::with_capacity(motion.len());
        for ((block, motion), heard) in self.blocks.iter().zip(motion.chunks(bands)).zip(heard.chunks(bands)) {
            left.extend(
                log_power(motion, &block.leaks, pickup).zip(heard).map(|(model, heard)| heard.log_density - model),
            );
        }
        let mut path = vec![0.0; bands];
        let mut weights = Vec::from_iter(heard.iter().map(|it| it.weight));
        remove_gains(&mut left, &weights, heard, bands);
        for round in 0..BACKFITTING_ROUNDS {
            for ((weight, &left), heard) in weights.iter_mut().zip(&left).zip(heard).filter(|_| round > 0) {
                *weight = heard.weight / (left * left * heard.weight * DEGREES_OF_FREEDOM.recip() + 1.0);
            }
            remove_path(&mut left, &weights, &mut path);
            remove_gains(&mut left, &weights, heard, bands);
        }
        Separation { left, path }
    }
}

impl Channel {
    fn new(flutes: &Flutes, pools: &[Pool], channel: usize, hz: &[f64], bands: &Range<usize>) -> Self {
        let mut measurements = Vec::new();
        for pools in pools.chunks(LANES) {
            let top = |pool: &Pool| pool.envelope[bands.clone()].iter().copied().fold(f32::MIN, f32::max);
            let tops = Vec::from_iter(pools.iter().map(top));
            for (band, &hz) in bands.clone().zip(hz) {
                let known = |lane: usize| pools.get(lane).filter(|pool| pool.log_density[(channel, band)].is_finite());
                let skirt = |pool: &Pool| {
                    let off_harmonic = (PI * hz / flutes.tooth_hz(&pool.pass)).sin();
                    (SKIRT_WIDTHS[0] / off_harmonic.hypot(SKIRT_WIDTHS[1])).powi(2).ln_1p()
                };
                let weight = |pool: &Pool, top: f32| {
                    let depth = f64::from(top - pool.envelope[band]).min(MAX_TAIL_DEPTH);
                    let error = MODEL_ERROR + TAIL_ERROR * depth * depth + SKIRT_ERROR * skirt(pool);
                    (error * error + f64::from(pool.variance[(channel, band)])).recip()
                };
                measurements.push(Measurement {
                    log_density: lanes(|lane| known(lane).map_or(0.0, |pool| pool.log_density[(channel, band)].into())),
                    weight: lanes(|lane| known(lane).map_or(0.0, |pool| weight(pool, tops[lane]))),
                    skirt: lanes(|lane| known(lane).map_or(0.0, skirt)),
                });
            }
        }
        let band_weight =
            |band: usize| sum(measurements[band..].iter().step_by(hz.len()).map(|it| it.weight)).reduce_add();
        Self { band_weights: (0..hz.len()).map(band_weight).collect(), measurements }
    }
}

fn log_power(motion: &[Motion], leaks: &[f32x8], pickup: Pickup) -> impl Iterator<Item = f32x8> {
    let (y, x) = (pickup.angle_rad as f32).sin_cos();
    let (sine, cosine) = (pickup.phase_rad as f32).sin_cos();
    let cross = Phasors { re: (2.0 * x * y * cosine).into(), im: (2.0 * x * y * sine).into() };
    let power = |it: &Motion| (it.xx * (x * x + CROSS_TALK) + it.xy.dot(cross) + it.yy * (y * y + CROSS_TALK)).abs();
    let powers = Vec::from_iter(motion.iter().map(power));
    let floor = sum(powers.iter().copied()) * (pickup.log_floor.exp() / powers.len() as f64) as f32;
    leaks.iter().enumerate().map(move |(band, &leak)| {
        let neighbours = powers[band.saturating_sub(1)] + powers[(band + 1).min(powers.len() - 1)];
        (powers[band] + leak * (neighbours - powers[band] * 2.0) + floor).ln()
    })
}

/// A weighted regression of each cut on a constant and on its skirts, with a weak prior on the slope.
fn remove_gains(left: &mut [f32x8], weights: &[f32x8], heard: &[Measurement], bands: usize) {
    for ((left, weights), heard) in left.chunks_mut(bands).zip(weights.chunks(bands)).zip(heard.chunks(bands)) {
        let [mut total, mut skirts, mut squares, mut levels, mut products] =
            [1e-6, 0.0, 1.0, 0.0, 0.0].map(f32x8::splat);
        for ((&left, &weight), heard) in left.iter().zip(weights).zip(heard) {
            let weighted_skirt = weight * heard.skirt;
            total += weight;
            skirts += weighted_skirt;
            squares += weighted_skirt * heard.skirt;
            levels += weight * left;
            products += weighted_skirt * left;
        }
        let slope = (products - skirts * levels / total) / (squares - skirts * skirts / total);
        let gain = (levels - slope * skirts) / total;
        for (left, heard) in left.iter_mut().zip(heard) {
            *left -= gain + slope * heard.skirt;
        }
    }
}

/// Moves each band's weighted mean over the cuts into the path.
fn remove_path(left: &mut [f32x8], weights: &[f32x8], path: &mut [f32]) {
    let bands = path.len();
    let mut sums = vec![[f32x8::ZERO; 2]; bands];
    for (left, weights) in left.chunks(bands).zip(weights.chunks(bands)) {
        for (([total, levels], &left), &weight) in sums.iter_mut().zip(left).zip(weights) {
            *total += weight;
            *levels += weight * left;
        }
    }
    let means = Vec::from_iter(sums.iter().map(|[total, levels]| levels.reduce_add() / (total.reduce_add() + 1e-9)));
    for (level, mean) in path.iter_mut().zip(&means) {
        *level += mean;
    }
    for (left, &mean) in left.iter_mut().zip(means.iter().cycle()) {
        *left -= f32x8::splat(mean);
    }
}

/// The path less a parabola in the logarithm of frequency, in standard deviations of its prior.
fn roughness(path: &[f32], band_weights: &[f32]) -> Vec<f64> {
    let weight = |band: usize| (PATH_SPREAD.powi(2) + f64::from(band_weights[band]).recip()).recip();
    let powers = |band: usize| {
        let at = band as f64 / path.len() as f64 - 0.5;
        Vector3::new(1.0, at, at * at)
    };
    let (mut normal, mut right) = (Matrix3::identity() * 1e-9, Vector3::zeros());
    for (band, &level) in path.iter().enumerate() {
        normal += powers(band) * powers(band).transpose() * weight(band);
        right += powers(band) * (weight(band) * f64::from(level));
    }
    let parabola = normal.try_inverse().unwrap_or_default() * right;
    (0..path.len()).map(|band| (f64::from(path[band]) - parabola.dot(&powers(band))) * weight(band).sqrt()).collect()
}
