//! Searches for rival explanations of the spectra: several starts, further modes by greedy forward selection, and an
//! uneven pitch that nobody has configured.

use std::f64::consts::FRAC_PI_2;

use nalgebra::DVector;
use rayon::prelude::*;

use super::descent::{Mounting, SpectralFit};
use super::force::Physics;
use super::humps::tops;
use super::model::Model;
use super::pool::Pool;
use crate::lobes::belief::{Belief, FREQUENCY, PITCH_SWING, PROCESS_DAMPING, STRENGTH, Spread};
use crate::lobes::dynamics::Response;
use crate::mechanics::{Axis, Flutes, MeanCut, Mode};

const MAX_MODES: usize = 6;
const MAX_RIVALS: usize = 3;
/// A mode lies within this logarithm of its hump. A round tool's modes along X and Y differ by the second.
const HUMP_SPREAD: f64 = 0.08;
const ROUND_TOOL: Spread = [0.04, 0.2, 0.15];
/// What each start adds to the logarithms of the frequencies along X and Y, and of the process damping.
const SHIFTS: [[f64; 3]; 4] = [[-0.025, -0.025, 1.2], [0.025, 0.025, 0.0], [-0.05, 0.02, 0.0], [0.02, -0.05, 1.2]];
/// A fit starts with the heaviest cut at this share of its limit.
const START_LOAD: f64 = 0.6;
/// A further mode starts with this damping ratio, and so many times the least strength. It must take this off the loss.
const FURTHER_DAMPING: f64 = 0.035;
const FURTHER_STRENGTH_RATIO: f64 = 3.0;
const MIN_GAIN: f64 = 2.0;
/// A start that is worse than the best by this loss is given up.
const HOPELESS_LOSS: f64 = 15.0;
/// An uneven pitch swings by about this share, within this logarithm. About one tool in four has one.
const USUAL_PITCH_SWING: (f64, f64) = (0.045, 0.4);
const UNEVEN_LOG_ODDS: f64 = -1.2;
/// A fit stops before the exact optimum, so only this share of a difference in log likelihood counts between rivals.
const RIVAL_SHARE: f64 = 0.5;
const MIN_RIVAL_LOG_ODDS: f64 = -3.0;
/// Errors in the engagement dilute the regression, so the tool seems too strong. In simulation that came to about this
/// many standard deviations.
const DILUTION_SPREADS: f64 = 0.6;
/// A mode that no hump shows is about this many times as strong as the main one.
const UNSEEN_STRENGTH_RATIO: f64 = 10.0;

/// Each with its log prior odds.
pub fn rivals<'a>(
    model: &'a Model,
    flutes: &Flutes,
    pools: &[Pool],
    axes: &[Option<Axis>],
    humps_hz: &[f64],
    known: Option<&Belief>,
) -> Vec<(SpectralFit<'a>, f64)> {
    let mountings = mountings(axes);
    let fits = starts(flutes, humps_hz, known).into_par_iter().flat_map_iter(|(prior, shifts)| {
        let start = start(&prior, shifts, flutes, pools);
        mountings.iter().map(move |mountings| SpectralFit::new(model, prior.clone(), &start, mountings).descend(6))
    });
    let fits = best_distinct(fits.collect(), MAX_RIVALS).into_par_iter();
    let fits = best_distinct(fits.map(|fit| fit.under(Physics::Sidebands).descend(8)).collect(), MAX_RIVALS);
    let [best, others @ ..] = &fits[..] else { return Vec::new() };

    let grown = grow(best.clone());
    let further = &grown.dynamics().modes[best.prior.axes.len()..];
    let with_further = |fit: &SpectralFit<'a>| further.iter().fold(fit.clone(), |fit, &mode| fit.with_mode(mode));
    let others = others.iter().filter(|fit| fit.loss < best.loss + HOPELESS_LOSS);
    let mut rivals = Vec::from_iter(others.map(|fit| (with_further(fit), 0.0)));
    if flutes.teeth() > 1.0 && flutes.is_even() {
        rivals
            .push((grown.with_parameter(PITCH_SWING, USUAL_PITCH_SWING.0.ln(), USUAL_PITCH_SWING.1), UNEVEN_LOG_ODDS));
    }
    rivals.push((grown, 0.0));
    rivals.into_par_iter().map(|(fit, log_odds)| (fit.descend(8), log_odds)).collect()
}

/// The posterior of each likely rival, with its log probability. The probabilities add up to `trust`.
pub fn weigh(fits: &[(SpectralFit, f64)], flutes: &Flutes, trust: f64) -> Vec<(Belief, f64)> {
    let posterior = |(fit, log_odds): &(SpectralFit, f64)| {
        fit.posterior().map(|(belief, log_likelihood)| (belief, RIVAL_SHARE * log_likelihood + log_odds))
    };
    let mut rivals = Vec::from_iter(fits.iter().filter_map(posterior));
    let top = rivals.iter().map(|rival| rival.1).fold(f64::MIN, f64::max);
    rivals.retain(|rival| rival.1 - top > MIN_RIVAL_LOG_ODDS);
    let total: f64 = rivals.iter().map(|rival| (rival.1 - top).exp()).sum();
    // Run-out lifts a tooth out of the thin end of its chip, so a quiet cut seems more stable than a disturbed one.
    let run_out_bias = 0.02 + 0.14 / flutes.teeth().max(2.0);
    let cautious = |(belief, log_odds): (Belief, f64)| {
        let bias = run_out_bias.max(DILUTION_SPREADS * belief.strength_spread());
        (belief.weakened(bias).with_unseen_pair(UNSEEN_STRENGTH_RATIO), log_odds - top + (trust / total).ln())
    };
    rivals.into_iter().map(cautious).collect()
}

