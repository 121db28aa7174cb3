//! Spindle speed selection from a stability lobe diagram, one speed for each operation.
//!
//! The stability margin of a speed is the least, over the operation's representative cuts, of
//!
//! ```text
//! margin = lower bound of the stability limit / axial depth of cut
//! ```
//!
//! The [`Goal`] chooses among the speeds with enough margin. Feeds change in proportion to the speed, which keeps the
//! feed per tooth. So the force is taken to stay the same, and the power to be proportional to the speed.

use lobewatch_dynamics::lobes::{Band, Cell, Diagram, Setting};
use lobewatch_geometry::gcode::{Motion, Spindle};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tracing::debug;

use super::Settings;
use super::analysis::Analysis;
use super::editor::Editor;
use super::notes::{NarrowerCut, Note, Restriction};
use super::operations::{self, Operation};
use super::plan::{EditPlan, LineNote, SpeedSetting, SubMove};
use crate::program::check::{CuttingConditions, Simulation};

/// The margin that a new speed should have.
const TARGET_MARGIN: f64 = 1.15;
/// A larger margin than this counts as no safer.
const AMPLE_MARGIN: f64 = 1.5;
/// Consecutive operations share a speed if it differs from their own best speeds by at most this fraction.
const MAX_SHARING_LOSS: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Change only what may chatter.
    Safe,
    Fast,
    /// The slowest, down to half the programmed speed: wear grows steeply with the speed, at the same work.
    Wear,
}

#[derive(Clone, Copy, Debug)]
struct CandidateSpeed {
    rpm: f64,
    margin: f64,
    /// The margin by the central estimate of the stability limit, in place of its lower bound.
    likely_margin: f64,
}

/// For a tool assembly and an engagement, the uncertainty band of the stability limit at each of the diagram's speeds.
/// One entry takes most of a second to calculate.
#[derive(Default)]
struct BandCache(FxHashMap<(usize, Cell), Vec<Band>>);

pub fn plan(
    simulation: &Simulation,
    analysis: &Analysis,
    editor: &Editor,
    settings: &Settings,
    goal: Goal,
    report_progress: &dyn Fn(&str, f64),
) -> EditPlan {
    let operations = operations::find(simulation, analysis, editor);
    let mut plan = EditPlan::default();
    let mut bands = BandCache::default();
    let mut candidates = Vec::new();
    for (index, operation) in operations.iter().enumerate() {
        report_progress("Choosing speeds", index as f64 / operations.len() as f64);
        candidates.push(acceptable_speeds(simulation, operation, settings, goal, &mut bands, &mut plan));
    }
    let chosen = choose_speeds(simulation, &operations, &candidates, goal);
    add_to_plan(simulation, &operations, &chosen, settings, &mut plan);
    plan
}

/// A speed for each operation, or `None` to keep the programmed one.
///
/// Operations that the program runs at one speed keep sharing one, for as long as some speed suits them all.
fn choose_speeds(
    simulation: &Simulation,
    operations: &[Operation],
    candidates: &[Vec<CandidateSpeed>],
    goal: Goal,
) -> Vec<Option<f64>> {
    let start_move = |index: usize| &simulation.program.moves[operations[index].start];
    let state = |index: usize| (start_move(index).spindle, start_move(index).mount);
    let mut chosen: Vec<Option<f64>> = Vec::new();
    while chosen.len() < operations.len() {
        let first = chosen.len();
        let mut shared = candidates[first].clone();
        let mut count = 1;
        let first_best = best_rpm(&shared, goal);
        while let Some(next) = candidates.get(first + count)
            && state(first + count) == state(first)
        {
            let common = common_speeds(&shared, next);
            let Some(common_rpm) = best_rpm(&common, goal) else { break };
            let is_near = |own_rpm: f64| goal == Goal::Safe || (common_rpm / own_rpm - 1.0).abs() <= MAX_SHARING_LOSS;
            if !(first_best.is_some_and(is_near) && best_rpm(next, goal).is_some_and(is_near)) {
                break;
            }
            shared = common;
            count += 1;
        }
        let programmed_rpm = start_move(first).spindle.rpm().map(f64::from);
        let is_programmed_acceptable = shared.iter().any(|speed| Some(speed.rpm) == programmed_rpm);
        // A cure should cost no time, if any acceptable speed allows that.
        let is_no_slower = |speed: &CandidateSpeed| Some(speed.rpm) >= programmed_rpm;
        if goal == Goal::Safe && shared.iter().any(is_no_slower) {
            shared.retain(is_no_slower);
        }
        let rpm = if goal == Goal::Safe && is_programmed_acceptable { None } else { best_rpm(&shared, goal) };
        debug!(
            line = start_move(first).line,
            operations = count,
            ?goal,
            acceptable = shared.len(),
            programmed_rpm,
            is_programmed_acceptable,
            chosen_rpm = rpm.or(programmed_rpm),
            "speed chosen"
        );
        chosen.extend(std::iter::repeat_n(rpm, count));
    }
    chosen
}

