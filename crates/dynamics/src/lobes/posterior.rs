//! Draws modes from the posterior given the labels and chatter frequencies, by sequential Monte Carlo with tempering.
//!
//! Particles start from the prior. The target is prior × likelihood^β, and the inverse temperature β rises from 0 to 1.
//! Each rise keeps the effective sample size at half of the particles or more, except a forced last one. After each
//! rise come systematic resampling and Metropolis moves with differential evolution proposals. The product of the mean
//! weights estimates the marginal likelihood. Labels are taken to be independent, each with a probit likelihood and a
//! probability of being wrong.

use nalgebra::DVector;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::belief::Belief;
use super::bounds::Bound;
use super::dynamics::Response;
use super::{Dynamics, normal_cdf};
use crate::mechanics::{Limit, MeanCut, Mode};
use crate::statistics::quantile;

const MOVES: usize = 5;
const MAX_STEPS: usize = 25;
/// A programmer deepens a cut until it nearly chatters, so a program's heaviest cut is mostly above this share of its
/// limit. A much lighter one has these odds. Without that, stable cuts alone would leave a far stiffer tool likely.
const USUAL_LOAD: f64 = 0.6;
const LIGHT_PROGRAM_ODDS: f64 = 0.1;

/// A bound, prepared for evaluating its likelihood under many sets of modes.
pub struct Trial {
    pub bound: Bound,
    pub cut: MeanCut,
    pub tooth_hz: f64,
    /// The logarithm of the true limit over the zero-order one, and how far that may be off.
    pub refinement: f64,
    pub edge: f64,
}

impl Trial {
    /// At most 1.
    fn likelihood(&self, Limit { depth_mm, chatter_hz }: Limit) -> f64 {
        let z = self.bound.clearance(depth_mm.ln() + self.refinement) / self.edge;
        let right = 0.9 * normal_cdf(z) + 0.1 * normal_cdf(z / 4.0);
        let doubt = self.bound.doubt;
        doubt
            + (1.0 - doubt)
                * right
                * self.bound.cut.chatter_hz.map_or(1.0, |heard| self.frequency_likelihood(heard, chatter_hz))
    }

    /// Deep in chatter the frequency drifts from that at the limit, and the loudest line may be a sideband.
    fn frequency_likelihood(&self, heard_hz: f64, predicted_hz: f64) -> f64 {
        let near = |hz: f64| (1.0 + ((heard_hz - hz) / (0.02 * heard_hz)).powi(2) / 3.0).powi(-2);
        let sidebands = near(predicted_hz + self.tooth_hz).max(near(predicted_hz - self.tooth_hz));
        near(predicted_hz).max(0.1 * sidebands).max(0.02)
    }
}

/// Of the labels, and of the depths that were chosen for production.
fn log_likelihood(trials: &[Trial], response: &Response) -> f64 {
    let mut sum = 0.0;
    let mut heaviest_load = f64::from(trials.is_empty());
    for trial in trials {
        let cut = &trial.bound.cut;
        let limit = response.limit(&trial.cut, 8.0 * cut.depth_mm);
        sum += trial.likelihood(limit).ln();
        // Imported cuts may be tests of any depth.
        let load = if cut.import.is_some() { 1.0 } else { cut.depth_mm / limit.depth_mm / trial.refinement.exp() };
        heaviest_load = heaviest_load.max(load);
    }
    sum + (heaviest_load / USUAL_LOAD).powi(2).clamp(LIGHT_PROGRAM_ODDS, 1.0).ln()
}

/// The 5 % and 95 % quantiles of a mode's numbers.
#[derive(Clone, Copy, Debug)]
pub struct ModeInterval {
    pub hz: [f64; 2],
    pub damping: [f64; 2],
    pub stiffness_n_mm: [f64; 2],
}

impl Posterior {
    /// For each mode that the cuts have shown.
    pub fn mode_intervals(&self) -> Vec<ModeInterval> {
        let interval = |mode: usize, of: fn(&Mode) -> f64| {
            [0.05, 0.95]
                .map(|share| quantile(self.draws.iter().map(|draw| of(&draw.modes[mode])), share).unwrap_or_default())
        };
        let intervals = |mode: usize| ModeInterval {
            hz: interval(mode, |it| it.hz),
            damping: interval(mode, |it| it.damping),
            stiffness_n_mm: interval(mode, |it| it.stiffness_n_mm),
        };
        (0..self.best.modes.len() - self.best.unseen_modes).map(intervals).collect()
    }
}

