//! A multivariate Gaussian distribution over the logarithms of the parameters of a tool's dynamics.
//!
//! It serves as the prior, and as the Laplace approximation of the posterior after the spectra.

use nalgebra::{DMatrix, DVector};

use super::Dynamics;
use crate::mechanics::{Axis, Flutes, Mode};

/// The first two parameters are the logarithms of these parts of the dynamics.
pub const PROCESS_DAMPING: usize = 0;
pub const PITCH_SWING: usize = 1;
const FIRST_MODE: usize = 2;
/// Then come the logarithms of each mode's frequency, of its damping, and of its strength. The strength sets the
/// lowest limit, so cuts tell it better than they do the stiffness alone.
const PER_MODE: usize = 3;
pub const FREQUENCY: usize = 0;
pub const STRENGTH: usize = 2;

const USUAL_DAMPING: f64 = 0.03;
const DAMPING_SPREAD: f64 = 0.45;
const ALUMINIUM_KTC: f64 = 1000.0;
const ALUMINIUM_PROCESS_DAMPING_MM: f64 = 0.025;
const PROCESS_DAMPING_SPREAD: f64 = 1.3;
/// A parameter with a smaller standard deviation is held at its mean.
const FIXED_SPREAD: f64 = 1e-3;

/// Standard deviations, in the order of a mode's parameters.
pub type Spread = [f64; PER_MODE];

#[derive(Clone, Debug)]
pub struct Belief {
    pub axes: Vec<Axis>,
    /// As in [`Dynamics`].
    pub unseen_modes: usize,
    pub mean: DVector<f64>,
    pub covariance: DMatrix<f64>,
}

impl Belief {
    /// No modes, even teeth, and the process damping of anything from a sharp tool to a worn one. That is higher in
    /// harder materials: Tyler and Schmitz (2013) measured about a tenth of a millimetre in steel.
    pub fn rigid(flutes: &Flutes) -> Self {
        let (mean, covariance) = (DVector::zeros(FIRST_MODE), DMatrix::zeros(FIRST_MODE, FIRST_MODE));
        let mut belief = Self { axes: Vec::new(), unseen_modes: 0, mean, covariance };
        let usual_mm = ALUMINIUM_PROCESS_DAMPING_MM * (flutes.ktc / ALUMINIUM_KTC).clamp(0.5, 4.0).powf(1.3);
        belief.set(PROCESS_DAMPING, usual_mm.ln(), PROCESS_DAMPING_SPREAD);
        belief.set(PITCH_SWING, FIXED_SPREAD.powi(2).ln(), FIXED_SPREAD);
        belief
    }

    /// Of one of a mode's parameters.
    pub fn index(mode: usize, parameter: usize) -> usize {
        FIRST_MODE + PER_MODE * mode + parameter
    }

    /// For a parameter that is independent of the others.
    pub fn set(&mut self, index: usize, mean: f64, spread: f64) {
        self.mean[index] = mean;
        self.covariance[(index, index)] = spread * spread;
    }

    pub fn is_free(&self, index: usize) -> bool {
        self.covariance[(index, index)] > 2.0 * FIXED_SPREAD * FIXED_SPREAD
    }

    pub fn is_frequency(&self, index: usize) -> bool {
        (0..self.axes.len()).any(|mode| Self::index(mode, FREQUENCY) == index)
    }

    /// Of the first mode, as a logarithm.
    pub fn frequency_spread(&self) -> f64 {
        self.covariance[(FIRST_MODE, FIRST_MODE)].sqrt()
    }

    /// Of the mode for which it is least, as a logarithm.
    pub fn strength_spread(&self) -> f64 {
        let variances =
            (0..self.axes.len()).map(|mode| Self::index(mode, STRENGTH)).map(|at| self.covariance[(at, at)]);
        variances.fold(f64::INFINITY, f64::min).sqrt()
    }

    /// Adds modes with independent errors of size `own`, and a common error of size `shared`.
    pub fn with(&self, modes: &[Mode], own: Spread, shared: Spread) -> Self {
        let logs = |mode: &Mode| [mode.hz, mode.damping, mode.strength_n_mm()].map(f64::ln);
        let mean: Vec<f64> = self.mean.iter().copied().chain(modes.iter().flat_map(logs)).collect();
        let mut covariance = self.covariance.clone().resize(mean.len(), mean.len(), 0.0);
        for row in self.mean.len()..mean.len() {
            let kind = (row - FIRST_MODE) % PER_MODE;
            covariance[(row, row)] = own[kind].powi(2);
            for column in (self.mean.len() + kind..mean.len()).step_by(PER_MODE) {
                covariance[(row, column)] += shared[kind].powi(2);
            }
        }
        let axes = self.axes.iter().copied().chain(modes.iter().map(|mode| mode.axis)).collect();
        Self { axes, unseen_modes: self.unseen_modes, mean: mean.into(), covariance }
    }

