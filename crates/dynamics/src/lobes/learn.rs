//! Learns a diagram from a tool's cuts, and starts again where the tool or the sensor has changed.

use std::ops::RangeInclusive;

use super::belief::Belief;
use super::history::varied;
use super::mixture::diagram_from;
use super::spectra::{Evidence, Heard, Spectrum, Step};
use super::{CutSegment, Diagram, Missing, Tooling, change};
use crate::mechanics::{Axis, Mode};
use crate::statistics::median;

/// About three minutes of a changing cut.
const MAX_SPECTRA: usize = 600;

/// `spectrum_of` gives the mean residual spectrum of some samples, if they have any.
pub fn learn<E>(
    tooling: &Tooling,
    segments: &[CutSegment],
    mut spectrum_of: impl FnMut(RangeInclusive<i64>) -> Result<Option<Spectrum>, E>,
) -> Result<Diagram, E> {
    let mut heard = Vec::new();
    for segment in audible(segments) {
        heard.extend(spectrum_of(segment.ids())?.map(|spectrum| (segment, spectrum)));
    }
    let labelled = Vec::from_iter(segments.iter().copied().filter(|segment| segment.cut.is_informative()));
    let all = Cuts { tooling, labelled: &labelled, heard: &heard };
    let tapped = (!tooling.modes.is_empty()).then(|| Belief::tapped(&tooling.flutes, &tooling.modes));
    let evidence = all.evidence(tapped.as_ref());
    let step = all.sensor_swap().or(evidence.as_ref().ok().and_then(|evidence| evidence.step));
    if let Some(diagram) = step.and_then(|step| all.across_step(step, tapped.as_ref())) {
        return Ok(diagram);
    }
    let diagram = diagram_from(tooling, tapped.as_ref(), &labelled, evidence);
    let of_part = |part: &[CutSegment]| diagram_from(tooling, tapped.as_ref(), part, Err(Missing::Sound));
    Ok(match change::find(&diagram, &labelled, of_part) {
        Some(first) => all.since_change(first, &diagram.modes),
        None => diagram,
    })
}

/// Stable cuts that were heard, the oldest first.
fn audible(segments: &[CutSegment]) -> Vec<CutSegment> {
    let heard = segments.iter().rev().filter(|segment| !segment.cut.unstable && segment.cut.pace.is_some()).copied();
    let mut chosen = varied(heard, MAX_SPECTRA, |segment| (segment.cut.setting.cell(), false));
    chosen.sort_by_key(|segment| segment.cut.id);
    chosen
}

/// In order of time.
#[derive(Clone, Copy)]
struct Cuts<'a> {
    tooling: &'a Tooling,
    labelled: &'a [CutSegment],
    heard: &'a [Heard],
}

impl Cuts<'_> {
    fn evidence(&self, known: Option<&Belief>) -> Result<Evidence, Missing> {
        let chatter_hz = median(self.labelled.iter().filter_map(|segment| segment.cut.chatter_hz));
        Evidence::of(self.tooling, self.heard, chatter_hz, known)
    }

    fn split_at(&self, first: i64) -> [Self; 2] {
        let labelled = self.labelled.split_at(self.labelled.partition_point(|segment| segment.cut.id < first));
        let heard = self.heard.split_at(self.heard.partition_point(|(segment, _)| segment.cut.id < first));
        [Self { labelled: labelled.0, heard: heard.0, ..*self }, Self { labelled: labelled.1, heard: heard.1, ..*self }]
    }

    /// Where the present sensor follows one with other channels.
    fn sensor_swap(&self) -> Option<Step> {
        let swap = self.heard.array_windows().rfind(|[before, after]| before.1.axes != after.1.axes);
        swap.map(|[_, (first, _)]| Step { first: first.cut.id, is_confirmed: true })
    }

    /// Fits each side of a step in the sound. If they have the same modes, only the path to the sensor has changed.
    /// `None` if either side is in doubt, since the step may then be a drive or a pump.
    fn across_step(&self, Step { first, is_confirmed }: Step, tapped: Option<&Belief>) -> Option<Diagram> {
        let [before, after] = self.split_at(first);
        // Where the same cuts show the step, a fit need not be sure of the stiffness to tell what has changed.
        let is_clear = |it: &Evidence| it.doubt.is_none() || is_confirmed && it.doubt == Some(Missing::Variety);
        let before = before.evidence(None).ok().filter(is_clear)?;
        let after = after.evidence(None).ok().filter(is_clear)?;
        let (old, new) = (before.likeliest()?, after.likeliest()?);
        // If something has surely changed, it is safer to suspect the tool.
        if change::have_moved(old, new, if is_confirmed { 0.0 } else { 3.0 }) {
            let modes = old.dynamics(old.mean.as_slice()).seen().modes;
            return Some(self.since_change(first, &modes));
        }
        let diagram =
            || diagram_from(self.tooling, before.doubt.map_or(Some(old), |_| tapped), self.labelled, Ok(after));
        is_confirmed.then(|| Diagram { sensor_changed_at: Some(first), ..diagram() })
    }

    /// `modes` are those from before the change. They may have been fitted across it, so only the most flexible ones are
    /// carried over.
    fn since_change(&self, first: i64, modes: &[Mode]) -> Diagram {
        let [_, since] = self.split_at(first);
        let along = |axis| {
            modes.iter().filter(|mode| mode.axis == axis).min_by(|a, b| a.strength_n_mm().total_cmp(&b.strength_n_mm()))
        };
        let flexible = Vec::from_iter([Axis::X, Axis::Y].into_iter().filter_map(along).copied());
        let known = (!flexible.is_empty()).then(|| Belief::disturbed(&self.tooling.flutes, &flexible));
        let diagram = diagram_from(self.tooling, known.as_ref(), since.labelled, since.evidence(known.as_ref()));
        Diagram { changed_at: Some(first), ..diagram }
    }
}
