//! The stability margin of the present cut: its depth compared with the limit in the learned diagram.

use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::PI;
use std::sync::Arc;

use lobewatch_dynamics::lobes::{Basis, Diagram, Setting};
use lobewatch_dynamics::time::ControllerTime;

use super::geometry::Timeline;
use super::query::{Limit, Query, QueryKind};
use super::{Alarm, Cut};

/// The present cut is the mean over this long.
pub const NEWEST_S: f64 = 0.03;
/// It is steady if its directional matrix has stayed within a share of itself for this long.
const STEADY_S: f64 = 0.1;
const STEADY_SHARE: f64 = 0.15;
/// The warning begins and ends at these shares of the cautious limit.
const WARN_AT: f64 = 0.86;
const CLEAR_AT: f64 = 0.75;
const MAX_CACHED_LIMITS: usize = 512;

#[derive(Default)]
pub struct StabilityMargin {
    diagrams: BTreeMap<u32, Arc<Diagram>>,
    /// Limits by tool and setting, which take milliseconds to work out.
    limits: VecDeque<CachedLimit>,
    /// One limit is asked for at a time, so that advice never waits behind many.
    awaits_limit: bool,
    present: Option<PresentCut>,
    /// The depth over the limit, when the cut was last steady.
    pub load: Option<f64>,
    pub limit_mm: Option<f64>,
    /// The depth over the cautious limit.
    cautious_load: Option<f64>,
    near_limit: bool,
}

struct CachedLimit {
    tool: u32,
    setting: Setting,
    /// `None` if the diagram does not know it.
    limit: Option<Limit>,
}

/// The cut that is under way.
#[derive(Clone, Copy)]
struct PresentCut {
    tool: u32,
    rpm: f64,
    cut: Cut,
    /// The engagement that the cut may grow to.
    widened: Cut,
    is_steady: bool,
}

impl StabilityMargin {
    pub fn adopt(&mut self, tool: u32, diagram: Arc<Diagram>) {
        self.diagrams.insert(tool, diagram);
        self.diagrams.retain(|_, diagram| diagram.basis != Basis::Nothing);
        self.limits.retain(|known| known.tool != tool);
    }

    /// Returns the query for a limit that is not yet known.
    pub fn update(&mut self, timeline: &Timeline, tool: Option<u32>, rpm: Option<f64>) -> Option<Query> {
        let to = timeline.known_until().unwrap_or_default();
        let tool = tool.filter(|it| self.diagrams.contains_key(it));
        self.present = tool.zip(rpm).and_then(|(tool, rpm)| {
            let cut = timeline.cut(to - NEWEST_S, to).ok()?;
            let is_steady = timeline.held_s(&cut, to, to, STEADY_SHARE) >= STEADY_S;
            Some(PresentCut { tool, rpm, cut, widened: widened(cut, timeline, to), is_steady })
        });
        self.update_load()
    }

    /// Takes the answer to the query that `update` gave.
    pub(super) fn handle_limit(&mut self, query: &Query, limit: Option<Limit>) -> Option<Query> {
        self.awaits_limit = false;
        let asked = self.diagrams.iter().find(|(_, diagram)| Arc::ptr_eq(diagram, &query.diagram));
        if let Some((&tool, _)) = asked {
            self.limits.push_front(CachedLimit { tool, setting: query.setting, limit });
            self.limits.truncate(MAX_CACHED_LIMITS);
        }
        self.update_load()
    }

    pub fn has_diagram(&self, tool: u32) -> bool {
        self.diagrams.contains_key(&tool)
    }

    pub fn is_near_limit(&self) -> bool {
        self.near_limit
    }

    /// `None` if no diagram knows the present cut. `earlier_rpm` is the speed that it has advised before.
    pub fn ask_for_cure(&self, earlier_rpm: Option<f64>, alarm: Option<Box<Alarm>>) -> Option<Query> {
        let PresentCut { tool, rpm, cut, widened, is_steady } = self.present?;
        let (setting, depth_mm) = if widened == cut { cut.equivalent(rpm) } else { (widened.setting(rpm), cut.ap_mm) };
        let kind = QueryKind::Cure { depth_mm, is_steady, earlier_rpm, alarm };
        Some(Query { diagram: self.diagrams.get(&tool)?.clone(), setting, kind })
    }

    fn update_load(&mut self) -> Option<Query> {
        match self.present {
            Some(PresentCut { tool, rpm, cut, is_steady: true, .. }) => {
                let (setting, depth_mm) = cut.equivalent(rpm);
                let is_similar =
                    |known: &Setting| (known.rpm / rpm - 1.0).abs() < 0.003 && known.is_engaged_like(&setting);
                let Some(known) = self.limits.iter().find(|known| known.tool == tool && is_similar(&known.setting))
                else {
                    let diagram = self.diagrams.get(&tool).filter(|_| !self.awaits_limit)?.clone();
                    self.awaits_limit = true;
                    return Some(Query { diagram, setting, kind: QueryKind::Limit });
                };
                self.load = known.limit.map(|limit| depth_mm / limit.median_mm);
                self.cautious_load = known.limit.map(|limit| depth_mm / limit.cautious_mm);
                self.limit_mm = self.load.map(|load| cut.ap_mm / load);
            }
            Some(_) => {}
            None => {
                self.load = None;
                self.cautious_load = None;
                self.limit_mm = None;
            }
        }
        self.near_limit =
            self.cautious_load.is_some_and(|load| load > if self.near_limit { CLEAR_AT } else { WARN_AT });
        None
    }
}

/// Chatter often begins before the tool is fully in. An edge of the engagement that still moves outward may go all the
/// way, and advice must hold then too.
fn widened(cut: Cut, timeline: &Timeline, to: ControllerTime) -> Cut {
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
