//! Pools the spectra of similar cuts, so that the fit takes no longer as the store grows.
//!
//! The mean is that of the logarithms, which a knock or a passing tone moves little. The background is then subtracted.

use glam::{DMat2, DVec4};
use ndarray::{Array2, Zip};

use crate::lobes::{CutSegment, Observation, Setting};
use crate::mechanics::{Axis, Pass};
use crate::statistics::{median, quantile};

/// Cuts are pooled within the least distance from the first to the second of these that leaves few enough pools. The
/// distance is about the relative difference of their directional matrices.
const POOL_RADII: [f64; 2] = [0.05, 0.5];
/// A relative difference of speed counts so many times in that distance.
const SPEED_WEIGHT: f64 = 60.0;
/// A cut that falls to nothing within a sample regenerates this much less than its mean. From simulation.
const UNSTEADY_LOSS_SHARE: f64 = 0.15;
/// A band is used only if it is this many times the background.
const MIN_OVER_BACKGROUND: f32 = 1.5;
/// The background is no louder than this share of the pools are.
const QUIET_SHARE: f64 = 0.05;
/// The relative error of the background.
const BACKGROUND_ERROR: f32 = 0.4;
/// The envelope is a median over at least so many bands on each side, and so many times the resolution.
const ENVELOPE_BANDS: usize = 6;
const ENVELOPE_CELLS: f64 = 6.0;
/// The noise bandwidth of a Hann window, in units of its resolution.
const HANN_BANDWIDTH: f64 = 1.5;

/// The mean noise of a segment's samples, on the bands of [`crate::vibration::band_hz`] by the sensor's clock.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// The PSD by channel and band; NaN where a tone hides it.
    pub density: Array2<f32>,
    /// The part of it that is heard in air too; NaN where that is unknown.
    pub background: Array2<f32>,
    /// The axis that each channel feels, where that is known.
    pub axes: Vec<Option<Axis>>,
    pub resolution_hz: f64,
    pub seconds: f64,
}

pub type Heard = (CutSegment, Spectrum);

#[derive(Clone)]
pub struct Pool {
    pub setting: Setting,
    pub pass: Pass,
    pub depth_mm: f64,
    pub seconds: f64,
    pub resolution_hz: f64,
    /// By channel and band, the logarithm of the PSD and the variance of that. NaN where it is unknown.
    pub log_density: Array2<f32>,
    pub variance: Array2<f32>,
    /// The PSD in air; zero where it is unknown.
    background: Array2<f32>,
    /// For each band, the logarithm of the broad level around it, without tones. NaN where it is unknown.
    pub envelope: Vec<f32>,
}

/// At most `count`, with the slowest first.
pub fn pools(heard: &[&Heard], hz: &[f64], count: usize) -> Vec<Pool> {
    let mut radius = POOL_RADII[0];
    let mut groups = group(heard, radius);
    while groups.len() > count && radius < POOL_RADII[1] {
        radius *= 1.1;
        groups = group(heard, radius);
    }
    let mut pools = Vec::from_iter(groups.iter().map(|members| Pool::new(members, hz)));
    pools.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    pools.truncate(count);
    pools.sort_by(|a, b| a.pass.spindle_hz.total_cmp(&b.pass.spindle_hz));
    pools
}

/// Leader clustering: each cut joins the nearest first cut of a group, if that is within the radius.
fn group<'a>(heard: &[&'a Heard], radius: f64) -> Vec<Vec<&'a Heard>> {
    let mut groups: Vec<(DVec4, Vec<&Heard>)> = Vec::new();
    for &member in heard {
        let cut = &member.0.cut;
        let [xx, xy, _, yy] = cut.setting.directional_mm(cut.mean_depth_mm).to_cols_array();
        let trace = xx + yy;
        // A steady cut is kept apart from the changing ones, in which the drives' tones sweep.
        let apart = SPEED_WEIGHT * cut.setting.rpm.ln() + f64::from(member.0.samples > 1);
        let place = DVec4::new(trace.ln(), (xx - yy) / trace, 2.0 * xy / trace, apart);
        let nearest = groups.iter_mut().min_by(|a, b| a.0.distance(place).total_cmp(&b.0.distance(place)));
        match nearest.filter(|(leader, _)| leader.distance(place) < radius) {
            Some((_, members)) => members.push(member),
            None => groups.push((place, vec![member])),
        }
    }
    groups.into_iter().map(|(_, members)| members).collect()
}