/// The speeds that are in both lists, each with the smaller of its two margins.
fn common_speeds(first: &[CandidateSpeed], second: &[CandidateSpeed]) -> Vec<CandidateSpeed> {
    let in_both = |speed: &CandidateSpeed| {
        let other = second.iter().find(|other| other.rpm == speed.rpm)?;
        Some(CandidateSpeed { margin: speed.margin.min(other.margin), ..*speed })
    };
    first.iter().filter_map(in_both).collect()
}

fn best_rpm(speeds: &[CandidateSpeed], goal: Goal) -> Option<f64> {
    let score = |speed: &CandidateSpeed| match goal {
        // Of two equally safe speeds, the faster is better.
        Goal::Safe => speed.margin.min(AMPLE_MARGIN) + 1e-7 * speed.rpm,
        Goal::Fast => speed.rpm,
        Goal::Wear => -speed.rpm,
    };
    speeds.iter().max_by(|a, b| score(a).total_cmp(&score(b))).map(|speed| speed.rpm)
}

/// The speeds at which an operation may run. If there are none, it keeps the programmed one.
fn acceptable_speeds(
    simulation: &Simulation,
    operation: &Operation,
    settings: &Settings,
    goal: Goal,
    bands: &mut BandCache,
    plan: &mut EditPlan,
) -> Vec<CandidateSpeed> {
    let moves = &simulation.program.moves;
    let first = &moves[operation.first_working];
    let mut leave_alone = |restriction: Option<Restriction>| {
        let restriction = restriction.unwrap_or(Restriction::NoDiagram);
        debug!(line = first.line, ?restriction, "speed left alone");
        plan.left_alone.push(LineNote { note: Note::SpeedOrFeedKept(restriction), line: first.line });
    };
    let assembly = simulation.assembly(first);
    let (Some(diagram), Spindle::Forward(Some(rpm)), Some(heaviest)) =
        (&assembly.diagram, first.spindle, operation.cuts.first())
    else {
        leave_alone(operation.restriction.filter(|_| simulation.blank.is_some()));
        return Vec::new();
    };
    let rpm = f64::from(rpm);
    let cuts = || operation.cuts.iter().map(|cut| &cut.conditions);
    let programmed = worst_margins(rpm, cuts().map(|cut| (cut, diagram.estimate(&cut.setting).band())));
    let (Some(programmed), None) = (programmed, operation.restriction) else {
        leave_alone(operation.restriction);
        return Vec::new();
    };

    // Feed and power rise with the speed, so their limits cap it. The programmed speed is always allowed.
    let max_feed = moves[operation.start..=operation.last_working].iter().map(|it| it.feed).fold(1.0, f32::max);
    let max_factor_by_feed = settings.max_feed_mm_min / f64::from(max_feed);
    let max_factor_by_power = assembly.limits.power_w.map_or(f64::MAX, |max_w| max_w / operation.max_power_w);
    let max_rpm = rpm * max_factor_by_feed.min(max_factor_by_power).max(1.0);
    let min_rpm = if goal == Goal::Wear { rpm / 2.0 } else { 0.0 };

    let assembly_index = simulation.assembly_index(first);
    for cut in cuts() {
        bands.calculate(assembly_index, diagram, cut.setting);
    }
    let mut allowed = Vec::new();
    for (index, rpm) in diagram.speeds().into_iter().enumerate() {
        if (min_rpm..=max_rpm).contains(&rpm) {
            allowed.extend(worst_margins(rpm, cuts().map(|cut| (cut, bands.get(assembly_index, cut.setting)[index]))));
        }
    }

    let mut acceptable: Vec<CandidateSpeed> =
        allowed.iter().copied().filter(|speed| speed.margin >= TARGET_MARGIN && speed.rpm != rpm).collect();
    if programmed.margin >= 1.0 {
        acceptable.push(programmed);
    }
    debug!(
        line = first.line,
        ?programmed,
        depth_mm = heaviest.conditions.depth_mm,
        min_rpm,
        max_rpm,
        max_factor_by_feed,
        power_limit_w = assembly.limits.power_w,
        power_w = operation.max_power_w,
        rated = allowed.len(),
        acceptable = acceptable.len(),
        "speeds rated"
    );
    if acceptable.is_empty()
        && let Some(&safest) = allowed.iter().max_by(|a, b| a.margin.total_cmp(&b.margin))
    {
        if safest.margin < 1.0 {
            let note = no_stable_speed(diagram, heaviest.conditions, safest);
            plan.unsolved.push(LineNote { note, line: heaviest.line });
        }
        // A speed that is probably stable, and clearly safer than the programmed one, is still an improvement.
        let is_better = safest.margin >= 1.0 || (safest.likely_margin > 1.0 && safest.margin > 1.1 * programmed.margin);
        debug!(line = first.line, ?safest, is_better, "no speed has the target margin");
        if is_better {
            acceptable.push(safest);
        }
    }
    acceptable
}

impl BandCache {
    fn calculate(&mut self, assembly: usize, diagram: &Diagram, setting: Setting) {
        let bands = || diagram.speeds().into_par_iter().map(|rpm| diagram.estimate(&setting.at(rpm)).band()).collect();
        self.0.entry(Self::key(assembly, setting)).or_insert_with(bands);
    }