    /// A tap test is good to a few per cent, but the spindle stood still and Ktc is a guess.
    pub fn tapped(flutes: &Flutes, modes: &[Mode]) -> Self {
        Self::rigid(flutes).with(modes, [0.01, 0.15, 0.1], [0.015, 0.1, 0.2])
    }

    /// The same tool after it was reclamped or has worn.
    pub fn disturbed(flutes: &Flutes, modes: &[Mode]) -> Self {
        Self::rigid(flutes).with(modes, [0.06, 0.25, 0.25], [0.1, 0.2, 0.4])
    }

    /// Adds a mode along X and one along Y, which differ from each other by `own`. All else is as in any end mill.
    pub fn with_pair(&self, flutes: &Flutes, hz: f64, hz_spread: f64, own: Spread) -> Self {
        let pair = [Axis::X, Axis::Y].map(|axis| Mode { axis, ..usual_mode(flutes, hz) });
        self.with(&pair, own, [hz_spread, DAMPING_SPREAD, 1.2])
    }

    /// Adds a further mode, of which little is known but about where it is.
    pub fn with_single(&self, mode: Mode) -> Self {
        self.with(&[mode], [0.1, DAMPING_SPREAD, 0.8], [0.0; PER_MODE])
    }

    /// Adds a pair of modes that nothing has shown yet. They lie anywhere near the first mode, and are about this many
    /// times as strong.
    pub fn with_unseen_pair(&self, strength_ratio: f64) -> Self {
        let Some(&first) = self.dynamics(self.mean.as_slice()).modes.first() else { return self.clone() };
        let stiffness_n_mm = strength_ratio * first.strength_n_mm() / USUAL_DAMPING;
        let pair = [Axis::X, Axis::Y].map(|axis| Mode { axis, damping: USUAL_DAMPING, stiffness_n_mm, ..first });
        let mut belief = self.with(&pair, [0.1, 0.2, 0.3], [0.55, 0.3, 0.6]);
        // They follow the first mode, wherever that turns out to be.
        let mut follow = DMatrix::identity(belief.mean.len(), belief.mean.len());
        for mode in self.axes.len()..belief.axes.len() {
            for parameter in [FREQUENCY, STRENGTH] {
                follow[(Self::index(mode, parameter), Self::index(0, parameter))] = 1.0;
            }
        }
        belief.covariance = &follow * belief.covariance * follow.transpose();
        Self { unseen_modes: self.unseen_modes + pair.len(), ..belief }
    }

    /// Subtracts `by` from the log strength of every mode, and adds a common uncertainty of the same size.
    pub fn weakened(mut self, by: f64) -> Self {
        let strengths = DVector::from_fn(self.mean.len(), |at, _| {
            if at >= FIRST_MODE && (at - FIRST_MODE) % PER_MODE == STRENGTH { by } else { 0.0 }
        });
        self.covariance.ger(1.0, &strengths, &strengths, 1.0);
        self.mean -= strengths;
        self
    }

    /// Further entries of the point are ignored.
    pub fn dynamics(&self, point: &[f64]) -> Dynamics {
        let mode = |(&axis, logs): (&Axis, &[f64; PER_MODE])| {
            let [hz, damping, strength] = logs.map(|log| log.clamp(-20.0, 25.0).exp());
            let damping = damping.clamp(1e-3, 0.5);
            Mode { axis, hz, damping, stiffness_n_mm: strength / damping }
        };
        Dynamics {
            modes: self.axes.iter().zip(point[FIRST_MODE..].as_chunks().0).map(mode).collect(),
            unseen_modes: self.unseen_modes,
            process_damping_mm: point[PROCESS_DAMPING].min(1.0).exp(),
            pitch_swing: point[PITCH_SWING].min(-1.5).exp(),
        }
    }

    /// The Cholesky factor, which turns independent standard normal numbers into a deviation from the mean.
    pub fn root(&self) -> DMatrix<f64> {
        let independent =
            || DMatrix::from_diagonal(&self.covariance.diagonal().map(|variance| variance.max(1e-12).sqrt()));
        self.covariance.clone().cholesky().map_or_else(independent, |factor| factor.unpack())
    }
}

/// A usual tool slots aluminium to about a twelfth of its diameter. Tools for harder work are chosen stiffer.
fn usual_mode(flutes: &Flutes, hz: f64) -> Mode {
    let slot_mm = 0.08 * flutes.diameter_mm * (ALUMINIUM_KTC / flutes.ktc).sqrt();
    let stiffness_n_mm = slot_mm * flutes.ktc * flutes.teeth() / (4.0 * USUAL_DAMPING);
    Mode { axis: Axis::X, hz, damping: USUAL_DAMPING, stiffness_n_mm }
}
