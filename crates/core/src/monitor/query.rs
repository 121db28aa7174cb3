//! Queries to a stability lobe diagram.
//!
//! An answer takes up to a second, so the caller computes it outside the monitor and passes it back.

use std::sync::Arc;

use lobewatch_dynamics::lobes::{Cure, Diagram, Setting};

use super::Alarm;

/// The near-limit warning goes by this quantile of the limit, so it comes earlier where the band is wide.
const WARNING_RISK: f64 = 0.25;

pub struct Query {
    pub(super) diagram: Arc<Diagram>,
    pub(super) setting: Setting,
    pub(super) kind: QueryKind,
}

pub(super) enum QueryKind {
    /// The stability limit at the setting.
    Limit,
    /// A stable speed or depth. `alarm` is the alarm that waits for this advice.
    Cure { depth_mm: f64, is_steady: bool, earlier_rpm: Option<f64>, alarm: Option<Box<Alarm>> },
}

/// The stability limit of a cut that the diagram knows.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub median_mm: f64,
    /// The limit is below this with the probability `WARNING_RISK`.
    pub cautious_mm: f64,
}

pub struct Answer {
    pub(super) query: Query,
    pub(super) limit: Option<Limit>,
    pub(super) cure: Option<Cure>,
}

impl Query {
    pub fn answer(self) -> Answer {
        match self.kind {
            QueryKind::Limit => {
                let estimate = self.diagram.estimate(&self.setting);
                let limit =
                    |_| Limit { median_mm: estimate.depth_mm(0.5), cautious_mm: estimate.depth_mm(WARNING_RISK) };
                Answer { limit: estimate.band().limit_mm.map(limit), cure: None, query: self }
            }
            QueryKind::Cure { depth_mm, is_steady, earlier_rpm, .. } => {
                // The width of a cut that is still changing is a guess, so it cannot show that no speed is stable.
                let cure = self.diagram.cure(&self.setting, depth_mm, earlier_rpm);
                let cure = cure.filter(|cure| is_steady || matches!(cure, Cure::Speed { .. }));
                Answer { limit: None, cure, query: self }
            }
        }
    }
}