impl Pool {
    /// `hz` has the true frequency of each band.
    pub fn new(members: &[&Heard], hz: &[f64]) -> Self {
        let seconds: f64 = members.iter().map(|(_, spectrum)| spectrum.seconds).sum();
        let shares = || members.iter().map(|(segment, spectrum)| (&segment.cut, spectrum.seconds / seconds));
        let (first, resolution_hz) = (members[0].0.cut, members[0].1.resolution_hz);
        let matrix: DMat2 =
            shares().map(|(cut, share)| cut.setting.directional_mm(share * regenerating_depth_mm(cut))).sum();
        let (setting, depth_mm) = first.setting.fitted_to(matrix, false);
        let spindle_hz = shares().map(|(cut, share)| share * cut.pass(1.0).spindle_hz).sum();

        let mut sums = Array2::<BandSum>::default(members[0].1.density.dim());
        for (_, spectrum) in members {
            let seconds = spectrum.seconds + 0.5 / resolution_hz;
            Zip::indexed(&mut sums).and(&spectrum.density).and(&spectrum.background).for_each(
                |(_, band), sum, &density, &background| {
                    let bandwidth_hz = (hz[band] * (hz[1] / hz[0] - 1.0)).max(HANN_BANDWIDTH * resolution_hz);
                    sum.add(density, background, (seconds * bandwidth_hz) as f32, spectrum.seconds as f32);
                },
            );
        }
        let bands = sums.map(|sum| sum.finish(seconds as f32).unwrap_or([f32::NAN; 3]));
        let log_density = bands.map(|band| band[0]);
        Self {
            envelope: envelope(&log_density, hz, resolution_hz),
            setting,
            pass: Pass { spindle_hz, ..setting.pass(1.0) },
            depth_mm,
            seconds,
            resolution_hz,
            log_density,
            variance: bands.map(|band| band[1]),
            background: bands.map(|band| band[2]),
        }
    }
}

/// Regeneration needs time to build up, so a cut that comes and goes acts as a lighter one.
fn regenerating_depth_mm(cut: &Observation) -> f64 {
    cut.mean_depth_mm * (1.0 - UNSTEADY_LOSS_SHARE * (1.0 - cut.depth_mm / cut.mean_depth_mm).powi(2))
}

/// A running median of the loudest channel, over the width of a mode or several times that of a tone.
fn envelope(log_density: &Array2<f32>, hz: &[f64], resolution_hz: f64) -> Vec<f32> {
    let loudest = log_density.fold_axis(ndarray::Axis(0), f32::NAN, |a, b| a.max(*b));
    let around = |band: usize| {
        let reach = ((ENVELOPE_CELLS * resolution_hz / hz[band] / (hz[1] / hz[0] - 1.0)) as usize).max(ENVELOPE_BANDS);
        let near = (band.saturating_sub(reach)..=band + reach).filter_map(|at| loudest.get(at));
        let known = Vec::from_iter(near.filter(|level| level.is_finite()).map(|&level| f64::from(level)));
        if known.len() < reach / 2 { f32::NAN } else { median(known).unwrap_or_default() as f32 }
    };
    (0..hz.len()).map(around).collect()
}

/// Weighted by the seconds.
#[derive(Clone, Copy, Default)]
struct BandSum {
    seconds: f32,
    log_density: f32,
    background: f32,
    /// The time-bandwidth product: the number of independent values.
    averages: f32,
}

impl BandSum {
    fn add(&mut self, density: f32, background: f32, averages: f32, seconds: f32) {
        if density.is_normal() {
            self.seconds += seconds;
            // The logarithm of a mean of n exponential values is too low by about 1 / 2n.
            let level = density.ln() + 0.5 / averages;
            self.log_density += seconds * level;
            self.background += seconds * if background.is_finite() { background } else { 0.0 };
            self.averages += averages;
        }
    }

    /// The logarithm, its variance and the background. A band that was hidden most of the time stays hidden.
    fn finish(&self, all_seconds: f32) -> Option<[f32; 3]> {
        let is_known = self.seconds > 0.5 * all_seconds;
        is_known.then(|| [self.log_density / self.seconds, self.averages.recip(), self.background / self.seconds])
    }
}

/// Leaves only what the cuts made. The air has the drives' tones from rapid moves, so it counts only as far as the
/// quietest cuts confirm it.
pub fn subtract_background(pools: &mut [Pool], hz: &[f64]) {
    let quiet = Array2::from_shape_fn(pools[0].log_density.dim(), |at| {
        let levels = pools.iter().map(|pool| f64::from(pool.log_density[at])).filter(|level| level.is_finite());
        quantile(levels, QUIET_SHARE).map_or(0.0, |level| level.exp() as f32)
    });
    for pool in pools {
        Zip::from(&mut pool.log_density).and(&mut pool.variance).and(&pool.background).and(&quiet).for_each(
            |level, variance, &air, &quiet| {
                let background = air.min(quiet) / level.exp();
                let own = if background < MIN_OVER_BACKGROUND.recip() { 1.0 - background } else { f32::NAN };
                *level += own.ln();
                *variance = (*variance + (BACKGROUND_ERROR * background).powi(2)) / (own * own);
            },
        );
        pool.envelope = envelope(&pool.log_density, hz, pool.resolution_hz);
    }
}
