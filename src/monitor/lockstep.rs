//! Drives the simulated stock along the reported path.

use super::doubt::Doubt;
use super::path::{Leg, Path};
use super::timeline::{Stretch, Timeline};
use super::{Report, Withheld};
use crate::config::Config;
use crate::stock::{Blank, Cutter, Stepper, Workpiece};

/// Reports further apart than this are no move.
const LONGEST_LEG_MM: f64 = 5000.0;

pub struct Lockstep {
    blank: Blank,
    workpiece: Workpiece,
    doubt: Doubt,
    path: Path,
    stepper: Option<(Cutter, Stepper)>,
    begun: bool,
    /// Why the stock as a whole can no longer be known.
    lost: Option<Withheld>,
}

impl Lockstep {
    pub fn new(blank: Blank) -> Self {
        let (workpiece, doubt) = (Workpiece::new(blank.clone()), Doubt::new(blank.clone()));
        Self { blank, workpiece, doubt, path: Path::default(), stepper: None, begun: false, lost: None }
    }

    /// The next report does not follow on from the last.
    pub fn jump(&mut self) {
        self.path = Path::default();
        self.stepper = None;
    }

    pub fn follow(&mut self, report: Report, config: &Config, timeline: &mut Timeline) {
        let Some(leg) = self.path.extend(report) else { return };
        let turning = leg.from.rpm.into_iter().chain(leg.to.rpm).all(|rpm| rpm > 0.0);
        let whole_leg = |unknown| Stretch::still(leg.from.t, leg.to.t, leg.to, unknown);
        match config.tool(leg.from.tool) {
            // With the spindle off the tool is being jogged or probes, often before the part is zeroed.
            _ if !turning || leg.from.tip.distance(leg.to.tip) > LONGEST_LEG_MM => {
                self.stepper = None;
                timeline.push(whole_leg(self.lost));
            }
            Some(tool) => self.cut_along(&leg, tool.cutter(), timeline),
            None => {
                self.stepper = None;
                self.lose_track_along(&leg);
                timeline.push(whole_leg(Some(Withheld::UnknownTool)));
            }
        }
        self.begun = true;
    }

    fn cut_along(&mut self, leg: &Leg, cutter: Cutter, timeline: &mut Timeline) {
        let (undercut_mm, radius_mm) = (self.blank.undercut_mm(), f64::from(cutter.radius_mm));
        self.stepper.take_if(|(held, _)| *held != cutter);
        let (_, stepper) = self.stepper.get_or_insert_with(|| {
            if self.workpiece.cut(cutter, leg.from.tip, glam::DVec3::Z).is_some() && !self.begun {
                self.lost = Some(Withheld::StartedInCut);
            }
            (cutter, Stepper::new(leg.from.tip, cutter.step_mm(undercut_mm), undercut_mm))
        });
        let strayed = leg.stray_mm > (1.5 * self.blank.resolution_mm).max(0.04 * radius_mm);
        // Doubt any wider than this would silence the rest of the part after one gap.
        let stray_mm = leg.stray_mm.min(radius_mm / 2.0);
        for step in stepper.advance(leg.to.tip) {
            let engagement = self.workpiece.cut(cutter, step.tip, step.travel);
            let doubtful = if strayed {
                self.doubt.cast(step.tip - glam::DVec3::Z * stray_mm * leg.downward, radius_mm + stray_mm);
                engagement.is_some() || leg.stray_mm > 2.0 * radius_mm
            } else {
                self.doubt.settle(step.tip, radius_mm)
            };
            let t_end = leg.from.t + step.part * (leg.to.t - leg.from.t);
            timeline.push(Stretch {
                t_start: timeline.known_until().unwrap_or(leg.from.t).min(t_end),
                t_end,
                report: Report { tip: step.tip, ..leg.from },
                travel: step.travel,
                engagement,
                unknown: self.lost.or(doubtful.then_some(Withheld::PathInDoubt)),
            });
        }
        if leg.from.tip.distance(leg.to.tip) < 1e-4 {
            timeline.push(Stretch::still(leg.from.t, leg.to.t, leg.to, self.lost));
        }
    }

    /// A tool of unknown size may have cut anything near its path.
    fn lose_track_along(&mut self, leg: &Leg) {
        const REACH_MM: f64 = 10.0;
        let discs = (leg.from.tip.distance(leg.to.tip) / (REACH_MM / 2.0)).ceil() as u32;
        for disc in 1..=discs {
            self.doubt.cast(leg.from.tip.lerp(leg.to.tip, f64::from(disc) / f64::from(discs)), REACH_MM);
        }
    }
}
