//! Finds the modes from the noise between the harmonics of stable cuts.
//!
//! The noise has a hump at each mode. The chip moves that hump with the speed and sharpens it with the depth, by as
//! much as the cut is near its limit; that is what gives the stiffness. A hump that does neither proves nothing.

mod descent;
mod model;
mod phasors;

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use descent::Fit;
use model::{Model, Physics};
use ndarray::Array2;
use rayon::prelude::*;

use super::belief::{Belief, PER_MODE, STRENGTH};
use super::{Tooling, Visit};
use crate::mechanics::{Axis, MeanCut, Mode, Response};

const LEAST_SPECTRA: usize = 2;
const MOST_MODES: usize = 6;
/// The fit spans from this share of the main hump's frequency to this multiple of it.
const SPAN: (f64, f64) = (0.38, 2.2);
/// What regeneration, and each further mode, must take off the loss.
const LEAST_GAIN: f64 = 4.0;

/// The mean noise of some samples.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// Evenly spaced in their logarithm.
    pub hz: Vec<f64>,
    /// By channel and frequency; NaN where it is hidden.
    pub density: Array2<f32>,
    /// The axis that each channel feels, where that is known.
    pub axes: Vec<Option<Axis>>,
    pub resolution_hz: f64,
    pub seconds: f64,
}

pub struct Found {
    /// Rival explanations, each with the logarithm of its chance.
    pub beliefs: Vec<(Belief, f64)>,
    /// For each spectrum, whether its humps lie elsewhere than those of most.
    pub misfits: Vec<(Visit, bool)>,
}

/// `known` is what a tap test or earlier cuts say. The spectra are in order of time.
pub fn fit(tooling: &Tooling, known: Option<&Belief>, spectra: &[(Visit, Spectrum)]) -> Option<Found> {
    let (newest_visit, newest) = spectra.last()?;
    let mut spectra: Vec<_> = spectra.iter().filter(|(_, spectrum)| spectrum.axes == newest.axes).cloned().collect();
    for (_, spectrum) in &mut spectra {
        spectrum.hz.iter_mut().for_each(|hz| *hz *= newest_visit.cut.pace.unwrap_or(1.0));
    }
    let (hz, loudness) = (&spectra[0].1.hz, loudness(&spectra));
    let main_hz = hz[*humps(&loudness, 1).first()?];
    let in_span = |band: &usize| loudness[*band] > 0.0 && (SPAN.0 * main_hz..SPAN.1 * main_hz).contains(&hz[*band]);
    let bands = (0..hz.len()).find(in_span)?..(0..hz.len()).rfind(in_span)?;
    if spectra.len() < LEAST_SPECTRA || bands.len() < 20 {
        return None;
    }
    let model = Model::new(&tooling.flutes, &spectra, bands);

    let explain = |angles: Vec<(f64, f64)>| {
        let starts = starts(tooling, known, main_hz, &spectra);
        let fits =
            starts.into_par_iter().map(|(prior, start)| Fit::new(&model, prior, angles.clone(), &start).descend(6));
        Some(grow(&model, best(fits.collect())?.descend(10), spectra.len()))
    };
    let mut fits: Vec<Fit> = mountings(&newest.axes).into_par_iter().filter_map(explain).collect();
    let least = best(fits.clone())?.loss;
    fits.retain(|fit| fit.loss < 1.1 * least + LEAST_GAIN);
    let fits: Vec<Fit> = fits.iter().map(|fit| fit.under(Physics::Sidebands).descend(5)).collect();
    let best = best(fits.clone())?;
    if best.under(Physics::OpenLoop).descend(12).loss < best.loss + LEAST_GAIN {
        return None;
    }
    // A fit stops short of the very top, so a rival is given more credit than its loss alone would.
    let rivals = fits.iter().map(|fit| (fit, 0.5 * (best.loss - fit.loss))).filter(|(_, chance)| *chance > -4.0);
    // Run-out lifts a tooth out of the thin end of its chip, so a quiet cut seems more stable than a disturbed one is.
    let flattery = 0.02 + 0.14 / (tooling.flutes.pitch_rad.len() as f64).max(2.0);
    let beliefs: Vec<_> = rivals.filter_map(|(fit, chance)| Some((fit.belief()?.weakened(flattery), chance))).collect();
    let misfits = spectra.iter().map(|(visit, _)| *visit).zip(misfits(&best.under(Physics::ZeroOrder))).collect();
    (!beliefs.is_empty()).then_some(Found { beliefs, misfits })
}

fn best(fits: Vec<Fit>) -> Option<Fit> {
    fits.into_iter().filter(|fit| fit.loss.is_finite()).min_by(|a, b| a.loss.total_cmp(&b.loss))
}

/// The mean shape of all spectra, tilted from acceleration toward the displacement that matters for chatter.
fn loudness(spectra: &[(Visit, Spectrum)]) -> Vec<f64> {
    let mut sums = vec![0.0; spectra[0].1.hz.len()];
    for (_, spectrum) in spectra {
        let tilted = |(density, hz): (ndarray::ArrayView1<f32>, &f64)| {
            (f64::from(density.iter().filter(|density| density.is_finite()).sum::<f32>()) / hz.powi(2)).sqrt()
        };
        let shape: Vec<f64> = spectrum.density.columns().into_iter().zip(&spectrum.hz).map(tilted).collect();
        let total = shape.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        sums.iter_mut().zip(shape).for_each(|(sum, height)| *sum += height / total);
    }
    sums
}

