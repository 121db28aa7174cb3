//! The log likelihood of each spindle speed, given the peaks of one window: a harmonic sieve.
//!
//! A speed explains a peak if the peak is a harmonic, or if it lies whole orders from a multiple of the loudest line,
//! as the sidebands of chatter do. So chatter confirms the true speed, and does not pull the estimate onto itself.
//!
//! Each peak adds max(0, ln(p N(error; σ))) for its best explanation, where p is the prior weight of that explanation,
//! N the normal density, and the error is in orders. This is a log likelihood ratio against a peak at a random
//! frequency. Peaks are taken to be independent; weak ones and overtones get less weight.

use std::f32::consts::TAU;
use std::ops::Range;

use crate::vibration::constants::{LOG_SPEED_STEP as STEP, *};
use crate::vibration::lines::order_prior;
use crate::vibration::peaks::Peak;

const MIN_LOG_RATIO: f32 = LOG_SPEED_RATIOS[0];
const MAX_LOG_RATIO: f32 = LOG_SPEED_RATIOS[1];
pub const RATIOS: usize = ((MAX_LOG_RATIO - MIN_LOG_RATIO) / STEP) as usize;

/// The logarithm of the true speed over the reported one.
pub fn log_ratio(index: usize) -> f32 {
    MIN_LOG_RATIO + index as i32 as f32 * STEP
}

pub fn index_of(log_ratio: f32) -> usize {
    ((log_ratio - MIN_LOG_RATIO) / STEP + 0.5) as usize
}

/// The log likelihood ratio of the peaks for each speed ratio. The loudest peak must be first.
pub fn log_likelihoods(peaks: &[Peak], reported_hz: f32, teeth: Option<u32>) -> [f32; RATIOS] {
    let mut log_likelihoods = [0.0; RATIOS];
    let Some(loudest) = peaks.first() else { return log_likelihoods };
    let error_hz = |peak: &Peak, multiple: f32| (peak.error_hz.powi(2) + (multiple * loudest.error_hz).powi(2)).sqrt();
    // Chatter has overtones too, so these say little about the speed.
    let is_overtone = |peak: &Peak| {
        let multiple = (peak.hz / loudest.hz).round();
        multiple > 1.0 && (peak.hz - multiple * loudest.hz).abs() < 2.0 * error_hz(peak, multiple)
    };
    let mut used_peaks = Vec::from_iter(peaks.iter().filter(|peak| peak.weight(loudest) > 0.0));
    used_peaks.retain(|peak| peak.hz < loudest.hz + MAX_SPEED_ORDER * reported_hz);
    used_peaks.sort_by(|a, b| b.weight(loudest).total_cmp(&a.weight(loudest)));
    let mut own = [0.0; RATIOS];
    let mut touched = Vec::new();
    for peak in used_peaks.into_iter().take(SPEED_PEAKS) {
        let families = if peak.hz == loudest.hz || is_overtone(peak) { 1 } else { SPEED_FAMILY_PRIORS.len() };
        for &(multiple, prior) in &SPEED_FAMILY_PRIORS[..families] {
            let orders = (peak.hz - multiple * loudest.hz).abs() / reported_hz;
            // Every spindle has some unbalance.
            let prior =
                |order: u32| if order == 1 && multiple == 0.0 { 1.0 } else { prior * order_prior(order, teeth) };
            raise_near_whole_orders(&mut own, &mut touched, orders, error_hz(peak, multiple) / reported_hz, prior);
        }
        let weight = peak.weight(loudest) * if is_overtone(peak) { OVERTONE_WEIGHT } else { 1.0 };
        for range in touched.drain(..) {
            for (value, own) in log_likelihoods[range.clone()].iter_mut().zip(&mut own[range]) {
                *value += weight * std::mem::take(own);
            }
        }
    }
    log_likelihoods
}

/// Raises the log likelihood of the ratios that make a distance a whole number of orders, and lists them in `touched`.
fn raise_near_whole_orders(
    log_likelihoods: &mut [f32; RATIOS],
    touched: &mut Vec<Range<usize>>,
    orders: f32,
    error_orders: f32,
    prior: impl Fn(u32) -> f32,
) {
    // The speed wanders within a window.
    let width = ((error_orders / orders).powi(2) + STEP * STEP).sqrt();
    for order in (orders / MAX_LOG_RATIO.exp()).ceil().max(1.0) as u32
        ..=(orders / MIN_LOG_RATIO.exp()).min(MAX_SPEED_ORDER) as u32
    {
        let ratio = prior(order) / (TAU.sqrt() * width * orders);
        if ratio <= 1.0 {
            continue;
        }
        let centre = (orders / order as f32).ln();
        let height = ratio.ln();
        let reach = width * (2.0 * height).sqrt();
        let range = index_of(centre - reach).min(RATIOS)..(index_of(centre + reach) + 1).min(RATIOS);
        let first = (log_ratio(range.start) - centre) / width;
        for (step, value) in (0..).zip(log_likelihoods.get_mut(range.clone()).unwrap_or_default()) {
            let own = height - 0.5 * (first + step as f32 * (STEP / width)).powi(2);
            *value = if own > *value { own } else { *value };
        }
        touched.extend((!range.is_empty()).then_some(range));
    }
}
