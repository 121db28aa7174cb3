//! Searches a wide range for the spindle speeds that explain a list of peaks.
//!
//! Each hypothesis is a speed, a tooth count, and perhaps one line that is chatter. Under it, a peak is a tooth
//! harmonic, another harmonic, an alias of a harmonic, a sideband of the chatter, or at a random frequency. The score is
//! the log likelihood ratio of that mixture against random frequencies alone, with independent peaks. A fraction of the
//! true speed explains every harmonic too, but it spreads its probability over more orders, and so scores less.

use std::ops::RangeInclusive;

use crate::vibration::constants::*;
use crate::vibration::lines::{Comb, order_prior};
use crate::vibration::peaks::Peak;

#[derive(Clone, Copy, Debug)]
pub struct Hypothesis {
    pub hz: f32,
    pub log_likelihood: f32,
}

pub struct Search {
    pub range_hz: RangeInclusive<f32>,
    pub given_hz: Option<f32>,
    pub teeth: Option<u32>,
    pub rate_hz: f32,
}

/// One way to explain a peak: as this order, with this likelihood ratio but for the order's own prior.
#[derive(Clone, Copy, Default)]
struct Explanation {
    order: u32,
    ratio: f32,
}

impl Explanation {
    fn new(comb: &Comb, hz: f32, error_hz: f32) -> Self {
        let found = comb.matching(hz, error_hz);
        Self { order: found.order, ratio: if found.order == 0 { 0.0 } else { found.likelihood_ratio() } }
    }

    fn with_teeth(self, teeth: u32) -> f32 {
        order_prior(self.order, Some(teeth)) * self.ratio
    }
}

impl Search {
    /// `peaks` has the loudest first.
    pub fn hypotheses(&self, peaks: &[Peak]) -> Vec<Hypothesis> {
        let peaks = &peaks[..peaks.len().min(SURVEY_PEAKS)];
        let fractions =
            |hz: f32, error_hz: f32, orders: u32| (1..=orders).map(move |it| [hz, error_hz].map(|hz| hz / it as f32));
        let speeds =
            peaks.iter().take(SURVEY_ANCHOR_PEAKS).flat_map(|anchor| {
                // Chatter may drown every harmonic, but its sidebands are whole orders from it.
                let distance_hz = (anchor.hz - peaks[0].hz).abs();
                fractions(distance_hz, anchor.error_hz.hypot(peaks[0].error_hz), SURVEY_SIDEBAND_ORDERS)
                    .chain(fractions(anchor.hz, anchor.error_hz, SURVEY_ANCHOR_ORDERS))
            });
        let hypothesis = |[hz, error_hz]: [f32; 2]| {
            let error_hz = error_hz.hypot(SURVEY_WANDER_SHARE * hz);
            let comb = Comb { spindle_hz: hz, error_hz, teeth: None, rate_hz: self.rate_hz, cell_hz: 0.0 };
            let exactness =
                self.given_hz.map_or(0.0, |given| (-0.5 * ((hz / given - 1.0) / EXACT_SPEED_SHARE).powi(2)).exp());
            Hypothesis { hz, log_likelihood: self.log_likelihood(peaks, &comb) + EXACT_SPEED_BONUS * exactness }
        };
        speeds.filter(|[hz, _]| self.range_hz.contains(hz)).map(hypothesis).collect()
    }

    pub fn agrees_with_given(&self, hz: f32) -> bool {
        self.given_hz.is_some_and(|given| (hz / given).ln().abs() < GIVEN_SPEED_SHARE)
    }

