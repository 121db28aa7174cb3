//! Classifies each spectral peak as a spindle harmonic, background, an alias of a harmonic, or unexplained.
//!
//! A stable cut is periodic, so its lines lie on a comb of multiples of the spindle frequency. A harmonic above the
//! Nyquist frequency appears at its distance from a multiple of the sample rate.

use super::air::Air;
use super::constants::*;
use super::peaks::Peak;
use super::{band_hz, decibels};

#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub hz: f32,
    pub power: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// A multiple of the spindle frequency: teeth, run-out or unbalance.
    Harmonic(u32),
    /// It lies where a harmonic above the sensor's range would fold to.
    Alias,
    /// It sounds in air too, or an axis drive makes it.
    Background,
    Free,
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub peak: Peak,
    pub source: Source,
    /// Infinite until the air is known.
    pub above_air_db: f32,
    /// Over the tone that a drive should make at this frequency now. Infinite if there is none.
    pub above_drive_db: f32,
}

impl Line {
    pub fn is_harmonic(&self) -> bool {
        matches!(self.source, Source::Harmonic(_))
    }
}

/// The frequencies that a stable cut can produce.
#[derive(Clone, Copy)]
pub struct Comb {
    pub spindle_hz: f32,
    /// The standard error of `spindle_hz`.
    pub error_hz: f32,
    pub teeth: Option<u32>,
    pub rate_hz: f32,
    pub cell_hz: f32,
}

/// How a frequency lies to the comb.
#[derive(Clone, Copy)]
pub struct Match {
    /// The nearest whole order.
    pub order: u32,
    /// The distance from it, and the standard error of that.
    pub off_orders: f32,
    pub error_orders: f32,
}

impl Match {
    pub fn new(orders: f32, error_orders: f32) -> Self {
        let order = (orders + 0.5) as u32;
        Self { order, off_orders: orders - order as f32, error_orders }
    }

    /// The density of this distance if the frequency is a whole order, over that if it is random. The errors have a
    /// Student distribution with three degrees of freedom, since a neighbouring line may pull a peak.
    pub fn likelihood_ratio(&self) -> f32 {
        const DENSITY_AT_ZERO: f32 = 0.3676;
        let errors = self.off_orders / self.error_orders;
        (DENSITY_AT_ZERO / self.error_orders).max(1.0) / (1.0 + errors * errors / 3.0).powi(2)
    }
}

/// How often a line at this order is heard, relative to the mean over all orders.
pub fn order_prior(order: u32, teeth: Option<u32>) -> f32 {
    let teeth = teeth.unwrap_or(1);
    1.0 - TOOTH_HARMONIC_SHARE + if order.is_multiple_of(teeth) { TOOTH_HARMONIC_SHARE * teeth as f32 } else { 0.0 }
}

impl Comb {
    /// In one window.
    pub fn revolutions(&self) -> f32 {
        self.spindle_hz / self.cell_hz
    }

    pub fn matching(&self, hz: f32, error_hz: f32) -> Match {
        let orders = hz.abs() / self.spindle_hz;
        let variance = error_hz.powi(2) + (orders * self.error_hz).powi(2);
        Match::new(orders, variance.sqrt() / self.spindle_hz)
    }

    pub fn is_tooth_order(&self, order: u32) -> bool {
        self.teeth.is_none_or(|teeth| order.is_multiple_of(teeth))
    }

    /// The harmonics of the passing teeth.
    pub fn tooth_lines(self, lines: &[Line]) -> impl Iterator<Item = &Line> + Clone {
        // Order 1 is unbalance, unless the tool has one tooth.
        let of_teeth = move |order: u32| self.is_tooth_order(order) && (order > 1 || self.teeth.is_some());
        lines.iter().filter(move |line| matches!(line.source, Source::Harmonic(order) if of_teeth(order)))
    }

    fn harmonic(&self, peak: &Peak) -> Option<u32> {
        let slack_hz = HARMONIC_SLACK_CELLS * self.cell_hz + 2.0 * peak.error_hz + HARMONIC_SLACK_SHARE * peak.hz;
        let Match { order, off_orders, .. } = self.matching(peak.hz, peak.error_hz);
        (off_orders.abs() <= (slack_hz / self.spindle_hz).min(MAX_HARMONIC_SLACK_ORDERS)).then_some(order)
    }

    /// The likelihood ratio that a frequency is a harmonic which has folded from near a multiple of the sample rate.
    pub fn alias_likelihood_ratio(&self, hz: f32, error_hz: f32) -> f32 {
        (1..).zip(ALIAS_FOLD_PRIORS).map(|(rates, prior)| prior * self.fold_likelihood_ratio(hz, error_hz, rates)).sum()
    }

    /// The same, from just below or above `rates` times the sample rate.
    pub fn fold_likelihood_ratio(&self, hz: f32, error_hz: f32, rates: u32) -> f32 {
        let from = |source_hz: f32| {
            let found = self.matching(source_hz, error_hz);
            if source_hz < TOP_HZ { order_prior(found.order, self.teeth) * found.likelihood_ratio() } else { 0.0 }
        };
        let middle_hz = rates as f32 * self.rate_hz;
        ALIAS_FROM_BELOW_PRIOR * from(middle_hz - hz) + (1.0 - ALIAS_FROM_BELOW_PRIOR) * from(middle_hz + hz)
    }

    /// `drives` are the tones that the axes may be making, each with its usual power.
    pub fn classify(&self, peaks: &[Peak], air: &Air, drives: &[Tone]) -> Vec<Line> {
        let line = |peak: &Peak| {
            let above = |power: f32| if power > 0.0 { decibels(peak.power / power) } else { f32::INFINITY };
            let in_air = air.expected(peak.hz, self.spindle_hz);
            let above_air_db = in_air.map_or(f32::INFINITY, |power| above(power.max(1e-30)));
            let near = drives.iter().filter(|it| (peak.hz - it.hz).abs() < DRIVE_SHARE * it.hz);
            let drive_power = near.map(|it| it.power).fold(0.0, f32::max);
            let source = match self.harmonic(peak) {
                Some(order) => Source::Harmonic(order),
                // The background is not measured below the first band, where mains hum lies.
                None if above_air_db < ABOVE_AIR_DB || peak.hz < band_hz(0) => Source::Background,
                None if above(drive_power) < ABOVE_DRIVE_DB => Source::Background,
                None if self.fold_likelihood_ratio(peak.hz, peak.error_hz, 1) > ALIAS_LIKELIHOOD_RATIO => Source::Alias,
                None => Source::Free,
            };
            Line { peak: *peak, source, above_air_db, above_drive_db: above(drive_power) }
        };
        peaks.iter().map(line).collect()
    }
}
