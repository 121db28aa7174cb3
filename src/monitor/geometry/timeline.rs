//! What the simulation says that the tool did in the last seconds.

use std::collections::VecDeque;

use glam::DVec3;

use crate::monitor::{Cut, Fix, Withheld};
use crate::stock::{Cutter, Engagement};

const KEPT_S: f64 = 40.0;
/// An edge is told from its neighbours if the tool was in air for this long on one side and cut on the other.
const CLEAR_EDGE_S: f64 = 0.2;

/// One step of the simulation, or a time without any.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub t_start: f64,
    pub t_end: f64,
    /// The state at its end.
    pub report: Fix,
    pub travel: DVec3,
    pub engagement: Option<Engagement>,
    /// Why the engagement cannot be trusted.
    pub unknown: Option<Withheld>,
    /// The part that the tool moved over, in whose coordinates `report` is.
    pub part: Option<u32>,
}

impl Stretch {
    pub fn still(t_start: f64, t_end: f64, report: Fix, unknown: Option<Withheld>) -> Self {
        Self { t_start, t_end, report, travel: DVec3::ZERO, engagement: None, unknown, part: None }
    }
}

/// The tool enters or leaves the material.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub t: f64,
    pub entry: bool,
    pub speed_mm_s: f64,
}

/// A time in which the tool either cut throughout or not at all.
#[derive(Clone, Copy, Default)]
struct Run {
    since: f64,
    cutting: bool,
    /// Its start is an edge, once it has lasted.
    after_long_run: bool,
    /// The feed at its start.
    speed_mm_s: f64,
}

#[derive(Default)]
pub struct Timeline {
    stretches: VecDeque<Stretch>,
    run: Option<Run>,
    edges: Vec<Edge>,
    news: usize,
}

impl Timeline {
    pub fn push(&mut self, stretch: Stretch) {
        self.note_edge(&stretch);
        self.stretches.push_back(stretch);
        self.news = self.news.saturating_add(1);
        while self.stretches.pop_front_if(|oldest| oldest.t_end < stretch.t_end - KEPT_S).is_some() {}
    }

    fn note_edge(&mut self, stretch: &Stretch) {
        let cutting = stretch.engagement.is_some();
        let run = self.run.get_or_insert(Run { since: stretch.t_start, cutting, ..Run::default() });
        if run.cutting != cutting {
            let is_known = self.stretches.back().into_iter().chain([stretch]).all(|side| side.unknown.is_none());
            let after_long_run = stretch.t_start - run.since > CLEAR_EDGE_S && is_known;
            let in_cut = self.stretches.back().filter(|_| !cutting).unwrap_or(stretch);
            let speed_mm_s = in_cut.travel.length() / (in_cut.t_end - in_cut.t_start).max(1e-6);
            *run = Run { since: stretch.t_start, cutting, after_long_run, speed_mm_s };
        }
        if run.after_long_run && stretch.t_end - run.since > CLEAR_EDGE_S {
            self.edges.push(Edge { t: run.since, entry: cutting, speed_mm_s: run.speed_mm_s });
            run.after_long_run = false;
        }
    }

    pub fn take_edges(&mut self) -> Vec<Edge> {
        std::mem::take(&mut self.edges)
    }

    pub fn take_news(&mut self) -> Vec<Stretch> {
        self.stretches.range(self.stretches.len().saturating_sub(std::mem::take(&mut self.news))..).copied().collect()
    }

    pub fn known_until(&self) -> Option<f64> {
        self.stretches.back().map(|stretch| stretch.t_end)
    }

    fn between(&self, from: f64, to: f64) -> impl Iterator<Item = &Stretch> + Clone {
        let first = self.stretches.partition_point(|stretch| stretch.t_end <= from);
        self.stretches.range(first..).take_while(move |stretch| stretch.t_start < to)
    }

    /// Whether the tool surely cut nothing, as far as the timeline goes.
    pub fn is_air(&self, from: f64, to: f64) -> bool {
        let mut stretches = self.between(from, to).peekable();
        stretches.peek().is_some() && stretches.all(|stretch| stretch.engagement.is_none() && stretch.unknown.is_none())
    }

    pub fn is_moving(&self, from: f64, to: f64) -> bool {
        self.between(from, to).any(|stretch| stretch.travel != DVec3::ZERO)
    }

    /// The mean cut, if the tool surely cut throughout.
    pub fn cut(&self, from: f64, to: f64) -> Result<Cut, Withheld> {
        let stretches: Vec<&Stretch> = self.between(from, to).collect();
        let (Some(first), Some(last)) = (stretches.first(), stretches.last()) else {
            return Err(Withheld::PathInDoubt);
        };
        if let Some(unknown) = stretches.iter().find_map(|stretch| stretch.unknown) {
            return Err(unknown);
        }
        let steps: Vec<Engagement> = stretches.iter().filter_map(|stretch| stretch.engagement).collect();
        if steps.len() < stretches.len() {
            return Err(if steps.is_empty() { Withheld::Air } else { Withheld::Changing });
        }
        let mean = |of: fn(&Engagement) -> f64| steps.iter().map(of).sum::<f64>() / steps.len() as f64;
        let (entry_rad, exit_rad) = (mean(|step| step.entry_rad), mean(|step| step.exit_rad));
        let middle = stretches[stretches.len() / 2].report;
        Ok(Cut {
            ap_mm: mean(|step| step.ap_mm),
            ae_mm: mean(|step| step.ae_mm),
            entry_rad,
            exit_rad,
            direction: Engagement { entry_rad, exit_rad, ..steps[0] }.direction(),
            velocity: stretches.iter().map(|stretch| stretch.travel).sum::<DVec3>()
                / (last.t_end - first.t_start).max(1e-6),
            tip: middle.tip,
            line: middle.line,
        })
    }

    /// Refuses a cut that one depth, width, heading and speed do not describe.
    pub fn check_steady(&self, from: f64, to: f64, rpm: f64, cutter: Cutter) -> Result<(), Withheld> {
        let cut = self.cut(from, to)?;
        let steps = self.between(from, to).filter_map(|stretch| Some((stretch, stretch.engagement?)));
        let alike = |(stretch, step): (&Stretch, Engagement)| {
            (step.ap_mm - cut.ap_mm).abs() <= 0.06 * cut.ap_mm + 0.04
                && (step.ae_mm - cut.ae_mm).abs() <= 0.05 * cut.ae_mm + 0.1
                && stretch.travel.angle_between(cut.velocity) < 0.35
                && stretch.report.rpm.is_some_and(|reported| (reported / rpm - 1.0).abs() < 0.01)
        };
        if !steps.clone().all(alike) {
            return Err(Withheld::Changing);
        }
        // A stepped cut fills only part of a_p × a_e. To call that whole box stable would be too bold.
        let travel_mm: f64 = steps.clone().map(|(stretch, _)| stretch.travel.truncate().length()).sum();
        let removed_mm3: f64 = steps.map(|(_, step)| step.removed_mm3).sum();
        let rounded = (f64::from(cutter.corner_mm) / cut.ap_mm).min(1.0);
        let filled = removed_mm3 >= (0.75 - 0.45 * rounded) * cut.ap_mm * cut.ae_mm * travel_mm;
        let level = cut.velocity.z.abs() < 0.2 * cut.velocity.truncate().length();
        if filled && level { Ok(()) } else { Err(Withheld::UnevenSection) }
    }
}
