//! Toolpath matching: finds each report on the program's toolpath, which then gives the path between reports.
//!
//! It is online map matching with a look-ahead of one report. The candidates for a report are the places within
//! [`TOLERANCE_MM`] of it that the tool can have reached in time. A toolpath may cross itself, so there may be several.
//! Those from which the next report cannot be reached are dropped, unless that leaves none. Of the rest, the one with
//! the smallest timing error is chosen:
//!
//! ```text
//! cost = |T(previous, candidate) − Δt_before| + min over next of |T(candidate, next) − Δt_after|
//! ```
//!
//! `T` is the programmed time between two places, corrected by the estimated feed override. The method assumes that the
//! tool moves forward along the toolpath. If a report has no candidate, the whole toolpath is searched again.

use lobewatch_geometry::stock::Blank;

use super::path::Segment;
use super::timing::MoveTiming;
use super::toolpath::{ProgramMove, TOLERANCE_MM, Toolpath};
use crate::monitor::Position;

/// A controller holds far fewer moves than this that it has yet to make.
const MAX_STREAMED_MOVES: usize = 20_000;

pub struct ToolpathMatcher {
    toolpath: Toolpath,
    /// The toolpath grows as a sender sends it.
    is_streamed: bool,
    /// The place of the last report but one, if it was matched.
    matched_place: Option<f64>,
    /// Where the last report may be. A path crosses itself, so the next one decides.
    candidate_places: Vec<f64>,
    timing: MoveTiming,
}

/// A place at which a report may be.
struct Candidate {
    place: f64,
    /// The places at which the next report may then be.
    next_places: Vec<f64>,
}

/// The result of matching one segment.
#[derive(Default)]
pub struct ToolpathMatch {
    /// The programmed path between its two reports, if both were matched.
    pub segments: Option<Vec<Segment>>,
    /// Where the segment ends, if the tool moved along the toolpath to get there.
    pub place: Option<f64>,
    pub ends_program: bool,
}

impl ToolpathMatcher {
    pub fn new(toolpath: Toolpath, is_streamed: bool) -> Self {
        Self { toolpath, is_streamed, matched_place: None, candidate_places: Vec::new(), timing: MoveTiming::default() }
    }

    pub fn is_streamed(&self) -> bool {
        self.is_streamed
    }

    pub fn extend(&mut self, moves: &[ProgramMove]) {
        for program_move in moves {
            self.toolpath.push(*program_move);
        }
        self.toolpath.keep_newest(MAX_STREAMED_MOVES);
    }

    /// Forgets where the tool is.
    pub fn reset(&mut self) {
        self.matched_place = None;
        self.candidate_places.clear();
    }

    /// The move under way, as far as it is known.
    pub fn program_move(&self) -> Option<&ProgramMove> {
        let place = self.matched_place.and(self.candidate_places.first())?;
        Some(&self.toolpath.sections_from(*place).first()?.program_move)
    }

    pub fn is_feed_move_at(&self, place: f64) -> bool {
        self.toolpath.sections_from(place).first().is_some_and(|section| section.program_move.feed_mm_s.is_some())
    }

    /// For how long the program has been cutting into the blank before it comes to a place.
    pub fn cutting_before_s(&self, place: f64, blank: &Blank) -> f64 {
        let cuts = |program_move: &ProgramMove| {
            program_move.feed_mm_s.is_some() && program_move.curve.bounds().0.z < blank.max.z
        };
        let before = self.toolpath.sections_from(0.0).iter().take_while(|section| section.places.start < place);
        before
            .filter(|section| cuts(&section.program_move))
            .map(|section| section.time_at(place) - section.time_at(0.0))
            .sum()
    }

    /// `next` is the report after the segment.
    pub fn match_segment(&mut self, segment: &Segment, next: Position) -> ToolpathMatch {
        let is_moving = segment.from.tip.distance(segment.to.tip) > TOLERANCE_MM / 10.0;
        if self.candidate_places.is_empty() && (is_moving || segment.to.tip != next.tip) {
            // A sender may have sent more of the toolpath since.
            let reached = self
                .matched_place
                .map(|from| self.toolpath.reachable_places(from, segment.to.tip, segment.interval_s()));
            self.candidate_places = reached.unwrap_or_default();
            if self.candidate_places.is_empty() {
                self.candidate_places = self.toolpath.search(segment.to.tip);
                if self.matched_place.is_some() {
                    tracing::debug!(
                        t = segment.to.t.0,
                        candidates = self.candidate_places.len(),
                        "the tool left the expected toolpath"
                    );
                }
                let ends_program = self.leaves_at_end(segment);
                self.matched_place = None;
                self.choose_place(segment, next);
                return ToolpathMatch { ends_program, ..ToolpathMatch::default() };
            }
        }
        let from = self.matched_place;
        let to = self.choose_place(segment, next);
        let Some((from, to)) = from.zip(to) else { return ToolpathMatch::default() };
        let end = self.toolpath.end() - TOLERANCE_MM;
        ToolpathMatch {
            segments: self.timing.segments(&self.toolpath, segment, from, to),
            place: is_moving.then_some(to),
            ends_program: !self.is_streamed && from < end && to >= end,
        }
    }

    /// The tool has left the toolpath, with time enough to finish it first.
    fn leaves_at_end(&self, segment: &Segment) -> bool {
        let remaining_s = |from: f64| self.toolpath.time_at(self.toolpath.end()) - self.toolpath.time_at(from);
        let was_under_way = |from: &f64| *from < self.toolpath.end() - TOLERANCE_MM;
        !self.is_streamed
            && self.matched_place.filter(was_under_way).is_some_and(|from| remaining_s(from) < segment.interval_s())
    }

    /// Chooses the place of the segment's end, and finds the candidates for the next report.
    fn choose_place(&mut self, segment: &Segment, next: Position) -> Option<f64> {
        let next_s = next.t - segment.to.t;
        let candidate =
            |&place: &f64| Candidate { place, next_places: self.toolpath.reachable_places(place, next.tip, next_s) };
        let mut candidates: Vec<Candidate> = self.candidate_places.iter().map(candidate).collect();
        if candidates.iter().any(|it| !it.next_places.is_empty()) {
            candidates.retain(|it| !it.next_places.is_empty());
        }
        let timing_error_s = |from: f64, to: f64, interval_s: f64| {
            (self.timing.seconds(self.toolpath.time_at(to) - self.toolpath.time_at(from)) - interval_s).abs()
        };
        let cost = |from: f64, Candidate { place, next_places }: &Candidate| {
            let after = next_places.iter().map(|&next| timing_error_s(*place, next, next_s)).reduce(f64::min);
            timing_error_s(from, *place, segment.interval_s()) + after.unwrap_or_default()
        };
        match self.matched_place {
            Some(from) => {
                candidates =
                    Vec::from_iter(candidates.into_iter().min_by(|a, b| cost(from, a).total_cmp(&cost(from, b))))
            }
            // A stream still holds the parts before, which took the same path.
            None if self.is_streamed => candidates = Vec::from_iter(candidates.pop()),
            None => {}
        }
        self.matched_place = if let [only] = &candidates[..] { Some(only.place) } else { None };
        self.candidate_places = candidates.into_iter().flat_map(|it| it.next_places).collect();
        self.candidate_places.sort_by(f64::total_cmp);
        self.candidate_places.dedup();
        self.matched_place
    }
}
