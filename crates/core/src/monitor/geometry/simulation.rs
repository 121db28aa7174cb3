//! Moves the tool through the simulated stock along the reported path, and decides when the stock is renewed or lost.
//!
//! A *lost* stock is one whose shape is not known. It gives no labels until it is *renewed*, as an uncut blank.

use std::collections::BTreeMap;

use glam::DVec3;
use lobewatch_dynamics::mechanics::Coefficients;
use lobewatch_dynamics::time::ControllerTime;
use lobewatch_geometry::stock::Pose;
use lobewatch_geometry::stock::{Blank, Cutter, Stepper};

use super::cutting::StepResult;
use super::gaps::GapDetector;
use super::matcher::{ToolpathMatch, ToolpathMatcher};
use super::parts::Parts;
use super::path::{Detour, Interval, PathInterpolator, Segment};
use super::toolpath::{ProgramMove, Toolpath};
use super::{Contact, SimulationStep, Timeline};
use crate::monitor::{NewPart, Settings};
use crate::monitor::{Notice, Position, Wear, Withheld};
use crate::tool::Tool;

/// Reports further apart than this are not treated as a move.
const MAX_SEGMENT_MM: f64 = 5000.0;
/// A tool of unknown size may have cut anything this near its path.
const UNKNOWN_RADIUS_MM: f64 = 10.0;

pub struct StockSimulation {
    parts: Parts,
    path: PathInterpolator,
    gaps: GapDetector,
    /// The last report before a jump, until the first after it.
    jumped_from: Option<Position>,
    /// A gap that began at this time or before belongs to an earlier part.
    gaps_count_from: ControllerTime,
    matcher: Option<ToolpathMatcher>,
    stepper: Option<(Cutter, Stepper)>,
    /// The time of the first report, while the spindle has rotated ever since and the tool is not yet on the toolpath.
    first_report_at: Option<ControllerTime>,
    has_report: bool,
    /// When the program ended, while the tool has yet to leave the part.
    ended_at: Option<ControllerTime>,
    /// How often the stock has been renewed.
    pub renewals: u32,
    /// The wear of each tool since it was last taken.
    pub wear: BTreeMap<u32, Wear>,
}

impl StockSimulation {
    pub fn new(blank: Blank, toolpath: Option<Toolpath>) -> Self {
        Self {
            parts: Parts::new(blank),
            path: PathInterpolator::default(),
            gaps: GapDetector::default(),
            jumped_from: None,
            gaps_count_from: ControllerTime::MIN,
            matcher: toolpath.map(|toolpath| ToolpathMatcher::new(toolpath, false)),
            stepper: None,
            first_report_at: None,
            has_report: false,
            ended_at: None,
            renewals: 0,
            wear: BTreeMap::new(),
        }
    }

    /// Another blank is a new part, unless it comes while one is being cut, or may be the same one on another grid.
    pub fn change_job(&mut self, blank: Blank, toolpath: Option<Toolpath>, is_rotating: bool) {
        if toolpath.is_some() || self.matcher.as_ref().is_some_and(|matcher| !matcher.is_streamed()) {
            self.matcher = toolpath.map(|toolpath| ToolpathMatcher::new(toolpath, false));
        }
        if blank != self.parts.blank {
            let has_same_bounds = (blank.min, blank.max) == (self.parts.blank.min, self.parts.blank.max);
            let is_under_way = is_rotating && self.parts.present.is_cut || has_same_bounds && !self.parts.are_uncut();
            self.renew(blank, "the job has another blank");
            if is_under_way {
                self.mark_lost("the blank was changed in the middle of a part");
            }
        }
    }

    pub fn part(&self) -> u32 {
        self.parts.present.number
    }

    /// The move under way, as far as it is known.
    pub fn program_move(&self) -> Option<&ProgramMove> {
        self.matcher.as_ref()?.program_move()
    }

    /// The moves that a sender sends replace those of a program file, since they are what the machine really runs.
    pub fn handle_sent_moves(&mut self, moves: &[ProgramMove], settings: &Settings) {
        if self.matcher.as_ref().is_some_and(|matcher| !matcher.is_streamed()) {
            self.matcher = None;
        }
        let matcher =
            self.matcher.get_or_insert_with(|| ToolpathMatcher::new(Toolpath::new(settings.rapid_feed_mm_min), true));
        matcher.extend(moves);
    }

    pub fn handle_notice(&mut self, t: ControllerTime, notice: &Notice, settings: &Settings) {
        match (notice, settings.new_part) {
            (Notice::Jump, _) => self.handle_jump(),
            // A link that comes up again names the origin that it had before, which is no jump.
            (Notice::Origin(origin), _) if self.parts.select(origin) => self.handle_jump(),
            (Notice::NewPart, _) => self.renew(self.parts.blank.clone(), "a new part was announced"),
            (Notice::ProgramStart, NewPart::ProgramStart) => self.renew(self.parts.blank.clone(), "a program started"),
            (Notice::ProgramEnd, NewPart::ProgramEnd) => self.ended_at = Some(t),
            (Notice::MidPart, _) if self.renewals == 0 => self.mark_lost("a program was running when the link came up"),
            _ => {}
        }
    }

