//! The predictive distribution of the stability limit at one setting: a Gaussian mixture in the logarithm of depth.
//!
//! The risk at a depth a is the mean over the draws of Φ((ln a − ln limit) / σ). Bisection gives the quantiles.

use super::normal_cdf;

/// Where the upper quartile is more than this many times the low side, the diagram says that it does not know. The
/// high side would not do: process damping, or a small chance that the fit is wrong, can put it almost anywhere.
const WIDEST_KNOWN: f64 = 3.0;
/// With no bound from above, it knows only where this share of the flutes is safe anyway.
const NEARLY_ALL: f64 = 0.6;
/// The risk at the low side of a band.
pub(super) const LOW_RISK: f64 = 0.05;

/// A mixture of normal distributions over the logarithm of the first unstable depth.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub(super) log_limits: Vec<f64>,
    pub(super) blur: f64,
    /// Takes the place of the median, where there is only a tap test to go by.
    pub(super) predicted_mm: Option<f64>,
    pub(super) flute_length_mm: f64,
    /// Nothing has chattered and no mode is placed, so the cuts bound the limit only from below.
    pub(super) is_unbounded: bool,
}

/// The median and its 90 % interval, capped at the flute length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub low_mm: f64,
    pub limit_mm: Option<f64>,
    pub high_mm: f64,
}

/// One speed of a diagram.
#[derive(Clone, Copy)]
pub struct Point {
    pub rpm: f64,
    pub band: Band,
    /// At the depth that was asked about.
    pub risk: Option<f64>,
}

impl Estimate {
    /// The probability of chatter.
    pub fn risk(&self, depth_mm: f64) -> f64 {
        let log_depth = depth_mm.ln();
        let risks = self.log_limits.iter().map(|log_limit| normal_cdf((log_depth - log_limit) / self.blur));
        risks.sum::<f64>() / self.log_limits.len() as f64
    }

    /// The depth that has this risk, however long the flutes are.
    pub fn depth_mm(&self, risk: f64) -> f64 {
        let (mut low, mut high) = (1e-4_f64, 1e4_f64);
        for _ in 0..18 {
            let middle = (low * high).sqrt();
            *(if self.risk(middle) < risk { &mut low } else { &mut high }) = middle;
        }
        low
    }

    pub fn band(&self) -> Band {
        let depths_mm = [LOW_RISK, 0.5, 1.0 - LOW_RISK].map(|risk| self.depth_mm(risk));
        let is_narrow = self.depth_mm(0.75).min(self.flute_length_mm) <= WIDEST_KNOWN * depths_mm[0];
        let is_known = is_narrow && !self.is_unbounded || depths_mm[0] >= NEARLY_ALL * self.flute_length_mm;
        let [low_mm, median_mm, high_mm] = depths_mm.map(|depth_mm| depth_mm.min(self.flute_length_mm));
        let limit_mm = self.predicted_mm.or(is_known.then_some(median_mm));
        let middle_mm = limit_mm.unwrap_or(median_mm);
        Band { low_mm: low_mm.min(middle_mm), limit_mm, high_mm: high_mm.max(middle_mm) }
    }
}

impl Band {
    /// The band of whichever cut is less stable.
    pub fn worse(self, other: Self) -> Self {
        let limit_mm = self.limit_mm.zip(other.limit_mm).map(|(a, b)| a.min(b));
        Self { low_mm: self.low_mm.min(other.low_mm), limit_mm, high_mm: self.high_mm.min(other.high_mm) }
    }
}
