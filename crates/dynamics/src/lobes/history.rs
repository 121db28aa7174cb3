//! Merges a tool's samples into segments of steady cutting and thins them, so that learning time stays bounded.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::setting::{Cell, Setting};
use crate::mechanics::Pass;
use crate::statistics::median;

/// About five seconds. A longer steady cut becomes several segments, of which only the newest are kept.
const MAX_SAMPLES_PER_SEGMENT: u32 = 16;
const MAX_SEGMENTS_PER_PLACE: usize = 6;
const MAX_SEGMENTS: usize = 4000;
/// A label counts fully once its engagement has lasted this many revolutions. A tenth beyond the limit, chatter grows
/// by about 4 % in each tooth period, so with two teeth it needs about that long to rise out of the noise.
const FULL_WEIGHT_REVOLUTIONS: f64 = 100.0;
/// A stable sample whose lightest moment is below this share of its mean, as at an entry, says nothing of the limit.
const MIN_INFORMATIVE_SHARE: f64 = 0.1;

/// One labelled sample.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// Rises with time.
    pub id: i64,
    /// The steady cut that has the same mean directional matrix.
    pub setting: Setting,
    pub mean_depth_mm: f64,
    /// The depth to which the label applies: the lightest moment of a stable sample, and the heaviest of an unstable
    /// one.
    pub depth_mm: f64,
    /// For how long the engagement had lasted. Imported cuts and the samples of older stores were steady.
    pub held_s: Option<f64>,
    pub unstable: bool,
    pub chatter_hz: Option<f64>,
    /// The true speed over the programmed one, if it was measured.
    pub speed_ratio: Option<f64>,
    /// The sensor's true rate over its nominal one, as it was known then.
    pub pace: Option<f64>,
    /// Rows imported together share this number. Their order says nothing about time.
    pub import: Option<i64>,
}

impl Observation {
    /// Whether its label says anything of the limit. Its spectrum counts even if not.
    pub fn is_informative(&self) -> bool {
        self.depth_mm >= MIN_INFORMATIVE_SHARE * self.mean_depth_mm
    }

    /// At the true speed. `usual_ratio` stands in where that was not measured.
    pub(super) fn pass(&self, usual_ratio: f64) -> Pass {
        self.setting.pass(self.speed_ratio.unwrap_or(usual_ratio))
    }
}

/// Successive samples of one steady cut, which are one piece of evidence.
#[derive(Clone, Copy, Debug)]
pub struct CutSegment {
    /// The first sample, with the mean depths and the longest time.
    pub cut: Observation,
    pub samples: u32,
}

impl CutSegment {
    pub fn ids(&self) -> RangeInclusive<i64> {
        self.cut.id..=self.cut.id + i64::from(self.samples) - 1
    }

    /// From 0 to 1. Chatter needs time to grow and to die away, so a label that held for a moment only is often wrong.
    pub(super) fn weight(&self) -> f64 {
        let weight = match self.cut.held_s {
            _ if self.cut.import.is_some() => 1.0,
            Some(held_s) => held_s * self.cut.setting.rpm / 60.0 / FULL_WEIGHT_REVOLUTIONS,
            None => f64::from(self.samples) / 4.0,
        };
        weight.clamp(0.01, 1.0)
    }

    /// Whether one is known to be later than the other.
    pub(super) fn is_apart_from(&self, other: &Self) -> bool {
        self.cut.import.is_none() || self.cut.import != other.cut.import
    }

    /// The cell and the depth.
    pub(super) fn place(&self) -> (Cell, i32) {
        (self.cut.setting.cell(), (self.cut.depth_mm.ln() / 0.08).round() as i32)
    }

    fn continues_with(&self, next: &Observation) -> bool {
        let cut = &self.cut;
        self.samples < MAX_SAMPLES_PER_SEGMENT
            && next.id == self.ids().end() + 1
            && (next.setting.rpm, next.unstable, next.import, cut.import) == (cut.setting.rpm, cut.unstable, None, None)
            && (next.depth_mm / cut.depth_mm - 1.0).abs() < 0.06
            && next.setting.is_engaged_like(&cut.setting)
    }
}

#[derive(Clone, Default)]
pub struct History {
    /// The oldest first.
    segments: Vec<CutSegment>,
    pub samples: u64,
    pub unstable_samples: u64,
}

impl History {
    pub fn add(&mut self, sample: Observation) {
        self.samples += 1;
        self.unstable_samples += u64::from(sample.unstable);
        match self.segments.last_mut().filter(|segment| segment.continues_with(&sample)) {
            Some(segment) => {
                segment.samples += 1;
                let (cut, count) = (&mut segment.cut, f64::from(segment.samples));
                cut.depth_mm += (sample.depth_mm - cut.depth_mm) / count;
                cut.mean_depth_mm += (sample.mean_depth_mm - cut.mean_depth_mm) / count;
                cut.held_s = cut.held_s.zip(sample.held_s).map(|(before, now)| before.max(now));
            }
            None => self.segments.push(CutSegment { cut: sample, samples: 1 }),
        }
        if self.segments.len() >= 4 * MAX_SEGMENTS {
            self.segments = self.thinned();
        }
    }

    /// The segments worth keeping, the oldest first. Their frequencies are all put on one clock, since a sensor's pace
    /// is constant but is not yet known at the start of each run.
    pub fn segments(&self) -> Vec<CutSegment> {
        let mut segments = self.thinned();
        let pace = median(segments.iter().filter_map(|segment| segment.cut.pace));
        for CutSegment { cut, .. } in &mut segments {
            let faster = pace.zip(cut.pace).map_or(1.0, |(usual, then)| usual / then);
            cut.chatter_hz = cut.chatter_hz.map(|hz| hz * faster);
            cut.speed_ratio = cut.speed_ratio.map(|ratio| ratio * faster);
            cut.pace = cut.pace.and(pace);
        }
        segments
    }

    fn thinned(&self) -> Vec<CutSegment> {
        let mut seen = HashMap::new();
        let newest = self.segments.iter().rev().copied().filter(|segment| {
            *seen.entry((segment.place(), segment.cut.unstable)).and_modify(|count| *count += 1).or_insert(1)
                <= MAX_SEGMENTS_PER_PLACE
        });
        let mut kept = varied(newest, MAX_SEGMENTS, |segment| (segment.cut.setting.cell(), segment.cut.unstable));
        kept.sort_by_key(|segment| segment.cut.id);
        kept
    }
}

/// Up to `count` of the items, spread over speeds, engagements and labels. Among like ones, the first are taken.
pub(super) fn varied<T>(items: impl Iterator<Item = T>, count: usize, kind: impl Fn(&T) -> (Cell, bool)) -> Vec<T> {
    let (mut at_speed, mut in_cell) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    let mut ranked: Vec<(usize, T)> = items
        .map(|item| {
            let (cell, unstable) = kind(&item);
            let repeats = in_cell.entry((cell, unstable)).or_default();
            let turns = at_speed.entry((cell.speed, unstable, *repeats)).or_default();
            (*repeats, *turns) = (*repeats + 1, *turns + 1);
            (3 * *repeats + *turns, item)
        })
        .collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().take(count).map(|(_, item)| item).collect()
}
