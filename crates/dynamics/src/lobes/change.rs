//! Change-point detection: finds the sample at which a tool's dynamics changed.
//!
//! Each test is a sequence of true and false in order of time: the labels at one setting and depth, or whether each cut
//! contradicts a fitted model. The statistic is the generalised likelihood ratio for one change in a Bernoulli
//! probability, ln L(before) + ln L(after) − ln L(all), at its best split. The values are taken to be independent.

use std::collections::BTreeMap;

use super::belief::{Belief, FREQUENCY};
use super::{Basis, CutSegment, Diagram};

/// About what four equal values followed by four of the other value give.
const MIN_LOG_LIKELIHOOD_RATIO: f64 = 5.5;
const MIN_ON_A_SIDE: usize = 3;
/// A label contradicts a limit if it is this far on the wrong side of it, as a logarithm.
const CLEARLY_WRONG: f64 = 0.2;
/// A chatter frequency contradicts a prediction if it is off by this fraction.
const CLEARLY_OFF: f64 = 0.06;
/// A resonance of the housing can shift the fitted modes by nearly this logarithm.
const MIN_SHIFT: f64 = 0.035;
const RECENT_SEGMENTS: usize = 200;

/// In order of time.
type Sequence = Vec<(CutSegment, bool)>;

/// The first sample after a change. `of_part` learns from some of the labels.
pub fn find(diagram: &Diagram, segments: &[CutSegment], of_part: impl Fn(&[CutSegment]) -> Diagram) -> Option<i64> {
    let lasting: Vec<CutSegment> = segments.iter().filter(|segment| segment.weight() >= 1.0).copied().collect();
    let mut places = BTreeMap::<_, Sequence>::new();
    lasting
        .iter()
        .for_each(|segment| places.entry(segment.place()).or_default().push((*segment, segment.cut.unstable)));
    let recent = &lasting[lasting.len().saturating_sub(RECENT_SEGMENTS)..];
    let contradictions = |diagram: &Diagram| -> Sequence {
        recent.iter().map(|segment| (*segment, contradicts(diagram, segment))).collect()
    };
    // Modes that were fitted across a change fit neither side, but one half of the labels lies wholly on one side of
    // it.
    let is_troubled = diagram.basis == Basis::Labels
        || !diagram.is_explained()
        || contradictions(diagram).iter().filter(|item| item.1).count() >= MIN_ON_A_SIDE;
    let halves =
        (is_troubled && recent.len() > 2 * MIN_ON_A_SIDE && recent.array_windows().any(|[a, b]| a.is_apart_from(b)))
            .then(|| recent.split_at(recent.len() / 2));
    let labels = halves.into_iter().flat_map(<[_; 2]>::from).map(|half| contradictions(&of_part(half)));
    let steps = places.into_values().chain(labels).filter_map(|sequence| change_point(&sequence));
    steps.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, _)| id)
}

/// Whether two fits have their first pair of modes at different frequencies, by at least so many standard deviations.
pub fn have_moved(old: &Belief, new: &Belief, spreads: f64) -> bool {
    let log_hz =
        |belief: &Belief| belief.mean[Belief::index(0, FREQUENCY)].midpoint(belief.mean[Belief::index(1, FREQUENCY)]);
    let spread = old.frequency_spread().hypot(new.frequency_spread());
    (log_hz(old) - log_hz(new)).abs() > MIN_SHIFT.max(spreads * spread)
}

/// Whether the cut contradicts nearly all posterior draws of the modes.
fn contradicts(diagram: &Diagram, CutSegment { cut, .. }: &CutSegment) -> bool {
    let pass = cut.pass(diagram.speed_ratio);
    let tooth_hz = diagram.tooling.flutes.tooth_hz(&pass);
    diagram.limits(pass, 25).all(|limit| {
        let over = (cut.depth_mm / limit.depth_mm).ln();
        let is_off = |hz: f64| {
            [-tooth_hz, 0.0, tooth_hz]
                .iter()
                .all(|sideband| ((limit.chatter_hz + sideband) / hz - 1.0).abs() > CLEARLY_OFF)
        };
        if cut.unstable { over < -CLEARLY_WRONG || cut.chatter_hz.is_some_and(is_off) } else { over > CLEARLY_WRONG }
    })
}

/// Where a sequence in order of time turns from mostly one value to mostly the other, and how clearly.
fn change_point(sequence: &[(CutSegment, bool)]) -> Option<(i64, f64)> {
    let share = |part: &[(CutSegment, bool)]| part.iter().filter(|item| item.1).count() as f64 / part.len() as f64;
    let log_likelihood = |part: &[(CutSegment, bool)]| {
        let terms = [share(part), 1.0 - share(part)].map(|share| share * share.max(1e-9).ln());
        part.len() as f64 * (terms[0] + terms[1])
    };
    let splits = (MIN_ON_A_SIDE..=sequence.len().saturating_sub(MIN_ON_A_SIDE)).filter_map(|at| {
        let (before, after) = sequence.split_at(at);
        let is_step = before[at - 1].0.is_apart_from(&after[0].0) && (share(before) - share(after)).abs() > 0.4;
        is_step.then(|| (after[0].0.cut.id, log_likelihood(before) + log_likelihood(after) - log_likelihood(sequence)))
    });
    splits.filter(|(_, gain)| *gain > MIN_LOG_LIKELIHOOD_RATIO).max_by(|a, b| a.1.total_cmp(&b.1))
}