    /// `why` is for the debug log.
    pub fn mark_lost(&mut self, why: &str) {
        tracing::debug!(part = self.part(), why, "stock lost");
        self.parts.mark_lost();
    }

    fn handle_jump(&mut self) {
        self.jumped_from = self.path.last().or(self.jumped_from);
        self.path = PathInterpolator::default();
        self.stepper = None;
        if let Some(matcher) = &mut self.matcher {
            matcher.reset();
        }
    }

    /// `why` is for the debug log.
    fn renew(&mut self, blank: Blank, why: &str) {
        self.parts.renew(blank);
        tracing::debug!(part = self.part(), why, "stock renewed");
        self.stepper = None;
        self.ended_at = None;
        self.first_report_at = None;
        self.gaps_count_from = self.path.last().or(self.jumped_from).map_or(ControllerTime::MIN, |position| position.t);
        self.renewals += 1;
    }

    pub fn handle_position(&mut self, position: Position, settings: &Settings, timeline: &mut Timeline) {
        if !self.has_report {
            self.has_report = true;
            self.first_report_at = Some(position.t);
        }
        if position.rpm == Some(0.0) {
            self.first_report_at = None;
        }
        if let Some(from) = self.jumped_from.take() {
            self.allow_for_gap(from, position);
        }
        self.path.push(position);
        while let Some(interval) = self.path.pop() {
            self.follow_interval(interval, settings, timeline);
        }
    }

    fn follow_interval(&mut self, interval: Interval, settings: &Settings, timeline: &mut Timeline) {
        let Interval { chord: segment, segments: interpolated, next } = interval;
        let ToolpathMatch { segments: programmed, place, ends_program } = match &mut self.matcher {
            Some(matcher) => matcher.match_segment(&segment, next),
            None => ToolpathMatch::default(),
        };
        if let Some(place) = place
            && let Some(matcher) = &self.matcher
            && let Some(first_report_at) = self.first_report_at
            // The first approach is not in the program, and may lie on the rapid move to a later level.
            && matcher.is_feed_move_at(place)
        {
            self.first_report_at = None;
            if matcher.cutting_before_s(place, &self.parts.blank) > 2.0 * (segment.to.t - first_report_at) {
                self.mark_lost("the program had been cutting before the first report");
            }
        }
        let is_within = |mm: f64| matches!(&interpolated[..], [only] if only.is_timed && only.error.side_mm < mm);
        let is_accurate = !segment.is_long() && is_within(self.parts.blank.undercut_mm() / 2.0);
        let is_straight_on = is_within(self.parts.blank.resolution_mm) && segment.from.tip != segment.to.tip;
        if !segment.is_long() || programmed.is_none() && !is_straight_on {
            self.allow_for_gap(segment.from, segment.to);
        }
        for mut segment in programmed.filter(|_| !is_accurate).unwrap_or(interpolated) {
            segment.from.tip += self.parts.shift;
            segment.to.tip += self.parts.shift;
            self.simulate_segment(&segment, settings, timeline);
        }
        // Nothing is cut between one program's end and the next one's start.
        if ends_program && settings.new_part != NewPart::Operator {
            self.ended_at = Some(segment.to.t);
        }
    }

    fn simulate_segment(&mut self, segment: &Segment, settings: &Settings, timeline: &mut Timeline) {
        let rotates = |position: &Position| position.rpm.is_none_or(|rpm| rpm > 0.0);
        // Between slow reports, a spindle that has just started or stopped has had time to cut.
        let is_rotating = if segment.is_long() {
            rotates(&segment.from) || rotates(&segment.to)
        } else {
            rotates(&segment.from) && rotates(&segment.to)
        };
        if self.ended_at.is_some_and(|t| segment.from.t >= t)
            && (!rotates(&segment.from) || self.is_clear_of_blank(segment.from.tip))
        {
            self.renew(self.parts.blank.clone(), "the program ended and the tool has left the part");
        }
        let whole_segment = |unknown| SimulationStep::still(segment.from.t, segment.to.t, segment.to, unknown);
        match settings.tool(segment.from.tool) {
            // With the spindle off the tool is being jogged or probes, often before the part is zeroed.
            _ if !is_rotating || segment.from.tip.distance(segment.to.tip) > MAX_SEGMENT_MM => {
                self.stepper = None;
                timeline.push(whole_segment(None));
            }
            Some(tool) => self.cut_along(segment, tool, &settings.coefficients, timeline),
            None => {
                self.stepper = None;
                let uncertainty = &mut self.parts.present.uncertainty;
                uncertainty.mark_unknown_along([segment.from.tip, segment.to.tip], UNKNOWN_RADIUS_MM);
                self.parts.present.is_cut |= !self.is_clear_of_blank(segment.to.tip);
                self.allow_for_detours(segment, UNKNOWN_RADIUS_MM);
                timeline.push(whole_segment(Some(Withheld::UnknownTool)));
            }
        }
    }

