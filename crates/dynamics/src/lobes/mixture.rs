//! Combines a tap test, spectra and labels into a diagram, by Bayesian model averaging.
//!
//! The rival priors are the fits to the spectra, what was known before, and a broad one that uses the labels alone.
//! Each is narrowed by the labels, and weighted by its marginal likelihood. So wherever the spectra are in doubt, the
//! broad prior widens the band.

use rayon::prelude::*;

use super::belief::{Belief, Spread};
use super::bounds::{Bound, bounds};
use super::correction::Correction;
use super::diagram::{OneSpeed, refinement};
use super::dynamics::Response;
use super::posterior::{Posterior, Trial, sample};
use super::spectra::Evidence;
use super::{Basis, CutSegment, Diagram, Dynamics, Missing, Tooling};
use crate::mechanics::{MeanCut, Pass};
use crate::statistics::median;

/// The first bounds place the modes, and all of them shape the correction.
const BOUNDS_FOR_MODES: usize = 24;
const MAX_BOUNDS: usize = 200;
const DRAWS: usize = 200;
/// A rival with a lower log probability gets half as many particles, and one below the second gets none.
const MINOR_LOG_PRIORS: [f64; 2] = [-1.5, -5.0];
/// Modes are reported once their frequency is known to this fraction.
const PLACED: f64 = 0.04;
/// The log prior probability that a tap test describes something other than what chatters.
const LOG_PRIOR_OF_WRONG_MODES: f64 = -4.0;
/// With labels alone: how modes along X and Y differ, and how many times as strong a mode that has not chattered is.
const ALIKE: Spread = [0.02, 0.15, 0.25];
const UNSEEN_STRENGTH_RATIO: f64 = 3.0;

/// The error of the log limit at other speeds, if all cuts were at one. The second is added for each unit of the share
/// that process damping has in their limit. Both were set on simulated machines.
const ONE_SPEED_ERROR: f64 = 0.12;
const PROCESS_DAMPING_ERROR: f64 = 0.7;

struct Rival {
    basis: Basis,
    posterior: Posterior,
    /// Up to a constant.
    log_probability: f64,
}

impl Rival {
    fn new(basis: Basis, posterior: Posterior, log_prior: f64) -> Self {
        Self { basis, log_probability: posterior.log_marginal_likelihood + log_prior, posterior }
    }
}

/// `known` is what a tap test or earlier cuts say.
pub fn diagram_from(
    tooling: &Tooling,
    known: Option<&Belief>,
    segments: &[CutSegment],
    evidence: Result<Evidence, Missing>,
) -> Diagram {
    let speed_ratio = median(segments.iter().filter_map(|segment| segment.cut.speed_ratio)).unwrap_or(1.0);
    let labels = Labels { tooling, bounds: bounds(segments, MAX_BOUNDS), speed_ratio };
    let mut rivals = Vec::new();
    let mut left = 1.0_f64;
    for evidence in evidence.iter() {
        for (belief, log_prior) in evidence.rivals.iter().filter(|(_, log_prior)| *log_prior > MINOR_LOG_PRIORS[1]) {
            rivals.push(labels.narrow(Basis::Spectra(evidence.segments), belief, *log_prior));
            left -= log_prior.exp();
        }
    }
    let mut log_left = left.max(1e-3).ln();
    let has_cuts = !segments.is_empty();
    if let Some(known) = known {
        rivals.push(labels.narrow(if has_cuts { Basis::Labels } else { Basis::TapTest }, known, log_left));
        log_left += LOG_PRIOR_OF_WRONG_MODES;
    }
    if has_cuts || known.is_none() {
        rivals.push(Rival::new(if has_cuts { Basis::Labels } else { Basis::Nothing }, labels.alone(), log_left));
    }
    let mut diagram = labels.diagram(rivals);
    match evidence {
        Ok(evidence) => {
            diagram.missing = evidence.doubt.or(diagram.one_speed.map(|_| Missing::Speeds));
            diagram.comparisons = evidence.comparisons;
        }
        Err(missing) => diagram.missing = Some(missing),
    }
    if diagram.basis == Basis::TapTest { Diagram { modes: tooling.modes.clone(), ..diagram } } else { diagram }
}

struct Labels<'a> {
    tooling: &'a Tooling,
    bounds: Vec<Bound>,
    speed_ratio: f64,
}