pub struct Posterior {
    /// Equally likely, in no order.
    pub draws: Vec<Dynamics>,
    /// The most likely of them.
    pub best: Dynamics,
    /// The log probability of the labels under the prior.
    pub log_marginal_likelihood: f64,
}

#[derive(Clone)]
struct Particle {
    /// Standard normal under the belief.
    point: DVector<f64>,
    log_likelihood: f64,
}

impl Particle {
    fn log_density(&self, inverse_temperature: f64) -> f64 {
        inverse_temperature * self.log_likelihood - 0.5 * self.point.norm_squared()
    }
}

pub fn sample(belief: &Belief, trials: &[Trial], count: usize) -> Posterior {
    let (root, mut rng) = (belief.root(), ChaCha8Rng::seed_from_u64(1));
    let dynamics = |point: &DVector<f64>| belief.dynamics((&belief.mean + &root * point).as_slice());
    let evaluate = |point: DVector<f64>| {
        let response = Response::new(dynamics(&point));
        Particle { log_likelihood: log_likelihood(trials, &response), point }
    };
    let normal = |rng: &mut ChaCha8Rng| DVector::from_fn(root.nrows(), |_, _| rng.sample::<f64, _>(StandardNormal));
    let starts: Vec<_> = (0..count).map(|_| normal(&mut rng)).collect();
    let mut particles: Vec<Particle> = starts.into_par_iter().map(evaluate).collect();

    let (mut inverse_temperature, mut log_marginal_likelihood) = (0.0, 0.0);
    for steps_left in (0..MAX_STEPS).rev() {
        if inverse_temperature >= 1.0 || trials.is_empty() {
            break;
        }
        let rise =
            if steps_left == 0 { 1.0 - inverse_temperature } else { next_rise(&particles, 1.0 - inverse_temperature) };
        inverse_temperature += rise;
        log_marginal_likelihood += resample(&mut particles, rise, &mut rng);
        for _ in 0..MOVES {
            let propose = |particle: &Particle| {
                let [from, to] = [(); 2].map(|()| &particles[rng.random_range(0..count)].point);
                let stride = 0.5f64.powf(rng.random_range(0.0..4.0));
                &particle.point + (to - from + normal(&mut rng) * 0.03) * stride
            };
            let proposals: Vec<_> = particles.iter().map(propose).collect();
            let proposals: Vec<Particle> = proposals.into_par_iter().map(evaluate).collect();
            for (particle, proposal) in particles.iter_mut().zip(proposals) {
                if rng.random::<f64>().ln()
                    < proposal.log_density(inverse_temperature) - particle.log_density(inverse_temperature)
                {
                    *particle = proposal;
                }
            }
        }
    }
    let centre = evaluate(particles.iter().map(|particle| &particle.point).sum::<DVector<f64>>() / count as f64);
    let best = particles.iter().fold(&centre, |a, b| if b.log_density(1.0) > a.log_density(1.0) { b } else { a });
    Posterior {
        draws: particles.iter().map(|particle| dynamics(&particle.point)).collect(),
        best: dynamics(&best.point),
        log_marginal_likelihood,
    }
}

/// Weights of at most 1, and the logarithm of what they were divided by.
fn weights(particles: &[Particle], rise: f64) -> (Vec<f64>, f64) {
    let top = particles.iter().map(|particle| particle.log_likelihood).fold(f64::MIN, f64::max);
    (particles.iter().map(|particle| (rise * (particle.log_likelihood - top)).exp()).collect(), rise * top)
}

fn next_rise(particles: &[Particle], max_rise: f64) -> f64 {
    let keeps_half_effective = |rise: &f64| {
        let (weights, _) = weights(particles, *rise);
        let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
        weights.iter().sum::<f64>().powi(2) >= 0.5 * squares * particles.len() as f64
    };
    (0..40).map(|cuts| max_rise * 0.8f64.powi(cuts)).find(keeps_half_effective).unwrap_or(1e-4 * max_rise)
}

/// Systematic resampling. Returns the logarithm of the mean weight.
fn resample(particles: &mut Vec<Particle>, rise: f64, rng: &mut ChaCha8Rng) -> f64 {
    let (weights, log_scale) = weights(particles, rise);
    let mean = weights.iter().sum::<f64>() / weights.len() as f64;
    let (mut owed, mut drawn) = (rng.random::<f64>(), Vec::new());
    for (particle, weight) in particles.iter().zip(weights) {
        owed += weight / mean;
        drawn.extend(std::iter::repeat_n(particle, owed as usize).cloned());
        owed = owed.fract();
    }
    drawn.resize(particles.len(), particles[0].clone());
    *particles = drawn;
    log_scale + mean.ln()
}
