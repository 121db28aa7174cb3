//! The learner: from labelled cuts to a stability lobe diagram with its uncertainty, by Bayesian inference.
//!
//! A Gaussian prior ([`belief`]) over the tool's [`dynamics`] is updated with the PSDs of stable cuts ([`spectra`]).
//! Sequential Monte Carlo ([`posterior`]) then draws dynamics that also fit the labels and chatter frequencies, and
//! [`mixture`] weighs rival explanations. A Gaussian process ([`correction`]) models what they leave unexplained.
//! Everything is seeded, so the same cuts give the same diagram. `docs/methods/learning.md` gives the reasons.

mod advice;
mod belief;
mod bounds;
mod change;
mod correction;
mod diagram;
mod dynamics;
mod estimate;
mod fit;
mod history;
mod learn;
mod mixture;
mod posterior;
mod setting;
mod spectra;

use std::ops::RangeInclusive;

pub use advice::{Cure, TestCut, tops};
pub use diagram::{Basis, Diagram, Missing};
pub use dynamics::Dynamics;
pub use estimate::{Band, Estimate, Point};
pub use fit::Fit;
pub use history::{CutSegment, History, Observation};
pub use learn::learn;
pub use posterior::ModeInterval;
pub use setting::{Cell, Setting};
pub use spectra::{ComparedBand, Comparison, Spectrum};

use crate::mechanics::{Flutes, Mode};

/// What is known of a tool in its machine before it has cut.
#[derive(Clone, Debug)]
pub struct Tooling {
    pub flutes: Flutes,
    /// From a tap test, if there was one.
    pub modes: Vec<Mode>,
    pub speeds: RangeInclusive<f64>,
}

impl Tooling {
    /// Limits are worked out this far, so that a cut at full length still has a margin.
    fn deepest_mm(&self) -> f64 {
        3.0 * self.flutes.length_mm
    }
}

/// The standard normal cumulative distribution function (CDF).
fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / std::f64::consts::SQRT_2)
}

#[cfg(test)]
mod tests;
