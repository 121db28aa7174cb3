//! Finds the broad peaks (humps) of the spectra, at which the tool's modes may lie.

use std::ops::Range;

use super::interference::Interference;
use super::pool::Pool;

/// A hump is compared with the spectrum within so many bands on each side: about a quarter of its frequency.
const HUMP_BANDS: usize = 35;
/// It rises by at least this logarithm, and by this share of the clearest one's rise.
const MIN_RISE: f64 = 0.5;
const MIN_RISE_SHARE: f64 = 0.5;
const MAX_HUMPS: usize = 3;
/// A hump within this logarithm of the chatter frequency is that of the same mode.
const NEAR_CHATTER: f64 = 0.25;
/// The fit spans these multiples of the main hump's frequency, and at least these of each other one's.
const MAIN_SPAN: [f64; 2] = [0.36, 2.0];
const OTHER_SPAN: [f64; 2] = [0.7, 1.4];
const MIN_BANDS: usize = 20;

/// The clearest first. The pools still have their background.
pub fn main_humps_hz(pools: &[Pool], hz: &[f64], chatter_hz: Option<f64>) -> Vec<f64> {
    let levels = Interference::of(pools, 0..hz.len()).clean_levels;
    let rise = |band: usize| {
        let lowest = |near: &[f64]| near.iter().copied().fold(f64::NAN, f64::min);
        let below = lowest(&levels[band.saturating_sub(HUMP_BANDS)..=band]);
        let above = lowest(&levels[band..(band + HUMP_BANDS).min(levels.len())]);
        // A mode's acceleration falls less above it than below it, so the lower side counts a little too.
        let rise = levels[band] - (0.7 * below.max(above) + 0.3 * below.min(above));
        if rise > 0.0 { rise * share_of_the_cut(pools, band) } else { 0.0 }
    };
    let tops = tops(&Vec::from_iter((0..levels.len()).map(rise)), MAX_HUMPS);
    let clear = tops.iter().filter(|(_, rise)| *rise > MIN_RISE.max(MIN_RISE_SHARE * tops[0].1));
    let humps_hz = clear.map(|&(band, _)| hz[band]);
    match chatter_hz {
        Some(chatter_hz) => {
            let other = humps_hz.into_iter().find(|hz| (hz / chatter_hz).ln().abs() > NEAR_CHATTER);
            std::iter::once(chatter_hz).chain(other).collect()
        }
        None => humps_hz.collect(),
    }
}

/// From 0 for a pump to 1 for the tool, whose level grows with the square of the cutting force. It is the slope of a
/// ridge regression, rounded up a little because the background flattens it.
fn share_of_the_cut(pools: &[Pool], band: usize) -> f64 {
    const PRIOR_SLOPE: f64 = 0.6;
    const PRIOR_WEIGHT: f64 = 2.0;
    const ROUNDING: f64 = 0.2;
    let point = |pool: &Pool| [(pool.depth_mm.powi(2) * pool.setting.width()).ln(), pool.envelope[band].into()];
    let points = Vec::from_iter(pools.iter().map(point).filter(|[_, level]| level.is_finite()));
    let mean = points.iter().map(|[force, _]| force).sum::<f64>() / points.len() as f64;
    let product: f64 = points.iter().map(|[force, level]| (force - mean) * level).sum();
    let square: f64 = points.iter().map(|[force, _]| (force - mean).powi(2)).sum();
    (ROUNDING + (product + PRIOR_SLOPE * PRIOR_WEIGHT) / (square + PRIOR_WEIGHT)).clamp(0.0, 1.0)
}

/// The highest tops of a curve once it is smoothed over about the width of a mode, with their heights.
pub fn tops(curve: &[f64], count: usize) -> Vec<(usize, f64)> {
    let around = |at: usize, reach: usize| at.saturating_sub(reach)..(at + reach + 1).min(curve.len());
    let smoothed = |at: usize| around(at, 5).map(|near| curve[near] * (6 - near.abs_diff(at)) as f64 / 36.0).sum();
    let smooth: Vec<f64> = (0..curve.len()).map(smoothed).collect();
    let is_top = |&at: &usize| smooth[at] > 0.0 && around(at, 12).all(|near| smooth[near] <= smooth[at]);
    let mut tops = Vec::from_iter((0..curve.len()).filter(is_top).map(|at| (at, smooth[at])));
    tops.sort_by(|a, b| b.1.total_cmp(&a.1));
    tops.truncate(count);
    tops
}

/// The bands around the humps in which anything is known, unless they are too few.
pub fn span(pools: &[Pool], hz: &[f64], humps_hz: &[f64]) -> Option<Range<usize>> {
    let main_hz = humps_hz.first()?;
    let from_hz = humps_hz.iter().map(|hz| OTHER_SPAN[0] * hz).fold(MAIN_SPAN[0] * main_hz, f64::min);
    let to_hz = humps_hz.iter().map(|hz| OTHER_SPAN[1] * hz).fold(MAIN_SPAN[1] * main_hz, f64::max);
    let is_known = |band: usize| pools.iter().any(|pool| pool.log_density.column(band).iter().any(|it| it.is_finite()));
    let is_in_span = |&band: &usize| (from_hz..to_hz).contains(&hz[band]) && is_known(band);
    Some((0..hz.len()).find(is_in_span)?..(0..hz.len()).rfind(is_in_span)?).filter(|bands| bands.len() >= MIN_BANDS)
}