    /// For the likeliest tooth count, with chatter or without.
    fn log_likelihood(&self, peaks: &[Peak], comb: &Comb) -> f32 {
        let carrier = self.carrier(peaks, comb);
        let explained = Vec::from_iter(peaks.iter().map(|peak| self.explain(peak, carrier, comb)));
        let with_teeth = |teeth: u32| {
            let [mut stable, mut chatter] = [0.0, SURVEY_CHATTER_LOG_ODDS];
            for (peak, (forced, sidebands)) in peaks.iter().zip(&explained) {
                let sum =
                    |explanations: &[Explanation]| explanations.iter().map(|it| it.with_teeth(teeth)).sum::<f32>();
                let weight = peak.weight(&peaks[0]);
                stable += weight * (SURVEY_RANDOM_PRIOR + SURVEY_FORCED_PRIOR * sum(forced)).ln();
                // The chatter's own frequency is free, so it is no evidence.
                if carrier.is_some_and(|carrier| carrier.hz != peak.hz) {
                    chatter +=
                        weight * (SURVEY_RANDOM_PRIOR + SURVEY_FORCED_PRIOR / 2.0 * sum(forced) + sum(sidebands)).ln();
                }
            }
            if carrier.is_some() { stable.max(chatter) } else { stable }
        };
        match self.teeth {
            Some(teeth) => with_teeth(teeth),
            None => {
                TEETH_PRIORS.map(|(teeth, prior)| with_teeth(teeth) + prior.ln()).into_iter().fold(f32::MIN, f32::max)
            }
        }
    }

    /// A peak as a harmonic or an alias of one, and as a sideband of the chatter.
    fn explain(&self, peak: &Peak, carrier: Option<&Peak>, comb: &Comb) -> ([Explanation; 5], [Explanation; 3]) {
        let weighted = |it: Explanation, prior: f32| Explanation { ratio: prior * it.ratio, ..it };
        let at = |hz: f32| Explanation::new(comb, hz, peak.error_hz);
        let harmonic = at(peak.hz);
        let alias_prior = if self.rate_hz < FOLDING_RATE_HZ { SURVEY_ALIAS_PRIOR } else { 0.0 };
        let alias = |fold: usize, side: f32| {
            let side_prior = if side < 0.0 { ALIAS_FROM_BELOW_PRIOR } else { 1.0 - ALIAS_FROM_BELOW_PRIOR };
            let source_hz = (fold + 1) as f32 * self.rate_hz + side * peak.hz;
            weighted(at(source_hz), alias_prior * ALIAS_FOLD_PRIORS[fold] * side_prior)
        };
        let forced = [
            weighted(harmonic, 2.0 / (1.0 + harmonic.order as f32 / SURVEY_HALVING_ORDER)),
            alias(0, -1.0),
            alias(0, 1.0),
            alias(1, -1.0),
            alias(1, 1.0),
        ];
        let sideband = |carrier: &Peak, (multiple, prior): (f32, f32)| {
            let error_hz = (peak.error_hz.powi(2) + (multiple * carrier.error_hz).powi(2)).sqrt();
            weighted(Explanation::new(comb, peak.hz - multiple * carrier.hz, error_hz), prior)
        };
        (forced, carrier.map(|carrier| SURVEY_FAMILY_PRIORS.map(|it| sideband(carrier, it))).unwrap_or_default())
    }

    /// The line that would be chatter: the loudest that is no harmonic. One at a simple fraction of an order is taken
    /// for a harmonic of a lower speed, unless the user has given this speed.
    fn carrier<'a>(&self, peaks: &'a [Peak], comb: &Comb) -> Option<&'a Peak> {
        let mut loudest = peaks.iter().take(SURVEY_ANCHOR_PEAKS);
        let carrier = loudest.find(|peak| Explanation::new(comb, peak.hz, peak.error_hz).ratio < 1.0)?;
        let is_fraction = |denominator: u32| {
            let found = comb.matching(denominator as f32 * carrier.hz, denominator as f32 * carrier.error_hz);
            // There are the more fractions, and so the more matches by chance, the higher the denominator is.
            found.likelihood_ratio() > denominator as f32
        };
        (self.agrees_with_given(comb.spindle_hz) || !(2..=MAX_SUBHARMONIC).any(is_fraction)).then_some(carrier)
    }
}