/// The highest tops of a curve once it is smoothed over about the width of a mode.
fn humps(curve: &[f64], count: usize) -> Vec<usize> {
    let around = |at: usize, reach: usize| at.saturating_sub(reach)..(at + reach + 1).min(curve.len());
    let smooth: Vec<f64> = (0..curve.len())
        .map(|at| around(at, 5).map(|near| curve[near] * (6 - near.abs_diff(at)) as f64).sum())
        .collect();
    let mut tops: Vec<usize> = (0..curve.len())
        .filter(|&at| smooth[at] > 0.0 && around(at, 12).all(|near| smooth[near] <= smooth[at]))
        .collect();
    tops.sort_by(|&a, &b| smooth[b].total_cmp(&smooth[a]));
    tops.truncate(count);
    tops
}

/// The ways in which the channels may lie, each as angles with their standard deviations.
fn mountings(axes: &[Option<Axis>]) -> Vec<Vec<(f64, f64)>> {
    let angle =
        |axis: &Option<Axis>| axis.map_or((FRAC_PI_4, 1.0), |axis| (f64::from(axis == Axis::Y) * FRAC_PI_2, 0.15));
    if axes.iter().any(Option::is_some) {
        return vec![axes.iter().map(angle).collect()];
    }
    // An accelerometer is mostly mounted square to the machine; microphones hear any mix.
    let square = |first: f64| [(first, 0.2), (FRAC_PI_2 - first, 0.2), (FRAC_PI_4, 1.0)];
    let guesses = [square(0.0), square(FRAC_PI_2), [(FRAC_PI_4, 0.8); 3]];
    guesses.map(|angles| angles.into_iter().cycle().take(axes.len()).collect()).into()
}

/// Priors with a point to start from. Each is made just stiff enough that every heard cut is stable.
fn starts(
    tooling: &Tooling,
    known: Option<&Belief>,
    main_hz: f64,
    spectra: &[(Visit, Spectrum)],
) -> Vec<(Belief, nalgebra::DVector<f64>)> {
    let start = |prior: Belief, shifts: [f64; 2]| {
        let mut point = prior.mean.clone();
        prior.axes.iter().enumerate().for_each(|(mode, &axis)| point[mode * PER_MODE] += shifts[axis as usize]);
        let response = Response::new(&prior.modes(point.as_slice()));
        let load = |(Visit { cut, .. }, _): &(Visit, Spectrum)| {
            let mean = MeanCut::new(&tooling.flutes, &cut.setting.pass(cut.speed_ratio.unwrap_or(1.0)));
            cut.depth_mm / response.limit(&mean, 100.0 * cut.depth_mm).depth_mm
        };
        let stiffer = (spectra.iter().map(load).fold(0.0, f64::max) / 0.7).ln();
        point.iter_mut().skip(STRENGTH).step_by(PER_MODE).for_each(|strength| *strength += stiffer);
        (prior, point)
    };
    if let Some(known) = known {
        let spread = known.covariance[(0, 0)].sqrt();
        return [0.0, -0.6, 0.6, -1.3, 1.3].map(|sigmas| start(known.clone(), [sigmas * spread; 2])).into();
    }
    let pair = Belief::rigid().with_pair(&tooling.flutes, main_hz, 0.2, [0.1, 0.25, 0.3]);
    [[-0.01, -0.01], [-0.05, 0.02], [0.02, -0.05]].map(|shifts| start(pair.clone(), shifts)).into()
}

/// Adds modes where the spectra have more than the fit, as long as most cuts are the better for it. A sideband moves
/// with the speed, and a mode that a change has left behind is missing from the later cuts, so neither passes.
fn grow<'a>(model: &Model, mut fit: Fit<'a>, spectra: usize) -> Fit<'a> {
    while fit.prior.axes.len() < MOST_MODES {
        fit = fit.with_sidebands_held().descend(4);
        let excess = fit.excess();
        let by_band = |band: usize| excess.iter().skip(band).step_by(model.hz.len()).copied().fold(f64::MIN, f64::max);
        let places = humps(&(0..model.hz.len()).map(by_band).collect::<Vec<_>>(), 2);
        let stiffness_n_mm = 4.0 * fit.modes().iter().map(|mode| mode.stiffness_n_mm).fold(f64::MAX, f64::min);
        let modes = places.into_iter().flat_map(|band| {
            [Axis::X, Axis::Y].map(|axis| Mode { axis, hz: model.hz[band], damping: 0.0, stiffness_n_mm })
        });
        let tries = modes
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(|mode| fit.extended(fit.prior.with_single(mode, 0.1, 1.2)).descend(4));
        let Some(larger) = best(tries.collect()).map(|larger| larger.descend(12)) else { break };
        let [before, after] = [&fit, &larger].map(|fit| fit.losses_if_shifted(0.0));
        let bettered = before.iter().zip(after).filter(|(before, after)| after < *before).count();
        if larger.loss > fit.loss - LEAST_GAIN.max(0.02 * fit.loss) || 10 * bettered < 7 * spectra {
            break;
        }
        fit = larger;
    }
    fit
}

fn misfits(fit: &Fit) -> Vec<bool> {
    let own = fit.losses_if_shifted(0.0);
    let elsewhere: Vec<_> =
        (3..=25).flat_map(|cents| [-0.01, 0.01].map(|side| fit.losses_if_shifted(side * f64::from(cents)))).collect();
    own.iter().enumerate().map(|(spectrum, own)| elsewhere.iter().any(|losses| losses[spectrum] < 0.8 * own)).collect()
}
