//! What the learned diagram says of the present cut.

use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::PI;
use std::sync::Arc;

use super::Cut;
use super::geometry::Timeline;
use crate::config::Tool;
use crate::lobes::{Basis, Cure, Diagram, Setting};

/// The present cut is the mean over this long, and is steady if it has been the same for this long.
pub const NEWEST_S: f64 = 0.03;
const STEADY_S: f64 = 0.1;
/// The warning begins and ends at these shares of the limit.
const WARN_AT: f64 = 0.8;
const CLEAR_AT: f64 = 0.7;
const REMEMBERED: usize = 256;

#[derive(Default)]
pub struct Outlook {
    diagrams: BTreeMap<u32, Arc<Diagram>>,
    /// Limits by tool and setting, which take milliseconds to work out.
    limits: VecDeque<(u32, Setting, Option<f64>)>,
    /// The tool, the setting that it is heading for and its depth, while it cuts.
    present: Option<(u32, Setting, f64)>,
    /// The depth over the limit, when the cut was last steady.
    pub load: Option<f64>,
    pub limit_mm: Option<f64>,
    steady: bool,
    near_limit: bool,
}

impl Outlook {
    pub fn adopt(&mut self, tool: u32, diagram: Arc<Diagram>) {
        self.diagrams.insert(tool, diagram);
        self.diagrams.retain(|_, diagram| diagram.basis != Basis::Nothing);
        self.limits.retain(|known| known.0 != tool);
    }

    pub fn follow(&mut self, timeline: &Timeline, tool: Option<&Tool>, rpm: Option<f64>) {
        let (to, tool) =
            (timeline.known_until().unwrap_or_default(), tool.filter(|tool| self.diagrams.contains_key(&tool.number)));
        let cutting = tool.zip(rpm).and_then(|(tool, rpm)| Some((tool, rpm, timeline.cut(to - NEWEST_S, to).ok()?)));
        let setting = |rpm: f64, cut: Cut| Setting::measured(rpm, cut.entry_rad, cut.exit_rad, cut.feed_angle_rad());
        self.present =
            cutting.map(|(tool, rpm, cut)| (tool.number, setting(rpm, widened(cut, timeline, to)), cut.ap_mm));
        self.steady =
            cutting.is_some_and(|(tool, rpm, _)| timeline.check_steady(to - STEADY_S, to, rpm, tool.cutter()).is_ok());
        match cutting {
            Some((tool, rpm, cut)) if self.steady => {
                self.limit_mm = self.limit_at(tool.number, setting(rpm, cut));
                self.load = self.limit_mm.map(|limit_mm| cut.ap_mm / limit_mm);
            }
            Some(_) => {}
            None => (self.load, self.limit_mm) = (None, None),
        }
        self.near_limit = self.load.is_some_and(|load| load > if self.near_limit { CLEAR_AT } else { WARN_AT });
    }

    pub fn is_near_limit(&self) -> bool {
        self.near_limit
    }

    pub fn cure(&self) -> Option<Cure> {
        let (tool, setting, depth_mm) = self.present?;
        // The width of a cut that is still changing is a guess, and no ground for giving up on every speed.
        self.diagrams
            .get(&tool)?
            .cure(&setting, depth_mm)
            .filter(|cure| self.steady || matches!(cure, Cure::Speed { .. }))
    }

    fn limit_at(&mut self, tool: u32, setting: Setting) -> Option<f64> {
        let alike = |known: &Setting| (known.rpm / setting.rpm - 1.0).abs() < 0.003 && known.is_engaged_like(&setting);
        if let Some(known) = self.limits.iter().find(|known| known.0 == tool && alike(&known.1)) {
            return known.2;
        }
        let estimate = self.diagrams.get(&tool)?.estimate(&setting);
        let limit_mm = estimate.band().limit_mm.map(|_| estimate.depth_mm(0.5));
        self.limits.push_front((tool, setting, limit_mm));
        self.limits.truncate(REMEMBERED);
        limit_mm
    }
}

/// Chatter often begins before the tool is fully in. An edge of the engagement that still moves outward may go all the
/// way, and advice must hold then too.
fn widened(cut: Cut, timeline: &Timeline, to: f64) -> Cut {
    const MOVING_RAD: f64 = 0.02;
    let before = timeline.cut(to - STEADY_S, to - STEADY_S + NEWEST_S).ok();
    let entry_moves = before.is_none_or(|before| before.entry_rad - cut.entry_rad > MOVING_RAD);
    let exit_moves = before.is_none_or(|before| cut.exit_rad - before.exit_rad > MOVING_RAD);
    Cut {
        entry_rad: if entry_moves { 0.0 } else { cut.entry_rad },
        exit_rad: if exit_moves { PI } else { cut.exit_rad },
        ..cut
    }
}