/// Groups of the ways in which the channels may lie. Each group is tried from each start.
fn mountings(axes: &[Option<Axis>]) -> Vec<Vec<Mounting>> {
    let configured = axes.iter().map(|axis| axis.map(|axis| f64::from(axis == Axis::Y) * FRAC_PI_2)).collect();
    let mut groups = vec![vec![configured]];
    if axes.len() > 1 && axes.iter().all(Option::is_none) {
        // An accelerometer is mostly mounted square to the machine.
        let square = |pair: [f64; 2]| (0..axes.len()).map(|channel| pair.get(channel).copied()).collect();
        groups.push(vec![square([0.0, FRAC_PI_2]), square([FRAC_PI_2, 0.0])]);
    }
    groups
}

fn starts(flutes: &Flutes, humps_hz: &[f64], known: Option<&Belief>) -> Vec<(Belief, [f64; 3])> {
    match known {
        Some(known) => {
            let shifts = [0.0, -0.6, 0.6, -1.3, 1.3].map(|spreads| spreads * known.frequency_spread());
            shifts.map(|shift| (known.clone(), [shift, shift, 0.0])).into()
        }
        None => {
            let pair = |hz: f64| Belief::rigid(flutes).with_pair(flutes, hz, HUMP_SPREAD, ROUND_TOOL);
            humps_hz.iter().flat_map(|&hz| SHIFTS.map(|shifts| (pair(hz), shifts))).collect()
        }
    }
}

/// The prior's mean with its shifts, and just stiff enough for all cuts.
fn start(prior: &Belief, shifts: [f64; 3], flutes: &Flutes, pools: &[Pool]) -> DVector<f64> {
    let mut point = prior.mean.clone();
    point[PROCESS_DAMPING] += shifts[2];
    for (mode, &axis) in prior.axes.iter().enumerate() {
        point[Belief::index(mode, FREQUENCY)] += shifts[axis as usize];
    }
    let response = Response::new(prior.dynamics(point.as_slice()));
    let limit_mm = |pool: &Pool| response.limit(&MeanCut::new(flutes, &pool.pass), 1e3 * pool.depth_mm).depth_mm;
    let heaviest_load = pools.iter().map(|pool| pool.depth_mm / limit_mm(pool)).fold(0.0, f64::max);
    for mode in 0..prior.axes.len() {
        point[Belief::index(mode, STRENGTH)] += (heaviest_load / START_LOAD).ln();
    }
    point
}

/// Up to `count` fits with different modes, the best first.
fn best_distinct(mut fits: Vec<SpectralFit>, count: usize) -> Vec<SpectralFit> {
    fits.retain(|fit| fit.loss.is_finite());
    fits.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    let is_alike = |(a, b): (Mode, Mode)| {
        (a.hz / b.hz).ln().abs() < 0.01 && (a.strength_n_mm() / b.strength_n_mm()).ln().abs() < 0.3
    };
    let mut kept: Vec<SpectralFit> = Vec::new();
    for fit in fits {
        let is_same = |other: &SpectralFit| fit.dynamics().modes.into_iter().zip(other.dynamics().modes).all(is_alike);
        if kept.len() < count && !kept.iter().any(is_same) {
            kept.push(fit);
        }
    }
    kept
}

/// Adds modes where the path would otherwise need a peak, as long as that improves the fit.
fn grow(mut fit: SpectralFit) -> SpectralFit {
    while fit.prior.axes.len() < MAX_MODES {
        let mut peaks = Vec::from_iter(fit.path_excess().iter().flat_map(|excess| tops(excess, 2)));
        peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least_strength = fit.dynamics().modes.iter().map(Mode::strength_n_mm).fold(f64::MAX, f64::min);
        let stiffness_n_mm = FURTHER_STRENGTH_RATIO * least_strength / FURTHER_DAMPING;
        let modes = peaks.into_iter().take(2).flat_map(|(band, _)| {
            [Axis::X, Axis::Y].map(|axis| Mode {
                axis,
                hz: fit.model.hz[band],
                damping: FURTHER_DAMPING,
                stiffness_n_mm,
            })
        });
        let tries =
            Vec::from_iter(modes).into_par_iter().map(|mode| fit.with_mode(mode).under(Physics::ZeroOrder).descend(3));
        let larger = best_distinct(tries.collect(), 1).pop().map(|larger| larger.under(Physics::Sidebands).descend(4));
        match larger.filter(|larger| larger.loss < fit.loss - MIN_GAIN) {
            Some(larger) => fit = larger,
            None => break,
        }
    }
    fit
}