    pub fn is_clear_of_blank(&self, tip: DVec3) -> bool {
        let Blank { min, max, .. } = self.parts.blank;
        tip.z >= max.z || tip.clamp(min, max).truncate().distance(tip.truncate()) > UNKNOWN_RADIUS_MM
    }

    /// Marks the segment's detours as unknown stock if its error is large. Returns whether any were marked.
    fn allow_for_detours(&mut self, segment: &Segment, radius_mm: f64) -> bool {
        let detours = if segment.error.side_mm > radius_mm / 2.0 { &segment.detours[..] } else { &[] };
        for detour in detours {
            self.mark_detour(detour, radius_mm);
        }
        !detours.is_empty()
    }

    fn allow_for_gap(&mut self, from: Position, to: Position) {
        if let Some(detour) = self.gaps.between(from, to).filter(|_| from.t > self.gaps_count_from) {
            tracing::debug!(
                from_t = from.t.0,
                to_t = to.t.0,
                detour.reach_mm,
                "stock unknown around a gap in the reports"
            );
            self.mark_detour(&detour, UNKNOWN_RADIUS_MM);
        }
    }

    fn mark_detour(&mut self, detour: &Detour, radius_mm: f64) {
        let ends = detour.ends.map(|end| end + self.parts.shift);
        self.parts.present.uncertainty.mark_unknown_along(ends, radius_mm + detour.reach_mm);
    }

    fn cut_along(&mut self, segment: &Segment, tool: &Tool, coefficients: &Coefficients, timeline: &mut Timeline) {
        let cutter = tool.cutter();
        let tooth_passing_hz = segment.from.rpm.unwrap_or_default() / 60.0 * f64::from(tool.teeth.unwrap_or_default());
        let resolution_mm = self.parts.blank.resolution_mm;
        let undercut_mm = self.parts.blank.undercut_mm();
        let radius_mm = f64::from(cutter.radius_mm);
        let is_timed = !self.allow_for_detours(segment, radius_mm) && segment.is_timed;
        let part = &mut self.parts.present;
        if self.stepper.as_ref().is_some_and(|(previous, _)| *previous != cutter) {
            self.stepper = None;
        }
        let (_, stepper) = self.stepper.get_or_insert_with(|| {
            // A tool cannot start inside an uncut blank, so if it does, the blank was cut before.
            let removed = part.workpiece.cut(cutter, Pose::upright(segment.from.tip), DVec3::Z);
            if !part.is_cut && part.lost.is_none() && removed.is_some_and(|removed| removed.ap_mm > resolution_mm) {
                tracing::debug!(part = part.number, why = "the tool started inside the blank", "stock lost");
                part.lost = Some(Withheld::StartedInCut);
            }
            (cutter, Stepper::new(segment.from.tip, cutter.step_mm(undercut_mm), undercut_mm))
        });
        for step in stepper.advance(segment.to.tip) {
            let StepResult { removed, contact, error, reaches_top } =
                part.cut(&self.parts.blank, cutter, &step, segment);
            if let Some(cut) = removed {
                let feed_mm_s = segment.from.tip.distance(segment.to.tip) / segment.interval_s().max(1e-6);
                // A step may have begun before this segment, in which the tool has then only crept.
                let cutting_s = (step.travel.length() / feed_mm_s).min(segment.interval_s() + 1.0);
                let is_milling = !cutter.is_pointed() && step.travel.z.abs() < step.travel.truncate().length();
                let swept_mm2 = f64::from(is_milling) * tooth_passing_hz * cutting_s * cut.swept_mm2(radius_mm);
                *self.wear.entry(tool.number).or_default() +=
                    Wear { cutting_s, work_j: coefficients.work_j(cut.removed_mm3, swept_mm2) };
                if segment.interval_s() > 0.01 {
                    self.gaps.handle_cut(feed_mm_s);
                }
            }
            let is_in_doubt = !is_timed
                || segment.error.side_mm > 2.0 * radius_mm && step.pose.tip().z < self.parts.blank.max.z
                || error.side_mm.is_infinite();
            let continues_plunge =
                contact == Contact::Plunge && timeline.newest().is_some_and(|it| it.below_top_mm.is_some());
            let t_end = segment.from.t + step.part * segment.interval_s();
            timeline.push(SimulationStep {
                t_start: timeline.known_until().unwrap_or(segment.from.t).min(t_end),
                t_end,
                report: Position { tip: step.pose.tip(), ..segment.from },
                travel: step.travel,
                contact: match contact {
                    Contact::Side(flank) if segment.from.is_reversed => Contact::Side(flank.reversed()),
                    contact => contact,
                },
                error,
                below_top_mm: (reaches_top || continues_plunge).then_some(self.parts.blank.max.z - step.pose.tip().z),
                part: Some(part.number),
                // Where even an uncut blank has nothing, the tool is in air.
                unknown: removed.and(part.lost).or(is_in_doubt.then_some(Withheld::PathInDoubt)),
            });
        }
        if segment.from.tip.distance(segment.to.tip) < 1e-4 {
            timeline.push(SimulationStep::still(
                segment.from.t,
                segment.to.t,
                segment.to,
                (!is_timed).then_some(Withheld::PathInDoubt),
            ));
        }
    }
}
