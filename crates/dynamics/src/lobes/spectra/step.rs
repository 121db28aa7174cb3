//! Looks for a lasting change in the sound, as a reclamped tool or a moved sensor makes.
//!
//! Each segment is compared with the fit. The step is the split in time at which the mean residual spectra before and
//! after differ most (a multivariate CUSUM). The model's own errors also differ between the operations of a program. So
//! the step must be large, and where the same cuts were made on both sides of it, they alone decide.

use std::collections::BTreeMap;
use std::ops::Range;

use super::descent::SpectralFit;
use super::model::Model;
use super::pool::{Heard, Pool, subtract_background};
use crate::mechanics::Flutes;

/// Residuals are averaged over so many bands: about the width of a resonance.
const GROUP_BANDS: usize = 6;
/// Each side of a step has at least so many segments, and so much sound. So have the cuts that both sides share.
const MIN_SEGMENTS: usize = 4;
const MIN_SECONDS: f64 = 5.0;
/// The least RMS difference, as a logarithm: 2.6 dB.
const MIN_DIFFERENCE: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Step {
    /// The first sample after it.
    pub first: i64,
    /// The same cuts sound different after it.
    pub is_confirmed: bool,
}

/// Of some segments: for each channel and group of bands, the weighted sum of the residuals and the sum of the weights.
#[derive(Clone, Default)]
struct Sums {
    groups: Vec<[f64; 2]>,
    seconds: f64,
}

impl Sums {
    fn add(&mut self, other: &Self, factor: f64) {
        self.groups.resize(other.groups.len(), [0.0; 2]);
        self.seconds += factor * other.seconds;
        for (sum, more) in self.groups.as_flattened_mut().iter_mut().zip(other.groups.as_flattened()) {
            *sum += factor * more;
        }
    }

    /// The weighted sum of the squared differences between the two means, and the sum of those weights.
    fn difference(&self, other: &Self) -> [f64; 2] {
        let known = self.groups.iter().zip(&other.groups).filter(|(a, b)| a[1].min(b[1]) > 1.0);
        known.fold([0.0; 2], |[squares, weights], (a, b)| {
            let weight = a[1] * b[1] / (a[1] + b[1]);
            [squares + weight * (a[0] / a[1] - b[0] / b[1]).powi(2), weights + weight]
        })
    }
}

pub fn find(fit: &SpectralFit, flutes: &Flutes, heard: &[&Heard], hz: &[f64], bands: Range<usize>) -> Option<Step> {
    let splits = MIN_SEGMENTS..=heard.len().checked_sub(MIN_SEGMENTS)?;
    let segments = residuals(fit, flutes, heard, hz, bands);
    let (mut before, mut after) = (Sums::default(), Sums::default());
    for segment in &segments {
        after.add(segment, 1.0);
    }
    let mut differences = Vec::new();
    for (at, segment) in (1..).zip(&segments) {
        before.add(segment, 1.0);
        after.add(segment, -1.0);
        if splits.contains(&at) && before.seconds.min(after.seconds) > MIN_SECONDS {
            differences.push((at, before.difference(&after)));
        }
    }
    let (at, overall) = differences.into_iter().max_by(|a, b| a.1[0].total_cmp(&b.1[0]))?;

    let mut places = BTreeMap::<_, [Sums; 2]>::new();
    for (index, ((segment, _), sums)) in heard.iter().zip(&segments).enumerate() {
        places.entry(segment.place()).or_default()[usize::from(index >= at)].add(sums, 1.0);
    }
    let shared_s: f64 = places.values().map(|[before, after]| before.seconds.min(after.seconds)).sum();
    let shared = places.values().map(|[before, after]| before.difference(after));
    let shared = shared.fold([0.0; 2], |sum, more| [sum[0] + more[0], sum[1] + more[1]]);
    let is_large = |[squares, weights]: [f64; 2]| squares > MIN_DIFFERENCE.powi(2) * weights;
    let is_confirmed = shared_s > MIN_SECONDS;
    (is_large(overall) && (!is_confirmed || is_large(shared))).then(|| Step { first: heard[at].0.cut.id, is_confirmed })
}

/// For each segment.
fn residuals(fit: &SpectralFit, flutes: &Flutes, heard: &[&Heard], hz: &[f64], bands: Range<usize>) -> Vec<Sums> {
    let mut singles = Vec::from_iter(heard.iter().map(|&member| Pool::new(&[member], hz)));
    subtract_background(&mut singles, hz);
    let model = Model::new(flutes, &singles, hz, bands);
    let separations = Vec::from_iter((0..model.channels()).map(|channel| fit.on(&model).separate(channel)));
    let groups = model.hz.len().div_ceil(GROUP_BANDS);
    let sums = |(segment, single): (usize, &Pool)| {
        let mut sums = Sums { groups: vec![[0.0; 2]; separations.len() * groups], seconds: single.seconds };
        for (channel, separation) in separations.iter().enumerate() {
            for band in 0..model.hz.len() {
                let [residuals, weights] = &mut sums.groups[channel * groups + band / GROUP_BANDS];
                let weight = model.weight(channel, segment, band);
                *residuals += weight * separation.left(segment, band);
                *weights += weight;
            }
        }
        sums
    };
    singles.iter().enumerate().map(sums).collect()
}
