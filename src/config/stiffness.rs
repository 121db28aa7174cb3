//! The `[stock.stiffness]` section: a workpiece that gives way more in some places than in others.

use anyhow::{Result, ensure};
use glam::DVec3;
use serde::Deserialize;

use super::sensor::Axis;
use super::values::{Exactly, Length, within};

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Stiffness {
    along: Axis,
    /// Places on that axis, each with its stiffness in N/mm.
    points: Vec<Exactly<(Length, f64), 2>>,
}

impl Stiffness {
    pub(super) fn checked(&self) -> Result<Self> {
        let is_rising = !self.points.is_empty() && self.points.is_sorted_by(|a, b| a.0.0.mm < b.0.0.mm);
        ensure!(is_rising, "give the stiffness as `points = [[place, N/mm], …]`, with the places rising");
        self.points.iter().try_for_each(|point| within("points", point.0.1, 1.0..=1e9))?;
        Ok(self.clone())
    }

    /// In mm/N. It is straight between the points, and level beyond them.
    pub fn compliance(&self, place: DVec3) -> f64 {
        let at_mm = place[self.along as usize];
        let above = self.points.partition_point(|point| point.0.0.mm < at_mm);
        let [(from, first), (to, last)] =
            [above.saturating_sub(1), above.min(self.points.len() - 1)].map(|it| self.points[it].0);
        let part = if to.mm > from.mm { (at_mm - from.mm) / (to.mm - from.mm) } else { 0.0 };
        (1.0 - part) / first + part / last
    }
}
