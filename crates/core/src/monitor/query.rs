//! Queries to a stability lobe diagram.
//!
//! An answer takes up to a second, so the caller computes it outside the monitor and passes it back.

use std::sync::Arc;

use lobewatch_dynamics::lobes::{Cure, Diagram, Setting};

use super::Alarm;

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

pub struct Answer {
    pub(super) query: Query,
    pub(super) limit_mm: Option<f64>,
    pub(super) cure: Option<Cure>,
}

impl Query {
    pub fn answer(self) -> Answer {
        match self.kind {
            QueryKind::Limit => {
                let estimate = self.diagram.estimate(&self.setting);
                Answer { limit_mm: estimate.band().limit_mm.map(|_| estimate.depth_mm(0.5)), cure: None, query: self }
            }
            QueryKind::Cure { depth_mm, is_steady, earlier_rpm, .. } => {
                // The width of a cut that is still changing is a guess, so it cannot show that no speed is stable.
                let cure = self.diagram.cure(&self.setting, depth_mm, earlier_rpm);
                let cure = cure.filter(|cure| is_steady || matches!(cure, Cure::Speed { .. }));
                Answer { limit_mm: None, cure, query: self }
            }
        }
    }
}
