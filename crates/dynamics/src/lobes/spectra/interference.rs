//! Finds sound that the cut did not make, and that the air does not have either.
//!
//! In an arc, the tone of an axis drive sweeps over octaves and looks like noise. It is missing from a straight cut, and
//! it only ever adds power. So the pools' levels are split into a part for each pool and a part for each band, by a low
//! quantile (as in Tukey's median polish). What stands above that over a wide range of bands is taken for interference.

use std::ops::Range;

use super::pool::Pool;
use crate::statistics::quantile;

const POLISHING_ROUNDS: usize = 2;
/// At least this share of the pools, and of the bands, is taken to be clean.
const CLEAN_SHARE: f64 = 0.2;
/// The excess is a median over so many bands on each side. Regeneration changes fewer.
const REACH_BANDS: usize = 25;
/// Clean pools differ by up to this logarithm, since their forces point in different directions.
const USUAL_EXCESS: f64 = 0.7;

pub struct Interference {
    bands: Range<usize>,
    /// For each band, the level of the cleaner pools as a logarithm. NaN where it is unknown.
    pub clean_levels: Vec<f64>,
    /// By pool and band, the logarithm of the level over that.
    excess: Vec<Vec<f64>>,
}

impl Interference {
    pub fn of(pools: &[Pool], bands: Range<usize>) -> Self {
        let levels = |pool: &Pool| Vec::from_iter(pool.envelope[bands.clone()].iter().map(|&level| f64::from(level)));
        let mut excess = Vec::from_iter(pools.iter().map(levels));
        let mut clean_levels = vec![0.0; bands.len()];
        for _ in 0..POLISHING_ROUNDS {
            for (band, clean) in clean_levels.iter_mut().enumerate() {
                let known = Vec::from_iter(excess.iter().map(|pool| pool[band]).filter(|level| level.is_finite()));
                let is_enough = 3 * known.len() > pools.len();
                let level = quantile(known, CLEAN_SHARE).filter(|_| is_enough).unwrap_or(f64::NAN);
                *clean += level;
                for pool in &mut excess {
                    pool[band] -= level;
                }
            }
            for pool in &mut excess {
                let gain = known_quantile(pool, CLEAN_SHARE);
                for level in pool {
                    *level -= gain;
                }
            }
        }
        Self { bands, clean_levels, excess }
    }

    /// Takes an unusual excess as a further standard deviation.
    pub fn add_to_variances(&self, pools: &mut [Pool]) {
        for (pool, excess) in pools.iter_mut().zip(&self.excess) {
            for (index, band) in self.bands.clone().enumerate() {
                let around = &excess[index.saturating_sub(REACH_BANDS)..(index + REACH_BANDS).min(excess.len())];
                let error = (known_quantile(around, 0.5) - USUAL_EXCESS).max(0.0) as f32;
                pool.variance.column_mut(band).mapv_inplace(|variance| variance + error * error);
            }
        }
    }
}

fn known_quantile(levels: &[f64], share: f64) -> f64 {
    quantile(levels.iter().copied().filter(|level| level.is_finite()), share).unwrap_or_default()
}
