//! The learned stability lobe diagram of one tool: the posterior predictive distribution of the limit for any cut.
//!
//! For each posterior draw, ln(limit) = ln(zero-order limit) + refinement + Gaussian process correction. The refinement
//! is ln(Floquet limit / zero-order limit) for the most likely modes, and is taken to hold for all draws.

use rayon::prelude::*;

use super::correction::Correction;
use super::dynamics::Response;
use super::estimate::LOW_RISK;
use super::{Comparison, CutSegment, Dynamics, Estimate, ModeInterval, Observation, Point, Setting, Tooling};
use crate::mechanics::{self, Limit, MeanCut, Mode, Pass};

/// A sketch uses one draw in this many.
const SKETCH_STRIDE: usize = 5;
/// The standard deviation of the log limit that no draw holds.
const MODEL_ERROR: f64 = 0.02;
/// The labels at one speed still bear on speeds within this logarithm of it.
const NEAR_SPEED: f64 = 0.05;

/// What the modes rest on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    Nothing,
    TapTest,
    Labels,
    /// Labels, and the noise of this many stable cuts.
    Spectra(usize),
}

/// What would narrow the band most.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Missing {
    /// No stable cut has a spectrum.
    Sound,
    /// The tool's vibration does not stand out of the noise.
    Hump,
    /// Other sounds disturb the spectra.
    Quiet,
    /// The spectra hardly change from cut to cut.
    Variety,
    /// All cuts were at one speed.
    Speeds,
}

#[derive(Clone, Debug)]
pub struct Diagram {
    pub tooling: Tooling,
    pub basis: Basis,
    /// The most likely modes, if the cuts have placed them.
    pub modes: Vec<Mode>,
    /// For each of them, unless they are those of a tap test.
    pub mode_intervals: Vec<ModeInterval>,
    /// The first sample since the dynamics changed. Earlier ones count only as a starting point.
    pub changed_at: Option<i64>,
    /// The first sample since the sensor was moved or replaced. Earlier labels still count, but not their spectra.
    pub sensor_changed_at: Option<i64>,
    pub missing: Option<Missing>,
    /// Some of the spectra beside the best fit, whether or not that is trusted.
    pub comparisons: Vec<Comparison>,
    /// The true speed over the programmed one.
    pub(super) speed_ratio: f64,
    pub(super) draws: Vec<Response>,
    /// The most likely draw, if the cuts have placed its modes.
    pub(super) best: Option<Response>,
    pub(super) correction: Correction,
    /// As in [`Estimate`].
    pub(super) is_unbounded: bool,
    /// If there is no tap test, and all cuts were at one speed.
    pub(super) one_speed: Option<OneSpeed>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OneSpeed {
    pub rpm: f64,
    /// The standard deviation that the log limit has at other speeds, beyond that of the draws.
    pub error: f64,
}

impl Diagram {
    /// Takes some milliseconds: it refines the draws by the full solution for the most likely modes.
    pub fn estimate(&self, setting: &Setting) -> Estimate {
        let pass = setting.pass(self.speed_ratio);
        let mut estimate = self.corrected(setting, 1, refinement(&self.tooling, self.best.as_ref(), &pass));
        if self.basis == Basis::TapTest {
            estimate.predicted_mm = Some(mechanics::limit_mm(&self.modes, &self.tooling.flutes, &pass));
        }
        estimate
    }

    /// At each speed, the worst of the settings. `advance` is called for each.
    pub fn points(
        &self,
        settings: &[Setting],
        speeds: &[f64],
        depth_mm: Option<f64>,
        advance: impl Fn() + Sync,
    ) -> Vec<Point> {
        let worst = |&rpm: &f64| {
            let estimates = settings.iter().map(|setting| self.estimate(&setting.at(rpm)));
            let points =
                estimates.map(|it| Point { rpm, band: it.band(), risk: depth_mm.map(|depth_mm| it.risk(depth_mm)) });
            advance();
            points.reduce(|a, b| Point {
                rpm,
                band: a.band.worse(b.band),
                risk: a.risk.zip(b.risk).map(|(a, b)| a.max(b)),
            })
        };
        speeds.par_iter().filter_map(worst).collect()
    }

