//! Notices when a tool's dynamics have changed: the cuts before some moment tell another story than those after it.

use std::collections::BTreeMap;

use super::{Diagram, Visit, median};

/// The logarithm of how much likelier a change must make the sequence: four of a kind, then four of the other.
const LEAST_GAIN: f64 = 5.5;
const LEAST_ON_A_SIDE: usize = 3;
/// A label this far on the wrong side of the limit, as a logarithm, is no near miss.
const CLEARLY_WRONG: f64 = 0.3;
const RECENT_VISITS: usize = 200;

/// The first sample after the latest change. `misfits` tells for each spectrum whether it lies apart from the modes.
pub fn find(diagram: &Diagram, visits: &[Visit], misfits: &[(Visit, bool)]) -> Option<i64> {
    let lasting: Vec<Visit> = visits.iter().filter(|visit| visit.weight() >= 1.0).copied().collect();
    let mut places = BTreeMap::<_, Vec<_>>::new();
    lasting.iter().for_each(|visit| places.entry(visit.place()).or_default().push((*visit, visit.cut.unstable)));
    let contradicts = |visit: &Visit| {
        let pass = visit.cut.setting.pass(visit.cut.speed_ratio.unwrap_or(diagram.speed_ratio));
        let over = visit.cut.depth_mm.ln() - median(diagram.log_limits(pass, 20)).unwrap_or_default();
        if visit.cut.unstable { over < -CLEARLY_WRONG } else { over > CLEARLY_WRONG }
    };
    let recent = &lasting[lasting.len().saturating_sub(RECENT_VISITS)..];
    let labels: Vec<_> = recent.iter().map(|visit| (*visit, contradicts(visit))).collect();
    places.values().map(Vec::as_slice).chain([&labels[..], misfits]).filter_map(step).max()
}

/// Where a sequence in order of time turns from mostly one value to mostly the other.
fn step(sequence: &[(Visit, bool)]) -> Option<i64> {
    let share = |part: &[(Visit, bool)]| part.iter().filter(|item| item.1).count() as f64 / part.len() as f64;
    let fit = |part: &[(Visit, bool)]| {
        let terms = [share(part), 1.0 - share(part)].map(|share| share * share.max(1e-9).ln());
        part.len() as f64 * (terms[0] + terms[1])
    };
    let splits = (LEAST_ON_A_SIDE..=sequence.len().saturating_sub(LEAST_ON_A_SIDE)).filter_map(|at| {
        let (before, after) = sequence.split_at(at);
        let (last, first) = (before[at - 1].0.cut, after[0].0.cut);
        let apart = last.import.is_none() || last.import != first.import;
        (apart && (share(before) - share(after)).abs() > 0.5)
            .then(|| (first.id, fit(before) + fit(after) - fit(sequence)))
    });
    splits.filter(|(_, gain)| *gain > LEAST_GAIN).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, _)| id)
}
