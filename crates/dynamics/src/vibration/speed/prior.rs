//! The prior on the true speed over the reported one, which is what bounds the tracker.
//!
//! It is a mixture. One part is what any machine may do. The other is a kernel density estimate of the ratios that this
//! machine has clearly shown (empirical Bayes): narrow for a servo spindle, and wider for one that slows under load.

use super::likelihood::{RATIOS, log_ratio};
use crate::vibration::constants::{LOG_SPEED_STEP as STEP, *};

pub struct Prior {
    learns: bool,
    /// The probability of each ratio on any machine.
    general: [f32; RATIOS],
    /// The weight of the windows that showed each ratio. Old ones fade.
    histogram: [f32; RATIOS],
    /// The recent mean power of those windows' loudest peak.
    usual_power: f32,
    /// The windows learned since `log_densities` was worked out.
    fresh_windows: u32,
    log_densities: [f32; RATIOS],
}

impl Prior {
    /// For a speed that a controller or a user has given.
    pub fn reported() -> Self {
        Self::new(&REPORTED_SPEED_ERRORS, true)
    }

    /// For a speed that was measured in the same sound. Its error is no property of the machine, so nothing is learned.
    pub fn surveyed() -> Self {
        Self::new(&SURVEYED_SPEED_ERRORS, false)
    }

    fn new(errors: &[(f32, f32)], learns: bool) -> Self {
        let general = std::array::from_fn(|index| {
            let part = |&(share, width): &(f32, f32)| share * normal(log_ratio(index), width);
            errors.iter().map(part).sum()
        });
        let mut prior = Self {
            learns,
            general,
            histogram: [0.0; RATIOS],
            usual_power: 0.0,
            fresh_windows: 0,
            log_densities: general,
        };
        prior.update();
        prior
    }

    /// For each ratio; zero for the likeliest.
    pub fn log_densities(&self) -> &[f32; RATIOS] {
        &self.log_densities
    }

    /// Takes a window's speed. Quiet windows count less, since they may have shown the next machine's speed.
    pub fn learn(&mut self, index: usize, log_likelihood: f32, power: f32) {
        if !self.learns || log_likelihood < CLEAR_LOG_LIKELIHOOD {
            return;
        }
        self.usual_power += (power - self.usual_power) / SPEED_MEMORY_WINDOWS;
        self.histogram[index] += (power / self.usual_power).sqrt().min(1.0);
        self.fresh_windows += 1;
        if self.fresh_windows == 2 * HOPS_PER_WINDOW as u32 {
            let kept = 1.0 - self.fresh_windows as f32 / SPEED_MEMORY_WINDOWS;
            self.histogram = self.histogram.map(|weight| kept * weight);
            self.fresh_windows = 0;
            self.update();
        }
    }

    fn update(&mut self) {
        // An exponential kernel is a recursion from each side.
        let decay = (-STEP / SPEED_KERNEL_SHARE).exp();
        let mut learned = self.histogram;
        let mut carried = 0.0;
        let mut smooth = |weight: &mut f32| {
            carried = decay * carried + (1.0 - decay) * *weight + f32::EPSILON * f32::EPSILON;
            *weight = carried;
        };
        learned.iter_mut().for_each(&mut smooth);
        learned.iter_mut().rev().for_each(&mut smooth);
        let windows: f32 = self.histogram.iter().sum();
        let general_windows = GENERAL_PRIOR_WINDOWS + GENERAL_PRIOR_SHARE * windows;
        let densities: [f32; RATIOS] = std::array::from_fn(|at| learned[at] + general_windows * self.general[at]);
        let highest = densities.into_iter().fold(0.0, f32::max);
        self.log_densities = densities.map(|density| (density / highest).ln());
    }
}

/// The probability of one step of the grid under a normal distribution about zero.
fn normal(value: f32, width: f32) -> f32 {
    STEP * (-0.5 * (value / width).powi(2)).exp() / (width * std::f32::consts::TAU.sqrt())
}