    /// Call [`Self::calculate`] first.
    fn get(&self, assembly: usize, setting: Setting) -> &[Band] {
        &self.0[&Self::key(assembly, setting)]
    }

    /// An entry covers all speeds, so its key has a fixed one.
    fn key(assembly: usize, setting: Setting) -> (usize, Cell) {
        (assembly, setting.at(1.0).cell())
    }
}

/// `None` if, for any cut, the diagram knows neither the stability limit nor that it is far above the depth.
fn worst_margins<'a>(rpm: f64, bands: impl Iterator<Item = (&'a CuttingConditions, Band)>) -> Option<CandidateSpeed> {
    let mut speed = CandidateSpeed { rpm, margin: f64::MAX, likely_margin: f64::MAX };
    for (cut, band) in bands {
        let limit_mm = band.limit_mm.or(Some(band.low_mm).filter(|&low_mm| low_mm >= AMPLE_MARGIN * cut.depth_mm))?;
        speed.margin = speed.margin.min(band.low_mm / cut.depth_mm);
        speed.likely_margin = speed.likely_margin.min(limit_mm / cut.depth_mm);
    }
    Some(speed)
}

/// Suggests a shallower cut, and the widest of some narrower cuts that is stable at the full depth.
fn no_stable_speed(diagram: &Diagram, cut: CuttingConditions, safest: CandidateSpeed) -> Note {
    let narrower = [0.75, 0.5, 0.35, 0.25, 0.15, 0.1].into_iter().find_map(|share| {
        let width = share * cut.setting.width();
        let peak = diagram.peaks(&cut.setting.with_width(width)).into_iter().find(|peak| peak.1 >= cut.depth_mm)?;
        Some(NarrowerCut { width_mm: width * diagram.tooling.flutes.diameter_mm, rpm: peak.0 })
    });
    let depth_mm = cut.depth_mm;
    Note::NoStableSpeed { depth_mm, stable_depth_mm: safest.margin * depth_mm, rpm: safest.rpm, narrower }
}

/// The spindle at the end of an operation. The default is a spindle at rest.
#[derive(Clone, Copy, Default)]
struct PreviousSpeed {
    programmed_rpm: f64,
    chosen_rpm: f64,
    last_move: usize,
}

/// Plans each speed, a dwell for the spindle to reach it, and feeds that keep the feed per tooth.
fn add_to_plan(
    simulation: &Simulation,
    operations: &[Operation],
    chosen: &[Option<f64>],
    settings: &Settings,
    plan: &mut EditPlan,
) {
    let moves = &simulation.program.moves;
    let mut previous: Option<PreviousSpeed> = None;
    for (operation, chosen) in operations.iter().zip(chosen) {
        let Operation { start, first_working, last_working, .. } = *operation;
        let Some(programmed_rpm) = moves[start].spindle.rpm().map(f64::from).filter(|&rpm| rpm > 0.0) else { continue };
        let rpm = chosen.unwrap_or(programmed_rpm);
        let before = previous;
        previous = Some(PreviousSpeed { programmed_rpm, chosen_rpm: rpm, last_move: last_working });
        if plan.speeds.is_empty() && rpm == programmed_rpm {
            continue;
        }
        let has_run_since = |from: usize| {
            moves[from..=start].iter().all(|it| it.spindle != Spindle::Off && it.mount == moves[start].mount)
        };
        let before = before.filter(|before| has_run_since(before.last_move)).unwrap_or_default();
        let run_up_s = |from_rpm: f64, to_rpm: f64| (to_rpm - from_rpm).abs() / settings.spindle_acceleration_rpm_s;
        let approach_s: f64 = moves[start..first_working]
            .iter()
            .map(|nc_move| simulation.seconds(nc_move, nc_move.curve.length_mm()))
            .sum();
        // The program is taken to allow enough time for its own change of speed.
        let available_s = approach_s.max(run_up_s(before.programmed_rpm, programmed_rpm));
        let missing_s = run_up_s(before.chosen_rpm, rpm) - available_s;
        let dwell_s = (10.0 * missing_s).ceil().max(0.0) / 10.0;
        let line = moves[first_working].line;
        debug!(line, programmed_rpm, rpm, previous_rpm = before.chosen_rpm, available_s, dwell_s, "speed planned");
        let end = if operation.restriction.is_none() { last_working } else { start };
        plan.speeds.push(SpeedSetting { moves: start..=end, rpm, dwell_s });
        if rpm != programmed_rpm {
            plan.changed.push(LineNote { note: Note::SpeedChanged { from_rpm: programmed_rpm, to_rpm: rpm }, line });
            for index in (start..=last_working).filter(|&index| moves[index].motion == Motion::Feed) {
                let feed_mm_min = f64::from(moves[index].feed) * rpm / programmed_rpm;
                plan.set(index, &moves[index], vec![SubMove::whole(feed_mm_min)]);
            }
        }
    }
}
