//! What the other lines of a window say about a candidate.
//!
//! The passing teeth modulate whatever vibrates in the cut, and nothing else. So chatter at f has sidebands at ±f plus
//! whole orders, and at ±2f plus whole orders once the teeth leave the cut. A drive or another machine has harmonics of
//! its own instead. Each is scored as a log likelihood ratio against lines at random frequencies, which are taken to be
//! independent.

use crate::vibration::constants::*;
use crate::vibration::lines::{Comb, Line, Match, Source, order_prior};
use crate::vibration::peaks::{MAIN_LOBE_CELLS, Peak};

#[derive(Default)]
pub(super) struct Sidebands {
    /// Over all other lines, so that those which are no sidebands count against it.
    pub log_likelihood: f32,
    /// Over the sidebands alone, the louder ones counting more.
    pub evidence: f32,
    /// That the candidate is an overtone of another source.
    pub series_log_likelihood: f32,
}

impl Sidebands {
    pub fn of(candidate: &Peak, lines: &[Line], comb: &Comb) -> Self {
        let is_other = |line: &&Line| {
            matches!(line.source, Source::Free | Source::Alias)
                && (line.peak.hz - candidate.hz).abs() > MAIN_LOBE_CELLS * comb.cell_hz
        };
        let others = lines.iter().filter(is_other).take(SIDEBAND_LINES).map(|line| &line.peak);
        let mut sidebands = Self::default();
        for other in others.clone().filter(|other| !are_drive_harmonics(candidate, other)) {
            let log_likelihood = other.prominence_weight() * sideband_likelihood_ratio(candidate, other, comb).ln();
            let loudness = (1.0 + (other.level_db - candidate.level_db) / SIDEBAND_DEPTH_DB).clamp(0.0, 1.0);
            sidebands.log_likelihood += log_likelihood;
            sidebands.evidence += loudness * log_likelihood.max(0.0);
        }
        // A source at about the spindle's frequency is the spindle, and the speed's own margin covers that. One at a
        // half order is period doubling.
        let is_spindle = |harmonic: u32| {
            let source_hz = candidate.hz / harmonic as f32;
            let doubled = comb.matching(2.0 * source_hz, 2.0 * candidate.error_hz / harmonic as f32);
            (source_hz / comb.spindle_hz - 1.0).abs() < RUN_UP_SHARE as f32
                || doubled.off_orders.abs() < 2.0 * doubled.error_orders
        };
        for harmonic in (2..=MAX_SERIES_HARMONIC).filter(|&harmonic| !is_spindle(harmonic)) {
            let evidence = |other: &Peak| {
                let found = in_series(candidate, harmonic, other);
                // Chatter has whole multiples too.
                let counts = found.order <= MAX_SERIES_HARMONIC && !found.order.is_multiple_of(harmonic);
                let ratio = 1.0 - SERIES_PRIOR + SERIES_PRIOR * found.likelihood_ratio();
                if counts && ratio > 1.0 { other.prominence_weight() * ratio.ln() } else { 0.0 }
            };
            sidebands.series_log_likelihood = sidebands.series_log_likelihood.max(others.clone().map(evidence).sum());
        }
        sidebands
    }
}

fn sideband_likelihood_ratio(candidate: &Peak, other: &Peak, comb: &Comb) -> f32 {
    let reach_orders = (MAX_SIDEBAND_TEETH * comb.teeth.unwrap_or(USUAL_TEETH).max(2)) as f32;
    let family = |(multiple, prior): (f32, f32)| {
        let error_hz = (other.error_hz.powi(2) + (multiple * candidate.error_hz).powi(2)).sqrt();
        let found = comb.matching(other.hz - multiple * candidate.hz, error_hz);
        let is_near = (other.hz - multiple.abs() * candidate.hz).abs() <= reach_orders * comb.spindle_hz;
        if found.order > 0 && is_near {
            prior * order_prior(found.order, comb.teeth) * found.likelihood_ratio()
        } else {
            0.0
        }
    };
    let random_prior = 1.0 - SIDEBAND_PRIORS.iter().map(|(_, prior)| prior).sum::<f32>();
    random_prior + SIDEBAND_PRIORS.into_iter().map(family).sum::<f32>()
}

/// How `other` lies to the harmonics of a source of which `candidate` is this harmonic.
fn in_series(candidate: &Peak, harmonic: u32, other: &Peak) -> Match {
    let source_hz = candidate.hz / harmonic as f32;
    let orders = other.hz / source_hz;
    let variance = other.error_hz.powi(2) + (other.hz / candidate.hz * candidate.error_hz).powi(2);
    Match::new(orders, variance.sqrt() / source_hz)
}

fn are_drive_harmonics(candidate: &Peak, other: &Peak) -> bool {
    (1..=DRIVE_HARMONICS).any(|harmonic| {
        let found = in_series(candidate, harmonic, other);
        (1..=DRIVE_HARMONICS).contains(&found.order) && found.off_orders.abs() < 3.0 * found.error_orders
    })
}