impl Labels<'_> {
    fn narrow(&self, basis: Basis, belief: &Belief, log_prior: f64) -> Rival {
        let trials = self.trials(Some(&Response::new(belief.dynamics(belief.mean.as_slice()).seen())));
        let particles = if log_prior < MINOR_LOG_PRIORS[0] { DRAWS / 2 } else { DRAWS };
        Rival::new(basis, sample(belief, &trials, particles), log_prior)
    }

    /// With labels only: a pair of modes for each group of chatter frequencies, or one pair anywhere.
    fn alone(&self) -> Posterior {
        let mut heard: Vec<f64> = self.bounds.iter().filter_map(|bound| bound.cut.chatter_hz).collect();
        heard.sort_by(f64::total_cmp);
        let mut groups: Vec<&[f64]> = heard.chunk_by(|a, b| b / a < 1.25).collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        let flutes = &self.tooling.flutes;
        let with_group = |belief: Belief, group: &&[f64]| belief.with_pair(flutes, group[group.len() / 2], 0.12, ALIKE);
        let belief = match &groups[..] {
            [] => Belief::rigid(flutes).with_pair(flutes, 1200.0, 0.75, ALIKE),
            _ => groups.iter().take(3).fold(Belief::rigid(flutes), with_group),
        };
        let trials = self.trials(None);
        sample(
            &belief.with_unseen_pair(UNSEEN_STRENGTH_RATIO),
            &trials,
            (4000 / trials.len().max(1)).clamp(DRAWS, 1000),
        )
    }

    /// `guess` is a first guess of the dynamics, if there is one.
    fn trials(&self, guess: Option<&Response>) -> Vec<Trial> {
        let trial = |bound: &Bound| {
            let (flutes, pass) = (&self.tooling.flutes, self.pass(bound));
            // The fewer teeth cut at a time, the further the zero-order solution is off.
            let teeth_in_cut = (pass.exit_rad - pass.entry_rad) * flutes.teeth() / std::f64::consts::TAU;
            let refinement = refinement(self.tooling, guess, &pass);
            let unrefined = if guess.is_none() { 0.15 * (1.0 - teeth_in_cut).max(0.0) } else { 0.3 * refinement };
            let tooth_hz = flutes.tooth_hz(&pass);
            Trial { bound: *bound, cut: MeanCut::new(flutes, &pass), tooth_hz, refinement, edge: unrefined.hypot(0.06) }
        };
        self.bounds.par_iter().take(BOUNDS_FOR_MODES).map(trial).collect()
    }

    /// Mixes the rivals by their probability. The likeliest gives the basis and the modes.
    fn diagram(&self, mut rivals: Vec<Rival>) -> Diagram {
        rivals.sort_by(|a, b| b.log_probability.total_cmp(&a.log_probability));
        let Rival { basis, posterior: likeliest, log_probability: top } = &rivals[0];
        let odds = |rival: &Rival| (rival.log_probability - top).exp();
        let total: f64 = rivals.iter().map(odds).sum();
        let share =
            |rival: &Rival| spaced(&rival.posterior.draws, (DRAWS as f64 * odds(rival) / total).round() as usize);
        let draws = Vec::from_iter(rivals.iter().flat_map(share));

        let best = likeliest.best.clone().seen();
        let off = draws.iter().filter_map(|draw| Some((draw.modes.first()?.hz / best.modes.first()?.hz).ln().abs()));
        let is_placed = matches!(basis, Basis::Spectra(_)) || median(off).is_some_and(|off| off < PLACED);
        let speed = |bound: &Bound| bound.cut.setting.cell().speed;
        let is_at_one_speed =
            self.tooling.modes.is_empty() && self.bounds.array_windows().all(|[a, b]| speed(a) == speed(b));
        let one_speed = self.bounds.first().filter(|_| is_at_one_speed).map(|bound| {
            let cut = MeanCut::new(&self.tooling.flutes, &self.pass(bound));
            let shares =
                draws.iter().filter_map(|draw| Some(draw.process_damping_share(&cut, draw.modes.first()?.hz).min(1.0)));
            let error = ONE_SPEED_ERROR.hypot(PROCESS_DAMPING_ERROR * median(shares).unwrap_or_default());
            OneSpeed { rpm: bound.cut.setting.rpm, error }
        });
        let mut diagram = Diagram {
            tooling: self.tooling.clone(),
            basis: *basis,
            modes: if is_placed { best.modes.clone() } else { Vec::new() },
            mode_intervals: if is_placed { likeliest.mode_intervals() } else { Vec::new() },
            changed_at: None,
            sensor_changed_at: None,
            missing: None,
            comparisons: Vec::new(),
            speed_ratio: self.speed_ratio,
            draws: draws.into_iter().map(Response::new).collect(),
            best: is_placed.then(|| Response::new(best)),
            correction: Correction::new(&[]),
            one_speed,
            is_unbounded: !is_placed && self.bounds.iter().all(|bound| !bound.cut.unstable),
        };
        let predict = |bound: &Bound| {
            let pass = self.pass(bound);
            let rough = median(diagram.limits(pass, 5).map(|limit| limit.depth_mm.ln())).unwrap_or_default();
            // Refining is slow, and could not bring a far limit near.
            let near = bound.clearance(rough) < 1.0;
            (*bound, rough + if near { refinement(self.tooling, diagram.best.as_ref(), &pass) } else { 0.0 })
        };
        diagram.correction = Correction::new(&self.bounds.par_iter().map(predict).collect::<Vec<_>>());
        diagram
    }

    fn pass(&self, bound: &Bound) -> Pass {
        bound.cut.pass(self.speed_ratio)
    }
}

/// Takes draws at even intervals, because resampling leaves copies next to each other.
fn spaced(draws: &[Dynamics], count: usize) -> Vec<Dynamics> {
    (0..count).map(|index| draws[index * draws.len() / count].clone()).collect()
}