    /// Equally likely draws from the posterior.
    pub fn draws(&self) -> impl Iterator<Item = &Dynamics> {
        self.draws.iter().map(|draw| &draw.dynamics)
    }

    /// The direction of feed with the lowest safe depth at this setting, anticlockwise from +X.
    pub fn worst_feed_angle_rad(&self, setting: &Setting) -> f64 {
        let safe_mm = |feed_angle_rad: f64| self.sketch(&Setting { feed_angle_rad, ..*setting }).depth_mm(LOW_RISK);
        let angles = Setting::feed_angles_rad().map(|angle_rad| (angle_rad, safe_mm(angle_rad)));
        angles.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0
    }

    /// At the direction of feed that is worst for this setting.
    pub fn worst_estimate(&self, setting: &Setting) -> Estimate {
        self.estimate(&Setting { feed_angle_rad: self.worst_feed_angle_rad(setting), ..*setting })
    }

    /// Good enough to choose the speeds that deserve an estimate.
    pub fn sketch(&self, setting: &Setting) -> Estimate {
        self.corrected(setting, SKETCH_STRIDE, 0.0)
    }

    /// How many of the current unstable labels the diagram treats as wrong.
    pub fn overruled(&self, segments: &[CutSegment]) -> usize {
        let current = segments
            .iter()
            .rev()
            .take(500)
            .map(|segment| segment.cut)
            .filter(|cut| self.is_current(cut) && cut.unstable);
        current
            .filter(|cut| {
                self.sketch(&cut.setting).risk(cut.depth_mm) < 4.0 * LOW_RISK
                    && self.estimate(&cut.setting).risk(cut.depth_mm) < LOW_RISK
            })
            .count()
    }

    /// Whether a cut was made since the dynamics last changed.
    pub fn is_current(&self, cut: &Observation) -> bool {
        self.changed_at.is_none_or(|first| cut.id >= first)
    }

    /// Whether the modes alone account for the labels.
    pub fn is_explained(&self) -> bool {
        self.correction.is_slight()
    }

    fn corrected(&self, setting: &Setting, stride: usize, refinement: f64) -> Estimate {
        let (shift, spread) = self.correction.at(setting);
        let limits = self.limits(setting.pass(self.speed_ratio), stride);
        let extrapolation = |it: OneSpeed| it.error * ((setting.rpm / it.rpm).ln().abs() / NEAR_SPEED).min(1.0);
        Estimate {
            log_limits: limits.map(|limit| limit.depth_mm.ln() + refinement + shift).collect(),
            // Each draw would have a somewhat different refinement, so a part of it counts as uncertainty.
            blur: spread.hypot(0.3 * refinement).hypot(MODEL_ERROR).hypot(self.one_speed.map_or(0.0, extrapolation)),
            predicted_mm: None,
            is_unbounded: self.is_unbounded,
            flute_length_mm: self.tooling.flutes.length_mm,
        }
    }

    /// The zero-order limit of one draw in every `stride`.
    pub(super) fn limits(&self, pass: Pass, stride: usize) -> impl Iterator<Item = Limit> {
        let cut = MeanCut::new(&self.tooling.flutes, &pass);
        self.draws.iter().step_by(stride).map(move |draw| draw.limit(&cut, self.tooling.deepest_mm()))
    }
}

/// The logarithm of the full solution's limit over the zero-order one.
pub(super) fn refinement(tooling: &Tooling, response: Option<&Response>, pass: &Pass) -> f64 {
    let flutes = mechanics::Flutes { length_mm: tooling.deepest_mm(), ..tooling.flutes.clone() };
    response.map_or(0.0, |response| response.refinement(&flutes, pass))
}
